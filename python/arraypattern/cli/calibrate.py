"""Find each channel's error from a file of samples of one strong source."""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np

from .. import fields
from ..arrays.directions import place
from ..errors import InputError, warn
from ..estimation.calibrate import METHODS, calibrate
from ..estimation.calibration import Calibration, corrected, holds_good_calibration, to_document
from ..estimation.doa import estimate_doa
from ..files.documents import versioned_text
from ..plots.doa_file import save_doa
from .captures import Capture, add_capture_arguments, read_capture


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    add_capture_arguments(parser)
    parser.add_argument(
        "--known",
        action="append",
        metavar="N=DEG",
        help="an element's phase error; give two or more",
    )
    parser.add_argument("--near", type=float, metavar="AZ", help="the source's rough azimuth")
    parser.add_argument("--within", type=float, metavar="DEG", help="how far off that may be")
    parser.add_argument("--method", choices=METHODS, default=METHODS[0])
    parser.add_argument(
        "--reference", metavar="AZ", help="instead: the source's exact azimuth, or 'common'"
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="write a calibration file"
    )


def run(options: argparse.Namespace) -> int:
    """Print the errors. The status is 1 if the calibration is poor."""
    known = _read_known(options.known) if options.known else None
    capture = read_capture(options, options.output)
    settings = {key: getattr(options, key) for key in ("near", "within", "method", "reference")}
    found = calibrate(
        capture.array, capture.covariance, known=known, snapshots=capture.snapshots, **settings
    )
    if options.frequency is not None:
        found = replace(found, frequency=fields.frequency(options.frequency, "--frequency"))
    if options.output and not found.good and holds_good_calibration(options.output):
        warn(f"{options.output}: kept, since it holds a good calibration and this one is poor")
    elif options.output:
        found.save(options.output)
    if options.plot:
        _plot(capture, found, options.plot)
    print(
        versioned_text("calibration", 1, to_document(found)) if options.json else _text(found),
        end="",
    )
    for problem in found.quality["problems"]:
        warn(problem)
    return 0 if found.good else 1


def _read_known(entries: list[str]) -> dict[int, float]:
    known = {}
    for entry in entries:
        element, equals, phase = entry.partition("=")
        if not equals:
            raise InputError(f"--known: expected ELEMENT=DEGREES, such as 0=0, got {entry!r}")
        number = fields.integer(element, "--known", 0, 4095)
        if number in known:
            raise InputError(f"--known: element {number} is given twice; keep one")
        known[number] = fields.number(phase, f"--known {number}")
    return known


def _text(found: Calibration) -> str:
    spread = found.quality["std_deg"]
    lines = [f"Calibration  {'good' if found.good else 'POOR'}, to {spread:.2g} degrees"]
    lines += [f"Source       {place(source)}" for source in found.sources]
    lines += ["Element  Gain error (dB)  Phase error (deg)"]
    errors = np.column_stack([found.gain_errors_db, found.phase_errors_deg]).round(2) + 0.0
    lines += [f"{n:7}  {gain:15.2f}  {phase:17.2f}" for n, (gain, phase) in enumerate(errors)]
    return "\n".join([*lines, ""])


def _plot(capture: Capture, found: Calibration, path: Path) -> None:
    after = corrected(capture.covariance, found)
    results = {
        name: estimate_doa(
            capture.array, matrix, coverage=capture.coverage, snapshots=capture.snapshots
        )
        for name, matrix in (("after", after), ("before", capture.covariance))
    }
    save_doa(results, path)
