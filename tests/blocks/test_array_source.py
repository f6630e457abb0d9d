import numpy as np
import pytest
from gnuradio import arraypattern as ap
from gnuradio import blocks, gr

from graphs import Log, data, noise, post, run, running, until, wire

LINE = ap.Array([0, 0.5, 1.0])


def line_steering(az):
    return np.exp(1j * np.pi * np.arange(3) * np.sin(np.radians(az)))


def test_tone_has_its_direction_power_frequency_and_errors():
    errors = {"gain_errors_db": [0, 0, 6.0206], "phase_errors_deg": [0, 90, 0]}
    source = ap.array_source(LINE, 25, power_db=20, tone_frequency=-130, samp_rate=1e3, **errors)
    tone = 10 * np.exp(-2j * np.pi * 0.13 * np.arange(2000))
    expected = np.outer(line_steering(25) * [1, 1j, 2], tone)
    np.testing.assert_allclose(data(run(source, [], 3, count=2000)), expected, atol=1e-4)


def test_noise_sources_have_the_model_covariance():
    source = ap.array_source(
        LINE, [10, -40], power_db=[0, -3.0103], signal="noise", noise_db=-10, seed=0
    )
    x, a, b = data(run(source, [], 3, count=200_000)), line_steering(10), line_steering(-40)
    model = np.outer(a, a.conj()) + np.outer(b, b.conj()) / 2 + np.eye(3) / 10
    np.testing.assert_allclose(x @ x.conj().T / x.shape[1], model, atol=0.015)


def test_input_streams_arrive_from_their_directions():
    signals = noise(0, 2, 999)
    output = data(run(ap.array_source(LINE, [5, 50], signal="input"), signals, 3, buffer=37))
    mixing = np.column_stack([line_steering(5), line_steering(50)])
    np.testing.assert_allclose(output, mixing @ signals, atol=1e-5)


def test_seed_repeats_whatever_the_buffer_size():
    def output(seed, buffer):
        source = ap.array_source(LINE, [1, 2], signal=["tone", "noise"], noise_db=0, seed=seed)
        return data(run(source, [], 3, buffer=buffer, count=3001))

    np.testing.assert_array_equal(output(0, 13), output(0, 4096))
    assert not np.array_equal(output(None, 4096), output(None, 4096))


def test_source_moves_while_running_and_ignores_bad_commands(capfd):
    source, graph, log = ap.array_source(LINE, 0, signal="input"), gr.top_block(), Log(capfd)
    sinks = wire(graph, source, [], 3)
    graph.connect(blocks.vector_source_c([1], True), blocks.throttle(8, 1e5), source)
    with running(graph):
        post(source, "command", {"az": 30})
        post(source, "command", {"az": 60, "power_db": "loud"})
        source.set_array(ap.ula(4))
        until(lambda: log.count("ignored") == 2)
        seen = len(sinks[1].data())
        until(lambda: len(sinks[1].data()) > seen + 20_000)
    assert sinks[1].data()[-1] == pytest.approx(1j, abs=1e-6)
