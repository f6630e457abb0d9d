"""Find the directions of the sources in a file of samples."""

import argparse
from pathlib import Path

from ..errors import InputError, warn
from ..estimation.calibration import corrected, is_retuned, load_calibration
from ..estimation.doa import estimate_doa, source_line
from ..estimation.finder import METHODS
from ..files.documents import versioned_text
from ..plots.doa_file import save_doa
from ..units import Complexes
from .captures import Capture, add_capture_arguments, read_capture
from .support import naming


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    add_capture_arguments(parser)
    parser.add_argument("--sources", type=int, metavar="K", help="how many; by default MDL counts")
    parser.add_argument("--method", choices=METHODS, default="music")
    parser.add_argument("--forward-backward", action="store_true", help="for coherent sources")
    parser.add_argument("--smoothing", type=int, default=1, metavar="S", help="subarrays, likewise")
    parser.add_argument("--heading", type=float, metavar="DEG", help="the bearing of azimuth 0")
    parser.add_argument("--calibration", type=Path, metavar="FILE", help="correct the channels")


def run(options: argparse.Namespace) -> int:
    """Print the sources. The status is 1 if fewer were found than `--sources` asks for."""
    capture = read_capture(options)
    covariance = (
        _corrected(capture, options.calibration) if options.calibration else capture.covariance
    )
    with naming(options.array):
        result = estimate_doa(
            *(capture.array, covariance, options.sources, options.method, capture.coverage),
            snapshots=capture.snapshots,
            forward_backward=options.forward_backward,
            smoothing=options.smoothing,
            heading=options.heading,
        )
    if options.plot:
        save_doa({options.method: result}, options.plot)
    if options.json:
        content = {key: getattr(result, key) for key in ("sources", "dead_channels", "warnings")}
        print(versioned_text("doa", 1, content), end="")
    else:
        print("\n".join(map(source_line, result.sources)) or "no source")
    for warning in result.warnings:
        warn(warning)
    if len(result.sources) >= (options.sources or 0):
        return 0
    hint = "; coherent ones need --forward-backward or --smoothing" * bool(result.sources)
    warn(f"found {len(result.sources)} of {options.sources} sources{hint}")
    return 1


def _corrected(capture: Capture, path: Path) -> Complexes:
    calibration = load_calibration(path)
    errors = calibration.errors
    if len(errors) != len(capture.array):
        raise InputError(f"{path}: is for {len(errors)} channels, not {len(capture.array)}")
    if is_retuned(calibration.frequency, capture.array.frequency):
        warn(f"{path}: is stale: it was made at {calibration.frequency:.9g} Hz")
    if not calibration.good:
        warn(f"{path}: is a poor calibration")
    return corrected(capture.covariance, calibration)
