"""What `doa` and `calibrate` share: a file of samples, and the array that took them."""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import fields
from ..arrays.array import Array
from ..arrays.layouts import make_array
from ..estimation.covariance import read_covariance, sample_covariance
from ..files.captures import check_samples, read_numbers
from ..plots.figure import file_format
from ..synthesis.spec import KEYS, load_spec
from ..units import Complexes
from .support import check_outputs, files_named, naming


@dataclass(frozen=True)
class Capture:
    """`snapshots` is None for a covariance whose length was not given."""

    array: Array
    coverage: Any
    covariance: Complexes
    snapshots: int | None


def add_capture_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the shared options."""
    parser.add_argument("file", type=Path, help="a .npy file of complex samples, (channels, time)")
    parser.add_argument(
        "--array", type=Path, required=True, metavar="SPEC", help="needs only 'array'"
    )
    parser.add_argument("--covariance", action="store_true", help="the file holds a covariance")
    parser.add_argument(
        "--snapshots", type=int, metavar="L", help="how many that covariance averages"
    )
    parser.add_argument("--frequency", metavar="HZ", help="of the capture, if not the spec's")
    parser.add_argument("--remove-dc", action="store_true", help="subtract each channel's mean")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="write a .png or .svg")
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")


def read_capture(options: argparse.Namespace, output: Path | None = None) -> Capture:
    """Check the outputs, then read the inputs."""
    with naming(options.array):
        spec = fields.mapping(load_spec(options.array), "spec", KEYS, required=("array",))
        array = make_array(spec["array"])
    if options.frequency is not None:
        array = array.at_frequency(fields.frequency(options.frequency, "--frequency"))
    check_outputs([output, options.plot], [options.file, options.array, *files_named(spec)])
    if options.plot:
        file_format(options.plot, ("png", "svg"))
    with naming(options.file):
        data = read_numbers(options.file)
        if options.covariance:
            covariance, snapshots = read_covariance(data, len(array)), options.snapshots
        else:
            check_samples(data, len(array))
            covariance = sample_covariance(data, remove_dc=options.remove_dc)
            snapshots = options.snapshots or data.shape[1]
    return Capture(array, spec.get("coverage"), covariance, snapshots)
