"""Conversions between the units at the surface (dB, degrees) and those inside."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

SPEED_OF_LIGHT = 299_792_458.0
FLOOR_DB = -300.0  # stands for an exact zero, which JSON could not hold


def to_db(amplitude: ArrayLike) -> Floats:
    """20 log10 of a magnitude, never below `FLOOR_DB`."""
    return 20 * np.log10(np.maximum(np.abs(amplitude), 10 ** (FLOOR_DB / 20)))


def from_db(level_db: ArrayLike) -> Floats:
    """The amplitude that has this level."""
    return 10 ** (np.asarray(level_db, dtype=float) / 20)


def wrap_degrees(angle: ArrayLike) -> Floats:
    """The same angle in (-180, 180]."""
    return 180 - (180 - np.asarray(angle, dtype=float)) % 360
