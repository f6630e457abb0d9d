import numpy as np
import pytest
from gnuradio import arraypattern as ap
from gnuradio import blocks, gr
from hypothesis import given
from hypothesis import strategies as st

from arraypattern.estimation.covariance import windowed_covariances
from graphs import noise, tag, tags_of, wire


def covariances(samples, snapshots, tags=(), buffer=None, **options):
    count, graph = len(samples), gr.top_block()
    block, sink = ap.covariance(count, snapshots, **options), blocks.vector_sink_c(count**2)
    wire(graph, block, samples, 0, tags)
    graph.connect(block, sink)
    graph.run(buffer or 100_000)
    return np.reshape(sink.data(), (-1, count, count)), tags_of(sink)


def test_it_is_x_x_hermitian_row_by_row():
    samples = noise(0, 3, 5000)
    (matrix,), tags = covariances(samples, 5000, remove_dc=True)
    np.testing.assert_allclose(matrix, np.cov(samples, bias=True), atol=1e-5)
    assert tags == [(0, "snapshots", 5000)]


@given(
    st.integers(1, 9),
    st.sampled_from([2, 17, 100, 1100]),
    st.sampled_from([0.3, 1, 2.5]),
    st.sampled_from([0, 0.7]),
    st.booleans(),
    st.sampled_from([7, 333, None]),
)
def test_it_equals_its_twin(channels, snapshots, share, forgetting, remove_dc, buffer):
    samples, step = noise(0, channels, 6 * snapshots + 3) + 0.5j, int(share * snapshots) + 1
    options = {"step": step, "forgetting": forgetting, "remove_dc": remove_dc}
    matrices, _ = covariances(samples, snapshots, buffer=buffer, **options)
    np.testing.assert_allclose(
        matrices, windowed_covariances(samples, snapshots, **options), atol=2e-5
    )


@pytest.mark.parametrize("remove_dc", [False, True])
def test_accuracy_over_a_million_snapshots_under_a_large_offset(remove_dc):
    samples = (noise(0, 2, 2**20) + np.complex64(1000 + 300j)).astype(np.complex64)
    (matrix,), _ = covariances(samples, 2**20, remove_dc=remove_dc)
    x = samples.astype(complex) - remove_dc * samples.mean(axis=1, keepdims=True, dtype=complex)
    true = x @ x.conj().T / 2**20
    assert abs(matrix - true).max() < 1e-6 * abs(true).max()


@pytest.mark.parametrize("buffer", [13, None])
def test_a_retune_restarts_the_window_and_the_past_and_is_passed_on_once(buffer):
    samples = noise(0, 2, 500)
    matrices, tags = covariances(
        samples, 100, [[tag(250, "rx_freq", 1e9)]] * 2, buffer, forgetting=0.5
    )
    parts = [windowed_covariances(part, 100, 100, 0.5) for part in np.hsplit(samples, 2)]
    np.testing.assert_allclose(matrices, np.concatenate(parts), atol=1e-5)
    assert [entry for entry in tags if entry[1] == "rx_freq"] == [(2, "rx_freq", 1e9)]
    assert [value for _, key, value in tags if key == "snapshots"] == pytest.approx([100, 180] * 2)


def test_a_repeated_reference_tag_does_not_starve_the_window():
    marks = [tag(offset, "noise_source", offset >= 150) for offset in range(0, 400, 50)]
    samples = noise(0, 2, 400)
    matrices, _ = covariances(samples, 100, [marks])
    np.testing.assert_allclose(
        matrices[1:], windowed_covariances(samples[:, 150:], 100, 100), atol=1e-5
    )


def test_a_bad_sample_spoils_only_its_own_window():
    samples = noise(0, 2, 400)
    samples[1, 150] = np.nan
    matrices, _ = covariances(samples, 100, forgetting=0.9)
    assert np.isfinite(matrices).all(axis=(1, 2)).tolist() == [True, False, True, True]


@pytest.mark.parametrize(
    "keys",
    [
        {"channels": 0},
        {"snapshots": 0},
        {"step": 0},
        {"forgetting": 1},
        {"step": 1, "snapshots": 10**7},
    ],
)
def test_bad_arguments_raise(keys):
    with pytest.raises(ValueError, match=next(iter(keys))):
        ap.covariance(**{"channels": 4, "snapshots": 100, **keys})
