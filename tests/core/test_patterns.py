import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import arraypattern as ap
from arraypattern.patterns.sectors import Sector, read_sector


def test_uniform_line_has_the_textbook_figures():
    report = ap.synthesize(ap.ula(100), 0).report
    assert report["sidelobe_db"] == pytest.approx(-13.26, abs=0.01)
    assert report["beamwidth_deg"]["az"] == pytest.approx(np.degrees(0.886 / 50), rel=1e-3)
    assert report["white_noise_gain_db"] == pytest.approx(20)
    assert report["directivity_dbi"] == pytest.approx(20)


@pytest.mark.parametrize(("element", "dbi"), [("dipole", 2.151), ("cosine", 10 * np.log10(6))])
def test_directivity_of_one_element(element, dbi):
    report = ap.synthesize(ap.ula(1, element=element), 0).report
    assert report["directivity_dbi"] == pytest.approx(dbi, abs=0.01)


@pytest.mark.parametrize(
    ("taper", "level", "tolerance"),
    [
        ({"type": "chebyshev", "sidelobe_db": -33}, -33, 0.01),
        ({"type": "taylor", "sidelobe_db": -30, "nbar": 5}, -30, 0.4),
        ("hamming", -42.6, 0.3),
    ],
)
def test_tapers_give_their_known_sidelobes(taper, level, tolerance):
    report = ap.synthesize(ap.ula(64), 10, taper=taper).report
    assert report["sidelobe_db"] == pytest.approx(level, abs=tolerance)


def test_grating_lobe_is_where_the_formula_puts_it():
    report = ap.synthesize(ap.ula(12, 0.8), 30).report
    (lobe,) = report["grating_lobes"]
    assert lobe["az"] == pytest.approx(np.degrees(np.arcsin(0.5 - 1 / 0.8)), abs=0.01)
    assert report["peak"]["az"] == pytest.approx(30, abs=0.01)
    assert "grating" in report["warnings"][0]
    assert not ap.synthesize(ap.ula(12), 30).report["warnings"]


@given(st.floats(-60, 60), st.floats(-60, 60))
def test_peak_is_found_between_grid_points(az, el):
    array = ap.ura((6, 7))
    peak = ap.assess(array, 3j * array.steering(az, el)).report["peak"]
    assert (peak["az"], peak["el"]) == pytest.approx((az, el), abs=0.02)


@pytest.mark.parametrize("az", [180, -179.9, 179.9, 0])
def test_ring_beam_across_the_seam(az):
    report = ap.synthesize(ap.uca(24), az).report
    assert report["sidelobe_db"] == pytest.approx(-7.9, abs=0.05)  # J0's first sidelobe


def test_printed_dipole_weights_have_the_recomputed_figures(root):
    # Zhang 2019, Table 4-2.
    sizes = [0.2286, 0.4067, 0.2989, 0.5605, 0.4971, 0.6629, 0.5781, 0.6496, 0.785, 1, 0.9296]
    sizes += [0.9463, 0.676, 0.7157, 0.6158, 0.6295, 0.4447, 0.5811, 0.3871, 0.2498, 0.2517]
    phases = [-0.5077, 1.1104, 2.2288, 3.1325, -1.9015, -0.6966, 0.6136, 1.2708, 2.3602, -2.6879]
    phases += [-1.6905, -0.7415, 0.3764, 1.6457, 2.6468, -2.8228, -1.7589, -0.5151, 0.5235]
    phases += [1.301, 2.8088]
    spec = ap.load_spec(root / "examples/dipoles.yaml")
    design = ap.assess(weights=sizes * np.exp(1j * np.array(phases)), **spec)
    assert design.report["sidelobe_db"] == pytest.approx(-24.781, abs=0.01)
    assert design.report["white_noise_gain_db"] == pytest.approx(-0.0286, abs=0.001)
    assert not design.met


@given(st.integers(0, 10**6), st.floats(-180, 180), st.floats(0, 200))
def test_worst_excess_equals_a_dense_search(seed, start, width):
    rng = np.random.default_rng(seed)
    array = ap.Array(np.column_stack([rng.uniform(-3, 3, (9, 2)), np.zeros(9)]))
    weights = rng.normal(size=9) + 1j * rng.normal(size=9)
    end = (start + width + 180) % 360 - 180
    design = ap.assess(array, weights, 0, {"regions": [{"az": [start, end], "max_db": 0}]})
    dense = abs(array.response(design.weights, np.linspace(start, start + width, 20001))).max()
    if (end - start) % 360 == pytest.approx(width, abs=1e-9):  # unless rounding turned it over
        assert design.report["worst_excess_db"] == pytest.approx(20 * np.log10(dense), abs=0.005)


@pytest.mark.parametrize("seed", range(6))
def test_worst_excess_in_uv_equals_a_dense_search(seed):
    rng = np.random.default_rng(seed)
    array, weights = ap.ura((5, 6)), rng.normal(size=30) + 1j * rng.normal(size=30)
    u, v = np.sort(rng.uniform(-0.7, 0.7, (2, 2)))
    region = {"u": u, "v": v, "max_db": 0}
    design = ap.assess(array, weights, 0, {"regions": [region]})
    grid = np.stack(np.meshgrid(np.linspace(*u, 300), np.linspace(*v, 300)), axis=-1)
    dense = abs(np.exp(2j * np.pi * grid @ array.positions[:, 1:].T) @ design.weights.conj()).max()
    assert design.report["worst_excess_db"] == pytest.approx(20 * np.log10(dense), abs=0.01)


def test_planar_sidelobe_is_the_second_highest_local_maximum():
    design = ap.synthesize(ap.ura((7, 9)), {"az": 25, "el": -10}, {"sidelobe_db": -27})
    angles = np.linspace(-90, 90, 901)
    level = abs(design.array.response(design.weights, angles, angles[1:-1, None]))
    peaks = np.sort(level[level == ndimage.maximum_filter(level, 3)])
    assert 20 * np.log10(peaks[-2]) == pytest.approx(-27, abs=0.02)


def spans(limit):
    return st.tuples(*[st.integers(-20, 20).map(lambda n: n * limit / 20)] * 2).map(sorted)


@given(spans(1), spans(1), spans(180), spans(90))
def test_parts_of_a_uv_sector_are_exactly_what_the_coverage_holds(u, v, az, el):
    sector, coverage = read_sector({"u": u, "v": v}, ""), Sector(tuple(az), tuple(el))
    parts, fractions = sector.within(coverage), np.linspace(0.01, 0.99, 23)
    for part in parts:
        swept = part.directions(fractions, fractions[:, None])
        assert (sector.contains(*swept) & coverage.contains(*swept)).all()
    probes = coverage.directions(fractions, fractions[:, None])
    covered = np.any([part.contains(*probes) for part in parts], axis=0)
    assert (covered == sector.contains(*probes)).all()
