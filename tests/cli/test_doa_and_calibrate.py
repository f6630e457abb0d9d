import json

import numpy as np
import pytest

import arraypattern as ap
from arraypattern.cli.main import main
from scenes import covariance, snapshots

LINE, ERRORS = ap.ula(6), np.array([0, 30, -60, 100, 15, -3.2])
JOINT = ["--known", "0=0", "--known", "5=-3.2", "--near", "18", "--within", "6"]


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.yaml").write_text("array: {elements: 6}")

    def run(name, content, *options):
        np.save("x.npy", content)
        return main([name, "x.npy", "--array", "a.yaml", *options])

    return run


@pytest.mark.parametrize(
    "options", [[], ["--sources", "2", "--method", "esprit"], ["--covariance"]]
)
def test_doa_finds_two_sources(command, capsys, tmp_path, options):
    make = covariance if "--covariance" in options else snapshots
    assert (
        command("doa", make(LINE, [40, -12], [20, 10], 2000), "--json", "--plot", "p.png", *options)
        == 0
    )
    sources = json.loads(capsys.readouterr().out)["sources"]
    np.testing.assert_allclose([[s["az"], s["el"]] for s in sources], [[40, 0], [-12, 0]], atol=0.1)
    assert (tmp_path / "p.png").stat().st_size > 5000


def test_doa_owns_up_to_noise_and_to_a_dead_channel(command, capsys):
    assert command("doa", snapshots(LINE, 0, -200, 999), "--sources", "1") == 1
    assert capsys.readouterr().out == "no source\n"
    assert command("doa", snapshots(LINE, 9, 20, 999, errors=[1, 1, 0, 1, 1, 1])) == 0
    assert "dead channel 2" in capsys.readouterr().err


def test_calibration_is_found_saved_and_used(command, capsys):
    errors = np.exp(1j * np.radians(ERRORS))
    samples = snapshots(LINE, 20, 20, 2000, errors=errors)
    assert command("calibrate", samples, *JOINT, "--json", "-o", "c.json", "--plot", "p.svg") == 0
    printed = json.loads(capsys.readouterr().out)
    np.testing.assert_allclose(printed["phase_errors_deg"], ERRORS, atol=0.5)
    assert printed["sources"][0]["az"] == pytest.approx(20, abs=0.05)
    assert command("calibrate", 0 * samples, *JOINT, "-o", "c.json") == 1
    assert "c.json: kept" in capsys.readouterr().err
    assert (
        command(
            "doa",
            snapshots(LINE, -47, 20, 2000, errors=errors),
            "--calibration",
            "c.json",
            "--json",
        )
        == 0
    )
    assert json.loads(capsys.readouterr().out)["sources"][0]["az"] == pytest.approx(-47, abs=0.1)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (np.ones((99, 6), complex), ["doa"], "transposed"),
        (np.ones((6, 99)), ["doa"], "complex"),
        (np.ones((6, 99), complex), ["doa", "--covariance"], "look like samples"),
        (np.eye(6, dtype=complex), ["doa"], "add --covariance"),
        (np.array([{}]), ["doa"], "not a whole .npy"),
        (np.ones((6, 99), complex), ["calibrate", "--known", "0=0", *JOINT[4:]], "two or more"),
        (np.ones((6, 99), complex), ["calibrate", *JOINT[:4]], "'near' and 'within'"),
        (np.ones((6, 99), complex), ["calibrate", "--known", "3"], "ELEMENT=DEGREES"),
    ],
)
def test_bad_input_is_status_2_with_one_line(command, capsys, content, options, cause):
    assert command(options[0], content, *options[1:]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
