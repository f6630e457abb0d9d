import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import arraypattern as ap

azimuths, elevations = st.floats(-180, 180), st.floats(-90, 90)


def test_line_has_the_textbook_phase_step():
    steering = ap.ula(5, 0.4).steering(25)
    step = np.exp(2j * np.pi * 0.4 * np.sin(np.radians(25)))
    np.testing.assert_allclose(steering, step ** np.arange(-2, 3))


def test_ring_starts_on_x_and_turns_as_told():
    np.testing.assert_allclose(ap.uca(4, 2).positions[:2], [[2, 0, 0], [0, 2, 0]], atol=1e-12)
    np.testing.assert_allclose(ap.uca(4, 2, clockwise=True).positions[1], [0, -2, 0], atol=1e-12)
    assert np.linalg.norm(np.diff(ap.uca(7).positions[:2], axis=0)) == pytest.approx(0.5)


def test_rectangle_is_numbered_row_by_row():
    positions = ap.ura((2, 3), (1, 0.5)).positions
    np.testing.assert_allclose(
        positions[[0, 1, 3]], [[0, -0.5, -0.5], [0, 0, -0.5], [0, -0.5, 0.5]]
    )


def test_metres_follow_the_frequency():
    array = ap.ula(2, 0.5, unit="m", frequency="299.792458 MHz")
    assert np.ptp(array.positions[:, 1]) == pytest.approx(0.5)
    assert np.ptp(array.at_frequency(2 * array.frequency).positions[:, 1]) == pytest.approx(1)


@given(azimuths, elevations, st.sampled_from(["isotropic", "cosine", "dipole"]))
def test_factored_response_equals_the_plain_sum(az, el, element):
    array = ap.ura((5, 6), element={"type": element, "gain_db": np.linspace(-2, 2, 30)})
    weights = np.exp(1j * np.arange(30) ** 2)
    plain = np.vdot(weights, array.steering(az, el))
    assert array.response(weights, az, el) == pytest.approx(plain, abs=1e-9)


def test_outward_cosine_elements_are_dark_behind():
    array = ap.uca(4, element={"type": "cosine", "az": "outward", "exponent": 2})
    np.testing.assert_allclose(abs(array.steering(30)), [0.75, 0.25, 0, 0], atol=1e-12)


@pytest.mark.parametrize(
    "array",
    [
        ap.ula(3, element="cosine"),
        ap.uca(5, 0.1, clockwise=True, unit="m", frequency=1e9),
        ap.ura((2, 3)),
        ap.Array([[0, 1, 2], [0.5, 0, 0]]),
    ],
)
def test_spec_rebuilds_the_array(array):
    np.testing.assert_array_equal(
        ap.make_array(array.to_spec()).steering(9, 4), array.steering(9, 4)
    )


def table_of(array, az, el=None):
    angles = [az] if el is None else [grid.ravel() for grid in np.meshgrid(az, el)]
    return np.column_stack([*angles, array.steering(*angles).view(float)])


def test_table_interpolates_between_coarse_rows():
    true = ap.ula(8)
    table = ap.make_array({"layout": "table", "rows": table_of(true, np.arange(-90, 91, 10.0))})
    az = np.linspace(-90, 90, 333)
    np.testing.assert_allclose(table.steering(az), true.steering(az), atol=2e-3)


def test_table_of_a_full_circle_wraps():
    true = ap.uca(5)
    table = ap.make_array({"layout": "table", "rows": table_of(true, np.arange(0, 360, 10.0))})
    az = [355, -5, 180, 184]
    np.testing.assert_allclose(table.steering(az), true.steering(az), atol=1e-3)


def test_table_in_two_angles_serves_a_design():
    true = ap.ura((3, 4))
    rows = table_of(true, np.arange(-60, 61, 10.0), np.arange(-40, 41, 10.0))
    design = ap.synthesize({"layout": "table", "rows": rows}, 5, points=[{"az": 33, "el": 14}])
    assert design.met
    assert abs(true.response(design.weights, 33, 14)) < 3e-3


def test_table_skips_rows_with_gaps(tmp_path):
    lines = [",".join(map(str, row)) for row in table_of(ap.ula(2), np.arange(-40, 41, 10.0))]
    lines[3] = "-10,1,,0.5,0.5"
    (tmp_path / "t.csv").write_text("\n".join(["a,b,c,d,e", *lines]))
    with pytest.warns(ap.InputWarning, match="line 5"):
        table = ap.make_array({"layout": "table", "file": tmp_path / "t.csv"})
    np.testing.assert_allclose(table.steering(-10), ap.ula(2).steering(-10), atol=1e-3)
    with pytest.raises(ap.InputError, match="outside the measured table"):
        table.steering(50)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("x,y,z\n0,-0.5,0\n0,1.5,2\n", "utf-8-sig"),
        ("Panel A\r\nname;Z (m);Y (m)\r\n\r\na;0;\N{MINUS SIGN}0,5\r\nb;2;1,5\r\n", "utf-16"),
        ("0 -0.5 0\n0   1.5 2", "cp1252"),
    ],
)
def test_geometry_file_as_people_save_it(tmp_path, text, encoding):
    (tmp_path / "g.csv").write_bytes(text.encode(encoding))
    array = ap.make_array({"layout": "file", "file": tmp_path / "g.csv"})
    np.testing.assert_array_equal(array.positions, [[0, -0.5, 0], [0, 1.5, 2]])


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ({"elements": 0}, "array.elements"),
        ({"elements": 4097}, "4096"),
        ({"elements": 4, "spaceing": 1}, "did you mean 'spacing'"),
        ({"elements": 4, "spacing": -1}, "above 0"),
        ({"elements": 4, "unit": "m"}, "frequency"),
        ({"layout": "ura", "elements": 4}, "rows, columns"),
        ({"positions": [[0, 1]]}, "x, y, z"),
        ({"positions": [0, float("nan")]}, "finite"),
        ({"elements": 3, "element": {"type": "dipole", "tilt": [1, 2]}}, "list of 3"),
        ({"layout": "file", "file": "absent.csv"}, "absent.csv"),
    ],
)
def test_bad_array_names_its_cause(spec, cause):
    with pytest.raises(ap.InputError, match=cause):
        ap.make_array(spec)
