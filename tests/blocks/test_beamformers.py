import time

import numpy as np
import pmt
import pytest
from gnuradio import arraypattern as ap
from gnuradio import blocks, gr

from arraypattern import streams
from graphs import Log, data, noise, post, run, running, tag, tags_of, until, wire


@pytest.mark.parametrize("channels", [1, 3, 4, 9, 16])
def test_kernels_equal_their_twins_and_the_stock_block_at_any_buffer_size(channels):
    weights, samples = noise(0, channels), noise(1, channels, 5003)
    received = [
        data(run(ap.rx_beamformer(channels, weights), samples, 1, buffer=n)) for n in (7, 9999)
    ]
    stock = data(run(blocks.multiply_matrix_cc([weights.conj().tolist()]), samples, 1))
    np.testing.assert_array_equal(*received)
    np.testing.assert_allclose(received[0], stock, atol=2e-5)
    np.testing.assert_allclose(received[0][0], streams.combine(weights, samples), atol=2e-5)
    sent = data(run(ap.tx_beamformer(channels, weights), samples[:1], channels, buffer=333))
    np.testing.assert_allclose(sent, streams.split(weights, samples[0]), atol=2e-6)


@pytest.mark.parametrize("buffer", [1, 61, 9999])
def test_tag_changes_weights_at_its_own_sample(buffer):
    first, second, samples = noise(0, 3), noise(1, 3), noise(2, 3, 400)
    marks = [[], [tag(123, "weights", second), tag(300, "weights", second[:2])]]
    (sink,) = run(ap.rx_beamformer(3, first), samples, 1, marks, buffer)
    expected = np.append(first.conj() @ samples[:, :123], second.conj() @ samples[:, 123:])
    np.testing.assert_allclose(sink.data(), expected, atol=1e-5)
    ((offset, key, value),) = tags_of(sink)
    assert (offset, key) == (123, "weights_changed")
    np.testing.assert_array_equal(value, second)


def test_tags_pass_once():
    shared = [tag(0, "rx_time", (1, 0.5)), tag(50, "rx_freq", 1e9)]
    marks = [shared, [*shared, tag(50, "rx_freq", 2e9)], shared]
    (sink,) = run(ap.rx_beamformer(3, [1, 1, 1]), noise(0, 3, 99), 1, marks)
    expected = [(0, "rx_time", (1, 0.5)), (50, "rx_freq", 1e9), (50, "rx_freq", 2e9)]
    assert tags_of(sink) == expected
    for sink in run(ap.tx_beamformer(3, [1, 1, 1]), noise(0, 1, 99), 3, [shared]):
        assert tags_of(sink) == expected[:2]


def test_setters_and_messages_change_all_channels_at_the_tagged_sample():
    graph, block = gr.top_block(), ap.tx_beamformer(4)
    sinks = wire(graph, block, [], 4)
    graph.connect(blocks.vector_source_c([1], True), blocks.throttle(8, 2e5), block)
    choices = noise(0, 6, 4)
    with running(graph):
        until(sinks[0].data)
        for n, weights in enumerate(choices):
            if n % 2:
                block.set_weights(weights)
            else:
                post(block, "weights", pmt.cons(pmt.make_dict(), pmt.to_pmt(weights)))
            until(lambda n=n: all(len(sink.tags()) > n for sink in sinks))
    offsets = [offset for offset, _, _ in tags_of(sinks[0])]
    for channel, sink in enumerate(sinks):
        stretch = np.searchsorted(offsets, np.arange(len(sink.data())), side="right")
        np.testing.assert_array_equal(
            sink.data(), np.append(0, choices[:, channel].conj())[stretch]
        )


def test_bad_weights_are_logged_and_ignored(capfd):
    block, log = ap.rx_beamformer(2, [1, 2]), Log(capfd)
    bad = [[1, 2, 3], [1, np.nan], [np.inf, 0], "ab", {"a": 1}, None, 5, [1, "x"], [1e300, 0]]
    for weights in bad:
        block.set_weights(weights)
        post(block, "weights", weights)
    (sink,) = run(block, np.ones((2, 9)), 1)
    assert sink.data() == [3] * 9
    assert log.count("weights ignored") == 2 * len(bad)


@pytest.mark.parametrize("weights", [[1, 2j], (1, 2j), np.array([1, 2j])])
def test_wait_loses_no_sample(weights):
    graph, block = gr.top_block(), ap.rx_beamformer(2, wait=True)
    (sink,) = wire(graph, block, np.ones((2, 50)), 1)
    graph.start()
    time.sleep(0.05)
    assert not sink.data()
    post(block, "weights", weights)
    graph.wait()
    assert sink.data() == [1 - 2j] * 50


@pytest.mark.parametrize("arguments", [(0,), (257,), (2, [1]), (2, [1, np.nan]), (2, "ab")])
def test_bad_arguments_raise(arguments):
    with pytest.raises(ValueError, match=r"channels|weights"):
        ap.rx_beamformer(*arguments)


def test_null_rejects_a_measured_source(x440_table):
    design = ap.synthesize({"layout": "table", "file": x440_table}, 0, points=[{"az": 40}])
    rows = np.loadtxt(x440_table, delimiter=",", skiprows=1)
    measured = {row[0]: row[1::2] + 1j * row[2::2] for row in rows}
    wanted, unwanted = (
        data(
            run(ap.rx_beamformer(4, design.weights), np.outer(measured[az], noise(0, 999)), 1)
        ).std()
        for az in (0, 40)
    )
    print(f"rejection {20 * np.log10(wanted / unwanted):.1f} dB")
    assert unwanted < wanted * 10**-1.5
