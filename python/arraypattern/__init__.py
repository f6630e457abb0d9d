"""Antenna-array patterns: arrays, verified weight synthesis and simulation.

Only the names in `__all__` are public. The sub-packages may change in any release.
"""

from .arrays.array import Array
from .arrays.layouts import make_array, uca, ula, ura
from .errors import InputError, InputWarning
from .plots.pattern_file import save_pattern
from .secure.laboratory import eavesdrop
from .secure.modulation import secure_modulate
from .simulation.channels import multipath_channel
from .synthesis.design import Design, load_design
from .synthesis.spec import load_spec
from .synthesis.synthesize import assess, synthesize

__version__ = "0.1.0"

__all__ = [
    "Array",
    "Design",
    "InputError",
    "InputWarning",
    "assess",
    "eavesdrop",
    "load_design",
    "load_spec",
    "make_array",
    "multipath_channel",
    "save_pattern",
    "secure_modulate",
    "synthesize",
    "uca",
    "ula",
    "ura",
]
