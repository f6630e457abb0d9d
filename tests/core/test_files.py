import csv
import json
import os
from xml.etree import ElementTree

import numpy as np
import pytest

import arraypattern as ap


@pytest.fixture(scope="module")
def design(root):
    return ap.synthesize(**ap.load_spec(root / "examples/notch.yaml"))


def test_design_file_opens_without_the_files_that_its_spec_named(tmp_path):
    (tmp_path / "g.csv").write_text("y\n0\n0.4\n1.1\n1.5\n")
    (tmp_path / "s.yaml").write_text("array: {layout: file, file: g.csv}\nbeam: {az: 010}\n")
    design = ap.synthesize(**ap.load_spec(tmp_path / "s.yaml"))
    design.save(tmp_path / "d.json")
    (tmp_path / "g.csv").unlink()
    loaded = ap.load_design(tmp_path / "d.json")
    np.testing.assert_array_equal(loaded.weights, design.weights)
    assert loaded.report == design.report
    assert loaded.array.response(loaded.weights, 10) == pytest.approx(1)
    np.testing.assert_allclose(ap.synthesize(**loaded.spec).weights, design.weights)


def test_stored_version_1_design_still_opens(root):
    design = ap.load_design(root / "tests/stored/design-v1.json")
    assert design.met
    assert abs(design.array.response(design.weights, -30)) < 10**-2.5


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 99}, "upgrade"),
        ({"format": "x"}, "not a design"),
        ({"weights": [[1, 0]]}, "16"),
    ],
)
def test_damaged_design_file_is_refused(tmp_path, design, change, cause):
    path = tmp_path / "d.json"
    design.save(path)
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(ap.InputError, match=cause):
        ap.load_design(path)


def test_failed_write_keeps_the_old_file(tmp_path, design, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "d.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(ap.InputError, match="No space"):
        design.save(tmp_path / "d.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_design_is_frozen(design):
    with pytest.raises(ValueError, match="read-only"):
        design.weights[0] = 0
    with pytest.raises(AttributeError):
        design.weights = None


def test_csv_holds_the_pattern_and_the_mask(tmp_path, design):
    ap.save_pattern(design, tmp_path / "p.csv")
    rows = {row["az"]: row for row in csv.DictReader((tmp_path / "p.csv").read_text().splitlines())}
    assert [rows[az]["max_db"] for az in ("-60.0", "20.0", "50.0")] == ["-25.0", "", "-40.0"]
    phases = np.pi * (np.arange(16) - 7.5) * np.sin(np.radians(50))
    expected = 20 * np.log10(abs(np.vdot(design.weights, np.exp(1j * phases))))
    assert float(rows["50.0"]["level_db"]) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("view", ["cartesian", "polar", "uv"])
@pytest.mark.parametrize(
    "spec",
    [
        {"array": ap.uca(6), "beam": 170, "mask": {"sidelobe_db": -60}},
        {"array": ap.uca(6), "beam": {"az": 0, "el": 40}, "coverage": {"el": [0, 90]}},
        {"array": ap.Array([[0, 0, 0], [0, 0, 0.5]]), "beam": 0},
        {"array": {"layout": "table", "rows": [[-9, 1, 0, 0, 1], [9, 1, 0, 1, 0]]}, "beam": 0},
    ],
)
def test_every_view_draws_any_array_with_the_title_as_text(tmp_path, spec, view):
    title = r"<b>$\bad$ & co"
    ap.save_pattern(ap.synthesize(**spec), tmp_path / "p.svg", view=view, title=title)
    assert ElementTree.parse(tmp_path / "p.svg").getroot().tag.endswith("svg")
