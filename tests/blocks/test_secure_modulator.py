"""The native block and its numpy twin are held to the same tests, then to each other."""

import itertools

import numpy as np
import pmt
import pytest
from gnuradio import arraypattern as ap
from gnuradio import blocks, digital, gr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import ks_2samp

from graphs import Inbox, Log, data, post, run, running, tag, tags_of, until, wire
from secure_cases import TABLE_7_1, symbols_of

pytestmark = pytest.mark.filterwarnings("ignore::arraypattern.InputWarning")

CHANNEL, TOTAL = TABLE_7_1, abs(TABLE_7_1).sum()


def native(symbols, channel, beam_gain=None, buffer=100_000, **options):
    block = ap.secure_modulator(channel, beam_gain, **options)
    return data(run(block, [symbols], len(channel), buffer=buffer))


both = pytest.mark.parametrize("modulate", [native, ap.secure_modulate], ids=["native", "numpy"])
edges = st.sampled_from([0, 1e-7, 1e-3, 1, 1, 30]) | st.floats(0.01, 3)


@both
@settings(max_examples=120)
@given(st.lists(edges, min_size=1, max_size=24).filter(any), st.sampled_from([0, 1e-4, 0.3, 1]))
def test_receiver_gets_the_symbol_on_any_channel_at_any_feasible_gain(modulate, sizes, share):
    channel = 1e-3 * np.array(sizes) * np.exp(1j * np.arange(len(sizes)) ** 2)
    total = abs(channel).sum()
    least = max(2 * abs(channel).max() / total - 1, 1e-5)
    gain, symbols = least + share * (1 - least), 2 * symbols_of("16psk", 300)
    samples = modulate(symbols, channel, gain, seed=0)
    np.testing.assert_allclose(abs(samples), 1, atol=2e-6)
    np.testing.assert_allclose(channel @ samples / total, gain * symbols / 2, atol=1e-5)


def test_largest_array_keeps_its_accuracy():
    channel, symbols = ap.multipath_channel(ap.ula(256), seed=0), symbols_of("bpsk", 2000)
    received = channel @ native(symbols, channel, 0.9, magnitude=0.5) / abs(channel).sum()
    np.testing.assert_allclose(received, 0.45 * symbols, atol=1e-5)


@both
def test_minimum_snr_draws_every_gain_above_it(modulate):
    symbols = symbols_of("qpsk", 20_000)
    gains = CHANNEL @ modulate(symbols, CHANNEL, min_snr_db=22.0412, noise_db=-10, seed=0) / symbols
    assert abs(gains.imag).max() < 1e-4
    np.testing.assert_allclose(np.quantile(gains.real, [0, 0.5, 1]), [4, 14.56, 25.12], rtol=0.02)


@both
def test_stock_qam_is_scaled_by_its_largest_point(modulate):
    constellation = digital.constellation_16qam()
    symbols = np.tile(constellation.points(), 20)
    received = CHANNEL @ modulate(symbols, CHANNEL, 0.6, constellation=constellation)
    np.testing.assert_allclose(received / TOTAL, 0.6 * symbols / abs(symbols).max(), atol=1e-5)


@both
@pytest.mark.parametrize(("name", "order"), [("bpsk", 2), ("qpsk", 4), ("16psk", 16)])
def test_relaxed_psk_fills_the_region_that_keeps_the_margin(modulate, name, order):
    symbols = symbols_of(name, 5000)
    samples = modulate(symbols, CHANNEL, (0.2, 1), constellation=name, relaxed=True, seed=0)
    gains, sector = CHANNEL @ samples / symbols / TOTAL, np.pi / order
    margins = abs(gains) * np.sin(sector - abs(np.angle(gains)))
    assert margins.min() == pytest.approx(0.2 * np.sin(sector), rel=0.005)
    assert np.angle(gains).max() > 0.7 * sector > -0.7 * sector > np.angle(gains).min()


@both
def test_relaxed_qam_moves_only_outer_points_and_only_outwards(modulate):
    symbols = symbols_of("16qam", 5000)
    samples = modulate(symbols, CHANNEL, (0.4, 0.9), constellation="16qam", relaxed=True, seed=0)
    received = CHANNEL @ samples / TOTAL
    nominal = (0.4 * symbols / abs(symbols).max()).view(float)
    outwards, outer = (received.view(float) - nominal) * np.sign(nominal), abs(nominal) > 0.2
    assert abs(outwards[~outer]).max() < 1e-5
    assert outwards[outer].min() > -1e-5
    assert abs(received).max() == pytest.approx(0.9, abs=0.005)


@both
def test_padding_and_non_finite_symbols_are_silent(modulate):
    symbols = np.array([1, 0, np.nan, 1j * np.inf, 1e-40, -3e38], dtype=np.complex64)
    samples = modulate(symbols, CHANNEL, 0.5)
    assert not samples[:, 1:4].any()
    np.testing.assert_allclose(CHANNEL @ samples[:, [0, 4, 5]] / TOTAL, [0.5, 0.5, -0.5], atol=1e-5)


@both
def test_dead_element_carries_no_trace_of_the_symbol(modulate):
    symbols = symbols_of("qpsk", 20_000)
    assert abs(np.mean(modulate(symbols, [1, 0, 1, 1], 0.99, seed=0)[1] / symbols)) < 0.02


@both
@pytest.mark.parametrize("bits", [1, 3, 6])
def test_phase_steps_beat_plain_rounding(modulate, bits):
    symbols, step = symbols_of("8psk", 1000), 2 * np.pi / 2**bits
    samples = modulate(symbols, CHANNEL, 0.4, phase_bits=bits, seed=0)
    rounded = np.exp(1j * step * np.rint(np.angle(modulate(symbols, CHANNEL, 0.4, seed=0)) / step))
    searched, plain = (np.std(CHANNEL @ x / TOTAL - 0.4 * symbols) for x in (samples, rounded))
    np.testing.assert_allclose(samples.astype(complex) ** (2**bits), 1, atol=1e-4)
    assert searched < plain / 5


def test_phase_step_errors_are_reported_truly(capfd):
    symbols, block = symbols_of("qpsk", 4000), ap.secure_modulator(CHANNEL, 0.4, phase_bits=4)
    error = np.std(CHANNEL @ data(run(block, [symbols], 20)) / TOTAL - 0.4 * symbols)
    uniform = np.linalg.norm(CHANNEL) / TOTAL * 2 * np.pi / 16 / np.sqrt(12)
    assert block.statistics()["step_error"] == pytest.approx(error, rel=0.01)
    assert block.statistics()["rounding_error"] == pytest.approx(uniform, rel=0.1)
    assert "plain rounding" in Log(capfd)


@pytest.mark.parametrize(
    "options",
    [
        {"beam_gain": 0.3},
        {"beam_gain": (0.2, 1), "relaxed": True, "constellation": "qpsk"},
        {"beam_gain": 0.8, "phase_bits": 8},
    ],
)
def test_native_and_numpy_agree_in_distribution(options):
    symbols, other = (
        np.full(10_000, np.exp(0.25j * np.pi)),
        ap.multipath_channel(ap.ula(20), seed=1),
    )
    features = [
        [*np.angle(x).round(4), abs(other @ x), np.angle(other @ x), np.angle(x[0] / x[1]).round(4)]
        for x in (
            m(symbols, CHANNEL, seed=0, **options).astype(complex)
            for m in (native, ap.secure_modulate)
        )
    ]
    assert max(ks_2samp(*pair).statistic for pair in zip(*features, strict=True)) < 0.03


def test_seed_repeats_whatever_the_buffer_size_and_no_seed_does_not():
    symbols = symbols_of("qpsk", 700)
    outputs = [native(symbols, CHANNEL, (0.2, 1), buffer, seed=0) for buffer in (1, 37, 9999)]
    assert all(np.array_equal(outputs[0], output) for output in outputs)
    others = [native(symbols, CHANNEL, (0.2, 1), seed=seed) for seed in (0, 1, None, None)]
    assert not any(np.allclose(a, b) for a, b in itertools.combinations(others, 2))
    assert np.unique(native(np.ones(5000), CHANNEL, 0.3), axis=1).shape[1] == 5000


def test_symbols_out_of_reach_are_clipped_counted_and_warned_of(capfd):
    block = ap.secure_modulator([8, 1, 1], 0.8, constellation=[1, -1])
    received = np.array([8, 1, 1]) @ data(run(block, [[1, 5, 0.1j, 0]], 3))
    np.testing.assert_allclose(received, [8, 10, 6j, 0], atol=1e-4)
    assert (block.statistics()["clipped"], block.statistics()["symbols"]) == (2, 3)
    assert "2 of 3 symbols were clipped" in Log(capfd)


@pytest.mark.parametrize("buffer", [5, 13, 9999])
def test_weights_are_held_and_burst_tags_reach_every_output(buffer):
    symbols, marks = symbols_of("qpsk", 100), [tag(3, "tx_sob", True), tag(90, "tx_eob", True)]
    block = ap.secure_modulator(CHANNEL, 0.5, samples_per_symbol=5, seed=0)
    sinks = run(block, [symbols], 20, [marks], buffer)
    np.testing.assert_array_equal(
        data(sinks), native(symbols, CHANNEL, 0.5, seed=0).repeat(5, axis=1)
    )
    assert all(tags_of(sink) == [(15, "tx_sob", True), (454, "tx_eob", True)] for sink in sinks)


def test_channel_and_direction_change_at_a_tagged_symbol_boundary(capfd):
    array, graph, log = ap.ula(4), gr.top_block(), Log(capfd)
    block = ap.secure_modulator({"az": 0}, 0.5, array=array, samples_per_symbol=3, weights_rate=100)
    sinks, inbox = wire(graph, block, [], 4), Inbox(graph, block, "weights")
    graph.connect(blocks.vector_source_c([1j], True), blocks.throttle(8, 1e5), block)
    channels = [
        array.steering(0),
        np.array([1, 2j, 1, -1]),
        array.steering(20),
        array.steering(-45),
    ]
    changes = [
        lambda: post(block, "channel", pmt.to_pmt(channels[1])),
        lambda: post(block, "command", {"az": 20, "gain": 3}),
        lambda: block.set_az(-45),
    ]
    with running(graph):
        until(sinks[0].data)
        for bad in ([1, 2], [9, 1, 0, 0], [1, 1, 1, np.nan], "text"):
            post(block, "channel", bad)
        post(block, "command", {"az": 5, "beam_gain": 2})
        block.set_beam_gain("high")
        until(lambda: log.count("ignored") == 6)
        for count, change in enumerate(changes, start=1):
            change()
            until(lambda count=count: len(sinks[0].tags()) == count)
        until(lambda: len(inbox) and inbox[-1][0] and inbox[-1][0]["az"] == -45)
    length = min(len(sink.data()) for sink in sinks)
    offsets = [offset for offset, _, _ in tags_of(sinks[0])]
    parts = np.split(np.array([sink.data()[:length] for sink in sinks]), offsets, axis=1)
    assert all(offset % 3 == 0 for offset in offsets)
    for channel, part in zip(channels, parts, strict=True):
        np.testing.assert_allclose(channel @ part, 0.5j * abs(channel).sum(), atol=1e-4)
    assert array.response(inbox[-1][1], -45) == pytest.approx(2, abs=1e-4)


def test_with_no_channel_it_is_silent_and_an_early_message_applies_from_the_start():
    block = ap.secure_modulator(None, 0.5, channels=20)
    assert not data(run(block, [np.ones(50)], 20)).any()
    block = ap.secure_modulator(None, 0.5, channels=20)
    post(block, "channel", pmt.to_pmt(CHANNEL))
    np.testing.assert_allclose(CHANNEL @ data(run(block, [np.ones(50)], 20)), TOTAL / 2, atol=1e-3)
