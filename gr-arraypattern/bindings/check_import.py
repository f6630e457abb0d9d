"""Fail the build, not a user's flowgraph, if the bindings do not load beside GNU Radio's."""

import importlib
import sys

folder, pybind11_version = sys.argv[1:]
sys.path.insert(0, folder)
try:
    importlib.import_module("gnuradio.gr")
except ImportError as error:
    print(f"The bindings were not checked, as GNU Radio does not load here: {error}")
    sys.exit()
try:
    importlib.import_module("_native")
except ImportError as error:
    sys.exit(
        f"The bindings, built with pybind11 {pybind11_version}, do not load: {error}\n"
        "They need the pybind11 and the compiler that built GNU Radio. Install the system's "
        "(pybind11-dev), or pass -Dpybind11_DIR, and build again in an empty build folder."
    )
