"""Whole links in real flowgraphs: modulator, channels, eavesdroppers and error counts."""

import numpy as np
import pytest
from gnuradio import arraypattern as ap
from gnuradio import blocks, gr
from scipy.special import erfc

from graphs import Inbox, data, noise, run, tag, tags_of, wire
from secure_cases import TABLE_7_1, symbols_of

LINE = ap.ula(20)


def link(transmitter, channel, name, listeners, count, seed=0, sounder=None):
    """The error rate of each (mode, antennas), after 256 symbols of training."""
    graph, source = gr.top_block(), blocks.vector_source_c(symbols_of(name, 256 + count, seed))
    graph.connect(source, transmitter)
    for air in filter(None, (channel, sounder)):
        for port in range(20):
            graph.connect((transmitter, port), (air, port))
    if sounder:
        graph.msg_connect(sounder, "channel", transmitter, "channel")
        graph.connect(sounder, blocks.null_sink(8))
    counters = []
    for mode, antennas in listeners:
        listener = ap.eavesdropper(name, mode, antennas)
        counters.append(ap.symbol_error_rate(name, any_rotation=mode == "blind"))
        for port in range(antennas):
            graph.connect((channel, port), (listener, port))
        if mode == "trained":
            graph.connect(source, (listener, antennas))
        graph.connect(source, blocks.skiphead(8, 256), (counters[-1], 0))
        graph.connect(listener, blocks.skiphead(8, 256), (counters[-1], 1))
    graph.run()
    assert all(counter.symbols() == count for counter in counters)
    return [counter.rate() for counter in counters]


def multipath_rates(make_transmitter, listeners, draws):
    antennas = max(count for _, count in listeners)
    return np.array(
        [
            link(
                make_transmitter(draw),
                ap.array_channel(LINE, paths=5, antennas=antennas, noise_db=-30, seed=2 * draw),
                *("qpsk", listeners, 1000, draw),
                sounder=ap.array_channel(LINE, paths=5, seed=2 * draw + 1),
            )
            for draw in range(draws)
        ]
    )


def test_error_rates_in_multipath_match_an_independent_simulation():
    def polygon(seed):
        options = {"min_snr_db": 42.0412, "noise_db": -30, "wait": True, "seed": seed}
        return ap.secure_modulator(None, channels=20, **options)

    listeners = [("untrained", 1), *(("trained", count) for count in (1, 2, 4, 8, 16))]
    rates = multipath_rates(polygon, listeners, 200)
    print(rates.mean(axis=0).round(3), rates.std(axis=0).round(3) / np.sqrt(200))
    # The reference also had 200 draws, so the two sampling errors add.
    tolerance = 3 * rates.std(axis=0) * np.sqrt(2 / 200)
    assert (abs(rates.mean(axis=0) - [0.76, 0.40, 0.28, 0.16, 0.074, 0.012]) < tolerance).all()


def test_conventional_beam_is_open_to_one_trained_antenna():
    def conventional(_):
        return ap.comparison_transmitter(None, channels=20, wait=True)

    assert multipath_rates(conventional, [("trained", 1)], 20).mean() < 0.002


@pytest.mark.parametrize(
    ("az", "name", "expected"),
    [
        *((28, "qpsk", 0.010), (28, "8psk", 0.068), (28, "16psk", 0.23)),
        *((25, "qpsk", 0.32), (25, "8psk", 0.55), (25, "16psk", 0.74)),
    ],
)
def test_error_rates_in_line_of_sight_match_an_independent_simulation(az, name, expected):
    def rate(seed):
        modulator = ap.secure_modulator({"az": 30}, (0.2, 1), array=LINE, seed=seed)
        return link(modulator, ap.array_channel(LINE, az), name, [("trained", 1)], 10_000, seed)

    rates = np.array([rate(seed) for seed in range(8)])
    print(az, name, rates.mean(), rates.std(ddof=1))
    # The reference is taken as one run, with one draw of training, rounded to two digits.
    assert rates.mean() == pytest.approx(expected, abs=2 * rates.std(ddof=1) + 0.015 * expected)


@pytest.mark.parametrize(("name", "noise_db"), [("bpsk", 16), ("qpsk", 12), ("16qam", 2)])
def test_receivers_error_rate_at_a_fixed_gain_is_the_textbook_one(name, noise_db):
    symbols = symbols_of(name, 200_000)
    gain = 0.5 * 20 / abs(symbols).max()
    modulator = ap.secure_modulator({"az": 30}, 0.5, array=LINE, constellation=name, seed=0)
    air, counter = ap.array_channel(LINE, 30, noise_db=noise_db, seed=0), ap.symbol_error_rate(name)
    graph, source = gr.top_block(), blocks.vector_source_c(symbols)
    graph.connect(source, modulator)
    for port in range(20):
        graph.connect((modulator, port), (air, port))
    graph.connect(source, counter)
    graph.connect(air, blocks.multiply_const_cc(1 / gain), (counter, 1))
    graph.run()
    snr = gain**2 / 10 ** (noise_db / 10)
    theory = {
        "bpsk": erfc(np.sqrt(snr)) / 2,
        "qpsk": 1 - (1 - erfc(np.sqrt(snr / 2)) / 2) ** 2,
        "16qam": 1 - (1 - 0.75 * erfc(np.sqrt(snr / 10))) ** 2,
    }[name]
    print(name, counter.rate(), theory)
    assert counter.rate() == pytest.approx(theory, abs=4 * np.sqrt(theory / len(symbols)))


@pytest.mark.parametrize(("name", "gain"), [("qpsk", (0.2, 1)), ("8psk", 0.5), ("16qam", 0.8)])
def test_blind_eavesdropper_with_enough_antennas_decodes(name, gain):
    modulator = ap.secure_modulator(TABLE_7_1, gain, constellation=name, seed=0)
    air = ap.array_channel(LINE, paths=5, antennas=24, noise_db=-40, seed=0)
    assert link(modulator, air, name, [("blind", 24)], 2000)[0] < 0.01


@pytest.mark.parametrize("mode", ["trained", "blind"])
def test_eavesdropper_follows_a_change_whatever_the_buffer_size(mode):
    symbols = symbols_of("qpsk", 1001)
    rows = [symbols * np.where(np.arange(1001) < 500, 2j, 0.3 * np.exp(1.9j)), noise(0, 1001)]
    rows += [symbols] * (mode == "trained")
    outputs = [
        data(
            run(ap.eavesdropper("qpsk", mode, 2, training=50, period=200), rows, 1, buffer=buffer)
        )[0]
        for buffer in (7, 9999)
    ]
    np.testing.assert_array_equal(*outputs)
    turn = (outputs[0] / symbols)[np.r_[:500, 650:1001]]
    np.testing.assert_allclose(turn**4 if mode == "blind" else turn, 1, atol=1e-3)


@pytest.mark.parametrize("mode", ["untrained", "blind"])
@pytest.mark.parametrize("value", [0, np.nan])
def test_eavesdropper_survives_silence_and_short_streams(mode, value):
    assert data(run(ap.eavesdropper("qpsk", mode), [np.full(300, value)], 1)).shape == (1, 300)
    assert data(run(ap.eavesdropper("qpsk", mode), [np.ones(10)], 1)).size == 0


def test_error_rate_outputs_skip_padding_and_count_silence():
    sinks, graph = [blocks.vector_sink_f() for _ in range(3)], gr.top_block()
    counter = ap.symbol_error_rate("bpsk")
    wire(graph, counter, [[1, 0, -1, 1, 1], [0.1, 5, 1, 0, np.nan]], 0)
    for port, sink in enumerate(sinks):
        graph.connect((counter, port), sink)
    graph.run()
    expected = [[0, 0, 1 / 2, 2 / 3, 3 / 4], [0, 0, 1, 2, 3], [1, 1, 2, 3, 4]]
    np.testing.assert_allclose([sink.data() for sink in sinks], expected)


def test_channel_publishes_its_estimate_and_passes_tags_once():
    air = ap.array_channel(ap.ula(200), [10, 50], estimation_error_db=-20, seed=0)
    graph, samples = gr.top_block(), noise(0, 200, 99)
    sinks = wire(graph, air, samples, 2, [[tag(5, "tx_sob", True)]] * 200)
    inbox = Inbox(graph, air, "channel")
    graph.run()
    true = np.exp(1j * np.pi * np.outer(np.sin(np.radians([10, 50])), np.arange(200) - 99.5))
    np.testing.assert_allclose(data(sinks), true @ samples, atol=1e-3)
    assert np.std(inbox[0][1] - true[0]) == pytest.approx(0.1, rel=0.15)
    assert tags_of(sinks[1]) == [(5, "tx_sob", True)]
