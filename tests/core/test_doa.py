import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import arraypattern as ap
from arraypattern.estimation.finder import Finder
from scenes import covariance, exact, rms

LINE, RING = ap.ula(8), ap.uca(5, clockwise=True)
SEARCHES = ["music", "capon", "bartlett"]
METHODS = [*SEARCHES, "root_music", "esprit"]


def azimuths(*arguments, **options):
    return [source["az"] for source in ap.estimate_doa(*arguments, **options).sources]


def textbook_bound(array, az, snr_db, count):
    """From the whole Fisher matrix of angle, power and noise, by finite differences."""

    def model(values):
        return exact(array, values[0], powers=values[1], noise_power=values[2])

    at = np.array([az, 10 ** (snr_db / 10), 1.0])
    slopes = [
        np.linalg.solve(model(at), model(at + d) - model(at - d)) / 2e-5 for d in 1e-5 * np.eye(3)
    ]
    fisher = count * np.einsum("aij,bji->ab", slopes, slopes).real
    return np.sqrt(np.linalg.inv(fisher)[0, 0])


@pytest.mark.parametrize("method", METHODS)
@given(az=st.floats(-80, 80))
def test_noiseless_source_on_a_line_is_exact(method, az):
    matrix = (7 * exact(LINE, az)).astype(np.complex64)
    (source,) = ap.estimate_doa(LINE, matrix, 3, method).sources
    assert (source["az"], source["power_db"]) == pytest.approx((az, 8.451), abs=1e-3)


@pytest.mark.parametrize("method", SEARCHES)
@pytest.mark.parametrize("az", [180, -179.97, 179.97, 0, 93.21])
def test_ring_finds_sources_across_the_seam(method, az):
    (found,) = azimuths(RING, exact(RING, az), 1, method)
    assert (found - az + 180) % 360 - 180 == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("az", [[-60], [60], [-60, 60]])
def test_sources_at_the_ends_of_the_coverage(az):
    found = azimuths(LINE, exact(LINE, az), len(az), coverage={"az": [-60, 60]})
    assert sorted(found) == pytest.approx(az, abs=1e-3)


@pytest.mark.parametrize("method", ["music", "capon", "root_music", "esprit"])
def test_sources_come_strongest_first_with_their_powers(method):
    matrix = exact(LINE, [-41, 3, 12], powers=[1, 100, 10], noise_power=1e-3)
    sources = ap.estimate_doa(LINE, matrix, None, method).sources
    np.testing.assert_allclose(
        [[s["az"], s["power_db"]] for s in sources], [[3, 20], [12, 10], [-41, 0]], atol=0.02
    )


def test_aperture_of_sixty_wavelengths():
    array = ap.Array(np.random.default_rng(0).uniform(0, 60, 12))
    found = azimuths(array, covariance(array, [10, 10.6], [20, 15], 500), 2, snapshots=500)
    assert found == pytest.approx([10, 10.6], abs=0.01)


@pytest.mark.parametrize(
    ("array", "coverage", "az", "el"),
    [
        (ap.ura((4, 5)), None, [25.3, -40], [-12.7, 33]),
        (ap.uca(9), {"el": [0, 90]}, [179.5, -20], [35, 70]),
        (ap.Array([[0, 0, z / 2] for z in range(5)]), None, [0, 0], [21, -30]),
    ],
)
def test_elevation_too(array, coverage, az, el):
    sources = ap.estimate_doa(array, exact(array, az, el, [4, 1]), 2, coverage=coverage).sources
    np.testing.assert_allclose(
        [[s["az"], s["el"]] for s in sources], np.transpose([az, el]), atol=3e-3
    )


def test_measured_table_with_channel_errors_built_in():
    errors, az = np.exp(1j * np.arange(8) ** 2) * np.linspace(0.5, 2, 8), np.arange(-60, 61, 5.0)
    rows = np.column_stack([az, (LINE.steering(az) * errors).view(float)])
    for true in (17.3, 60):
        matrix = covariance(LINE, true, 20, 1000, errors=errors)
        assert azimuths({"layout": "table", "rows": rows}, matrix) == pytest.approx(
            [true], abs=0.05
        )


@pytest.mark.parametrize(("array", "az"), [(LINE, 20), (RING, 130)])
def test_music_meets_the_stochastic_bound_and_reports_it(array, az):
    matrices = np.array([covariance(array, az, 10, 1024, seed) for seed in range(500)])
    table = Finder({"array": array})(matrices, 1024).table
    bound = textbook_bound(array, az, 10, 1024)
    print(f"{rms(table[0] - az) / bound:.3f} of {bound:.4f}")
    assert rms(table[0] - az) < 1.2 * bound
    assert [table[3].mean(), *ap.doa_bound(array, az, 10, 1024)] == pytest.approx(
        [bound] * 2, rel=0.01
    )


@pytest.mark.parametrize("sources", [1, 2, 3])
def test_a_batch_equals_its_items_one_by_one(sources):
    scenes = [([10], 10), ([10, -30], [0, 20]), ([0], -99), ([5, 9, 50], 15), ([0], -12)]
    matrices = np.array([covariance(LINE, *scenes[seed % 5], 400, seed) for seed in range(40)])
    matrices[7, 2], matrices[7, :, 2], matrices[9] = 0, 0, np.nan
    finder = Finder({"array": LINE, "sources": sources})
    alone = np.concatenate([finder(matrix[None], 400).table for matrix in matrices], axis=1)
    np.testing.assert_allclose(finder(matrices, 400).table, alone, atol=2e-3)


@pytest.mark.parametrize("size", [2, 4, 5, 16])
@pytest.mark.parametrize("count", [32, 1024])
@pytest.mark.parametrize("spread_db", [0, 1, 20])
def test_noise_alone_is_never_a_source(size, count, spread_db):
    array, levels = ap.ula(size), np.linspace(0, spread_db, size)
    matrices = np.array([covariance(array, 0, -200, count, n, noise_db=levels) for n in range(200)])
    estimates = Finder({"array": array, "sources": min(size - 1, 3)})(matrices, count)
    assert np.isnan(estimates.table).all()
    assert not estimates.dead.any()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("value", [0, np.nan, np.inf])
def test_silence_and_non_finite_input_are_no_source(method, value):
    result = ap.estimate_doa(LINE, np.full((8, 8), value), 2, method)
    assert (result.sources, result.dead_channels) == ([], [])
    assert np.isfinite(result.spectrum_db).all()


@pytest.mark.parametrize("noise_db", [0, [0, 6, -3, 0, 10, 0, 3, 0]])
@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_mdl_counts_the_sources(count, noise_db):
    for seed in range(10):
        matrix = covariance(LINE, [-50, -10, 20, 55][:count], 3, 1000, seed, noise_db=noise_db)
        assert len(azimuths(LINE, matrix, None, snapshots=1000)) == count


@pytest.mark.parametrize("spread_db", [2, 6, 20])
@pytest.mark.parametrize(("size", "count"), [(4, 1), (5, 1), (5, 2), (8, 2), (16, 3)])
@pytest.mark.parametrize("sources", [3, None])
def test_unequal_noise_under_strong_sources_adds_none(spread_db, size, count, sources):
    array, rng = ap.uca(size), np.random.default_rng(0)
    levels = rng.uniform(-spread_db / 2, spread_db / 2, (100, size))
    az = [70, -100, 170][:count]
    matrices = [covariance(array, az, 25, 1000, n, noise_db=row) for n, row in enumerate(levels)]
    found = Finder({"array": array, "sources": sources})(np.array(matrices), 1000).table[0]
    assert np.isfinite(found).sum(axis=1).tolist() == [count] * 100


@pytest.mark.parametrize("method", METHODS)
def test_one_very_noisy_channel_is_tolerated(method):
    matrix = covariance(LINE, 25, 0, 4000, noise_db=[0, 0, 0, 0, 0, 0, 20, 3])
    assert azimuths(LINE, matrix, 2, method, snapshots=4000) == pytest.approx([25], abs=0.3)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("dead", [[0], [3], [2, 7]])
@pytest.mark.parametrize("noise_left_db", [-400, 0, 25])
def test_dead_channels_are_named_and_left_out(method, dead, noise_left_db):
    is_dead = np.isin(np.arange(8), dead)
    matrix = covariance(LINE, -33, 15, 1000, errors=~is_dead, noise_db=is_dead * noise_left_db)
    result = ap.estimate_doa(LINE, matrix, 1, method, snapshots=1000)
    assert result.dead_channels == dead
    assert result.sources[0]["az"] == pytest.approx(-33, abs=0.15)


@pytest.mark.parametrize(
    ("array", "options", "az"),
    [
        (LINE, {"forward_backward": True}, [-20, 15]),
        (LINE, {"smoothing": 3, "method": "esprit"}, [-20, 15, 50]),
        (LINE, {"smoothing": 2, "forward_backward": True, "method": "root_music"}, [-20, 15, 50]),
        (ap.uca(8), {"forward_backward": True}, [-120, 15]),
        (ap.ura((4, 5)), {"smoothing": 2}, [-20, 15]),
    ],
)
def test_coherent_sources(array, options, az):
    x = np.exp(1j * np.arange(len(az))) @ array.steering(az)
    assert sorted(azimuths(array, np.outer(x, x.conj()), len(az), **options)) == pytest.approx(
        az, abs=0.01
    )


def test_ambiguities_are_stated_and_an_alias_is_not_a_second_source():
    wide = ap.ula(6, 1.0)
    result = ap.estimate_doa(wide, exact(wide, [20, -5], powers=[4, 1]), 2)
    assert [source["az"] for source in result.sources] == pytest.approx([20, -5], abs=0.01)
    aliases = {alias["kind"]: alias["az"] for alias in result.sources[0]["aliases"]}
    assert aliases == pytest.approx({"mirror": 160, "grating": -41.146}, abs=0.01)
    assert not ap.estimate_doa(RING, exact(RING, 20)).warnings


def test_compass_bearing_turns_clockwise_from_the_heading():
    (source,) = ap.estimate_doa(RING, exact(RING, 100), heading=30).sources
    assert source["bearing"] == pytest.approx(290, abs=1e-3)


@pytest.mark.parametrize(
    ("array", "options", "cause"),
    [
        (RING, {"method": "esprit"}, "evenly spaced line"),
        (ap.Array([0, 0.5, 1.2]), {"method": "root_music"}, "evenly spaced line"),
        (RING, {"forward_backward": True}, "symmetrically"),
        (ap.uca(4), {"smoothing": 2}, "line or rectangle"),
        (LINE, {"sources": 8}, "1 to 7"),
        (LINE, {"smoothing": 8}, "at most 7"),
        (LINE, {"coverage": {"el": [0, 50]}}, "only one"),
    ],
)
def test_what_the_geometry_does_not_allow_is_refused(array, options, cause):
    with pytest.raises(ap.InputError, match=cause):
        ap.estimate_doa(array, np.eye(len(array)), **options)


@pytest.mark.parametrize("method", ["music", "root_music"])
def test_measured_sweep_as_an_ideal_line(x440_table, method):
    rows = np.loadtxt(x440_table, delimiter=",", skiprows=1)
    rows = rows[(rows[:, 0] >= -60) & (rows[:, 0] <= 50)]
    responses = rows[:, 1::2] + 1j * rows[:, 2::2]
    found = [azimuths(ap.ula(4), np.outer(x, x.conj()), 1, method)[0] for x in responses]
    print(f"{rms(found - rows[:, 0]):.4f} degrees RMS")
    assert round(rms(found - rows[:, 0]), 2) <= 2.81


@pytest.mark.parametrize(
    ("array", "az"),
    [(RING, [-120, 0, 100]), (ap.ula(5), [-40, 0, 35]), (LINE, [-60, -35, -10, 10, 35, 60])],
)
def test_nearly_as_many_sources_as_elements(array, az):
    for seed in range(10):
        found = azimuths(array, covariance(array, az, 15, 2000, seed), None, snapshots=2000)
        assert sorted(found) == pytest.approx(az, abs=0.4)


@pytest.mark.parametrize(("array", "az"), [(LINE, [10, 20]), (RING, [10, 70])])
@pytest.mark.parametrize("batch", [1, 20])
def test_an_unasked_second_source_does_not_bend_the_first(array, az, batch):
    matrices = np.array([covariance(array, az, [20, 19], 2000, seed) for seed in range(batch)])
    np.testing.assert_allclose(Finder({"array": array})(matrices, 2000).table[0], 10, atol=0.2)


@pytest.mark.parametrize(
    ("array", "dead", "options"),
    [
        (ap.ula(4), [1], {"smoothing": 2}),
        (ap.ula(4), [1], {"forward_backward": True}),
        (RING, [0, 2, 3], {}),
    ],
)
def test_dead_channels_under_averaging_or_in_the_majority(array, dead, options):
    matrix = covariance(array, 20, 15, 2000, errors=~np.isin(np.arange(len(array)), dead))
    result = ap.estimate_doa(array, matrix, None, snapshots=2000, **options)
    (source,) = result.sources
    assert result.dead_channels == dead
    assert min(abs(found["az"] - 20) for found in (source, *source["aliases"])) < 0.5


@pytest.mark.parametrize("count", [4, 8, 12])
def test_few_snapshots_of_noise_are_no_source(count):
    matrices = np.array([covariance(LINE, 0, -200, count, seed) for seed in range(300)])
    assert np.isnan(Finder({"array": LINE, "sources": None})(matrices, count).table).all()
