"""Open GNU Radio Companion with these blocks in its tree."""

import argparse
import os
import shutil
import sys
from pathlib import Path

from ..errors import InputError

# In a wheel. A CMake install puts the definitions in GRC's own folder instead.
PACKAGED_BLOCKS = Path(__file__).parents[1] / "grc"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    parser.add_argument("flowgraphs", nargs="*", metavar="FILE", help=".grc files to open")


def run(options: argparse.Namespace) -> int:
    """Become GRC, under this interpreter, which it then runs flowgraphs with."""
    companion = shutil.which("gnuradio-companion")
    if companion is None:
        raise InputError("gnuradio-companion is not on PATH; install GNU Radio 3.10")
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
        raise InputError("GRC needs a display, and DISPLAY is not set; use a desktop or ssh -X")
    environment = dict(os.environ)
    if PACKAGED_BLOCKS.is_dir():
        paths = [str(PACKAGED_BLOCKS), environment.get("GRC_BLOCKS_PATH")]
        environment["GRC_BLOCKS_PATH"] = os.pathsep.join(filter(None, paths))
    os.execve(sys.executable, [sys.executable, companion, *options.flowgraphs], environment)
