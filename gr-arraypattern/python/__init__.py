"""Antenna-array blocks for GNU Radio, and the public names of the `arraypattern` core."""

import arraypattern as _core
from arraypattern import *  # noqa: F403

from ._array_source import array_source
from ._array_variable import array_or as _array_or  # noqa: F401
from ._beampattern_file_sink import beampattern_file_sink
from ._beampattern_sink import beampattern_sink
from ._native import rx_beamformer, tx_beamformer
from ._weight_synthesizer import weight_synthesizer

__version__ = _core.__version__

__all__ = [
    "array_source",
    "beampattern_file_sink",
    "beampattern_sink",
    "rx_beamformer",
    "tx_beamformer",
    "weight_synthesizer",
]
__all__ += _core.__all__
