"""The demo with no window: measure on the stream how well a notch rejects a jammer.

usage: demo_headless.py [PICTURE]
"""

import sys

import numpy as np
from gnuradio import arraypattern, blocks, gr

SAMPLES = 2**18
WANTED_AZ, JAMMER_AZ = 20, -35
WANTED_BIN, JAMMER_BIN = 20_000, 50_000  # each tone has whole cycles, so a bin to itself
JAMMER_DB = 30


def main(picture: str = "demo.png") -> None:
    """Design, stream and measure."""
    array = arraypattern.ula(8)
    notch = {"az": [JAMMER_AZ - 5, JAMMER_AZ + 5], "max_db": -50}
    synthesizer = arraypattern.weight_synthesizer(
        array, {"az": WANTED_AZ}, {"sidelobe_db": -25, "regions": [notch]}, one_shot=True
    )
    source = arraypattern.array_source(
        array,
        az=[WANTED_AZ, JAMMER_AZ],
        power_db=[0, JAMMER_DB],
        tone_frequency=[WANTED_BIN, JAMMER_BIN],
        samp_rate=SAMPLES,
        noise_db=-20,
        seed=0,
    )
    beamformer = arraypattern.rx_beamformer(len(array), wait=True)
    pattern = arraypattern.beampattern_file_sink(array, picture, floor_db=-70)
    samples = blocks.vector_sink_c()

    graph = gr.top_block()
    for channel in range(len(array)):
        graph.connect((source, channel), (beamformer, channel))
    graph.connect(beamformer, blocks.head(gr.sizeof_gr_complex, SAMPLES), samples)
    graph.msg_connect(synthesizer, "weights", beamformer, "weights")
    graph.msg_connect(synthesizer, "weights", pattern, "weights")
    graph.run()

    design = synthesizer.design()
    wanted, jammer = np.abs(np.fft.fft(samples.data())[[WANTED_BIN, JAMMER_BIN]])
    measured_db = JAMMER_DB + 20 * np.log10(wanted / jammer)
    designed_db = -20 * np.log10(abs(array.response(design.weights, JAMMER_AZ)))
    print(f"{len(array)} elements, beam at {WANTED_AZ} deg, jammer at {JAMMER_AZ} deg")
    print(design)
    print(f"{'Rejection':<18}{measured_db:.2f} dB measured, {designed_db:.2f} dB designed")
    print(f"{'Picture':<18}{picture}")


if __name__ == "__main__":
    main(*sys.argv[1:2])
