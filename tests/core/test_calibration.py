import numpy as np
import pytest

import arraypattern as ap
from arraypattern.estimation.calibrate import Calibrator
from scenes import TABLE_8_1, covariance, exact, rms

# Zhang 2019, sections 8.1.3 and 8.2.4: array, azimuth, sector, known, error spread, snapshots.
LINE = ap.ula(15), 12, 9, (7, 0), 30, 512
PLANE = TABLE_8_1, 26, 24, (0, 5), 10, 400


def turned(degrees):
    return np.exp(1j * np.radians(degrees))


@pytest.mark.parametrize(("setup", "expected"), [(LINE, (0.021, 0.54)), (PLANE, (0.056, 0.90))])
def test_joint_bound_has_the_independently_computed_values(setup, expected):
    array, az, _, known, _, count = setup
    angle, phases = ap.joint_bound(array, az, 15, count, known)
    assert (angle, rms(phases[phases > 0])) == pytest.approx(expected, rel=0.025)


@pytest.mark.parametrize(
    ("setup", "method"),
    [(LINE, "eigenvector"), (PLANE, "eigenvector"), (LINE, "euler_line"), (PLANE, "euler_array")],
)
def test_joint_estimates_are_near_the_bound(setup, method):
    array, az, near, known, spread, count = setup
    rng, angles, phases = np.random.default_rng(0), [], []
    for seed in range(400):
        true = np.sqrt(12) * spread * rng.uniform(-0.5, 0.5, len(array))
        true[known[0]] = 0
        settings = {
            "known": {n: true[n] for n in known},
            "near": near,
            "within": 8,
            "method": method,
        }
        found = Calibrator({"array": array, **settings})(
            covariance(array, az, 15, count, seed, errors=turned(true)), count
        )
        assert found.good
        angles.append(found.sources[0]["az"] - az)
        phases.append(np.delete(found.phase_errors_deg - true, known))
    angle_bound, phase_bounds = ap.joint_bound(array, az, 15, count, known)
    print(
        method,
        f"{rms(angles):.4f} {rms(phases):.3f}",
    )
    assert rms(angles) < 1.15 * angle_bound
    assert rms(phases) < 1.15 * rms(np.delete(phase_bounds, known))


@pytest.mark.parametrize("method", ["eigenvector", "euler_line", "euler_array"])
@pytest.mark.parametrize("known", [(0, 1), (2, 5), (1, 3, 6)])
def test_any_known_elements_do(method, known):
    array, true = ap.ula(7), np.array([5, -20, 12, 25, -8, 17, -14.0])
    x = array.steering(-31) * turned(true) * np.linspace(0.5, 2, 7)
    options = {"known": {n: true[n] for n in known}, "near": -29, "within": 5, "method": method}
    found = ap.calibrate(array, np.outer(x, x.conj()), **options)
    assert found.good
    assert found.sources[0]["az"] == pytest.approx(-31, abs=1e-3)
    np.testing.assert_allclose(found.phase_errors_deg, true, atol=0.01)


def test_large_errors_suit_the_default_and_the_euler_method_owns_up():
    array, true = ap.ula(7), np.array([0, 170, -120, 0, 150, 140, -179.0])
    matrix = covariance(array, 10, 20, 1000, errors=turned(true))
    options = {"known": {0: 0, 3: 0}, "near": 8, "within": 6}
    np.testing.assert_allclose(
        ap.calibrate(array, matrix, **options).phase_errors_deg, true, atol=1
    )
    euler = ap.calibrate(array, matrix, method="euler_line", **options)
    assert not euler.good or abs(turned(euler.phase_errors_deg) - turned(true)).max() < 0.02


def test_a_sector_with_several_answers_says_so():
    array = ap.ula(15)
    found = ap.calibrate(array, exact(array, 12), known={0: 0, 14: 0}, near=12, within=10)
    sines = np.sin(np.radians([source["az"] for source in found.sources]))
    assert not found.good
    assert "several answers" in found.quality["problems"][0]
    np.testing.assert_allclose(
        [sines[0], *sorted(sines[1:])], 0.20791 + np.array([0, -1, 1]) / 7, atol=1e-4
    )


@pytest.mark.parametrize("reference", ["common", 40])
def test_gain_and_phase_from_a_reference_in_unequal_noise(reference):
    array, gains, phases = ap.uca(5), np.array([0, 3, -2, 1, -4]), np.array([0, 170, -90, 33, -150])
    errors = 10 ** (gains / 20) * turned(phases)
    source = ap.Array(np.zeros(5)) if reference == "common" else array
    matrix = covariance(source, 40, 5, 50_000, errors=errors, noise_db=[0, 8, 0, -3, 5])
    found = ap.calibrate(array, matrix, reference=reference, snapshots=50_000)
    assert found.good
    np.testing.assert_allclose(found.gain_errors_db, gains, atol=0.15)
    np.testing.assert_allclose(found.phase_errors_deg, phases, atol=1)


@pytest.mark.parametrize(
    ("scene", "problem"),
    [
        ({"az": 10, "snr_db": -200}, "no source"),
        ({"az": 10, "snr_db": -9}, "too weak"),
        ({"az": [10, 50], "snr_db": [20, 15]}, "more than one source"),
        ({"az": 30, "snr_db": 20}, "no direction in the sector fits"),
        ({"az": 10, "snr_db": 20, "errors": [1, 1, 1, 0, 1, 1]}, "channel 3 is dead"),
    ],
)
def test_poor_calibration_names_its_problem_and_keeps_off_a_good_file(tmp_path, scene, problem):
    array, options = ap.ula(6), {"known": {0: 0, 1: 0}, "near": 10, "within": 5, "snapshots": 1000}
    poor = ap.calibrate(array, covariance(array, count=1000, **scene), **options)
    assert any(problem in text for text in poor.quality["problems"])
    poor.save(tmp_path / "c.json")
    ap.calibrate(array, exact(array, 10), **options).save(tmp_path / "c.json")
    with pytest.raises(ap.InputError, match="good calibration"):
        poor.save(tmp_path / "c.json")
    assert ap.load_calibration(tmp_path / "c.json").good


def test_stored_version_1_calibration_still_opens(root):
    stored = ap.load_calibration(root / "tests/stored/calibration-v1.json")
    assert (stored.good, stored.frequency, len(ap.make_array(stored.array))) == (True, 4.33e8, 3)
    np.testing.assert_allclose(stored.errors, [1, 2j, -0.5j], atol=1e-4)


def test_mvdr_and_lcmv_are_the_closed_forms():
    array = ap.ula(6)
    matrix = exact(array, [-30, 45], powers=1000, noise_power=2)
    columns = array.steering([10, 70]).T
    solved = np.linalg.solve(matrix + 20 * np.eye(6), columns)
    mvdr = solved[:, 0] / np.vdot(columns[:, 0], solved[:, 0])
    lcmv = solved @ np.linalg.solve(columns.conj().T @ solved, [1, 0])
    np.testing.assert_allclose(ap.mvdr_weights(array, matrix, 10), mvdr, atol=1e-9)
    np.testing.assert_allclose(
        ap.mvdr_weights(array, matrix, 10, points=[{"az": 70}]), lcmv, atol=1e-9
    )
    weights = ap.mvdr_weights(array, matrix, 10, points=[{"az": 14, "level_db": -1}])
    assert abs(array.response(weights, 14)) == pytest.approx(10**-0.05)
    with pytest.raises(ap.InputError, match="cannot all hold"):
        ap.mvdr_weights(array, matrix, 10, points=[{"az": 10}])


def test_mvdr_gives_a_dead_channel_no_weight():
    array = ap.ula(6)
    matrix = covariance(
        array, -30, 30, 1000, errors=[1, 1, 0, 1, 1, 1], noise_db=[0, 0, -20, 0, 0, 0]
    )
    weights = ap.mvdr_weights(array, matrix, 10, snapshots=1000)
    assert weights[2] == 0
    assert abs(array.response(weights, [10, -30])) == pytest.approx([1, 0], abs=3e-3)


@pytest.mark.parametrize("method", ["eigenvector", "euler_line"])
@pytest.mark.parametrize(("az", "good"), [(25, True), (26, False), (27, False)])
def test_a_source_just_outside_the_sector_is_poor(method, az, good):
    array, options = ap.ula(9), {"known": {0: 0, 1: 0}, "near": 15, "within": 10, "snapshots": 1000}
    assert ap.calibrate(array, exact(array, az, 0, 100, 1), method=method, **options).good == good


def test_answers_on_one_plateau_are_one_answer():
    ring = ap.uca(5, 0.4)
    found = ap.calibrate(ring, exact(ring, 88), known={1: 0, 4: 0}, near=90, within=15)
    assert [source["az"] for source in found.sources] == pytest.approx([88, 92], abs=0.1)
