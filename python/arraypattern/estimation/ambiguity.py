"""The other directions that would look the same to an array."""

from typing import Any

import numpy as np

from ..arrays.array import Array
from ..arrays.directions import unit_vectors
from ..arrays.geometry import line_axis
from ..arrays.measured import MeasuredArray
from ..units import Complexes, wrap_degrees
from .search import Search, Spectra

_ALIKE = 0.995  # squared correlation of two steering vectors
_APART = np.cos(np.radians(1))


def aliases(array: Array, search: Search, az: float, el: float) -> list[dict[str, Any]]:
    """The mirror image, wherever it is, and the grating lobes inside the coverage."""
    steering = search.steering(np.array(az), np.array(el))
    spectra = Spectra(_unit(steering)[None, :, None], np.ones((1, len(steering))))
    known, found = [unit_vectors(az, el)], []

    def add(kind: str, other_az: float, other_el: float) -> None:
        direction = unit_vectors(other_az, other_el)
        if (np.array(known) @ direction).max() < _APART:
            known.append(direction)
            found.append({"kind": kind, "az": float(wrap_degrees(other_az)), "el": float(other_el)})

    mirror = _mirror(array, known[0])
    if mirror is not None and spectra.at(search.steering(*mirror)[None, None])[0, 0] > _ALIKE:
        add("mirror", float(mirror[0]), float(mirror[1]))
    high = search.sample(spectra).reshape(search.grid.shape) > 0.9
    stretches = (np.diff(high.any(axis=axis), prepend=False).sum() for axis in (0, 1))
    if max(stretches) > 2 or search.grid.wraps:  # the usual case, one high patch, is quick
        for other_az, other_el, height in zip(
            *(r[0] for r in search.summits(spectra, 16)), strict=True
        ):
            if height > _ALIKE:
                add("grating", other_az, other_el)
    return found


def _unit(vector: Complexes) -> Complexes:
    return vector / np.linalg.norm(vector)


def _mirror(array: Array, direction: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """The reflection in a flat array's plane, or in the upright plane through a line."""
    if isinstance(array, MeasuredArray):
        return None
    axis = line_axis(array.positions)
    if axis is None:
        normal = np.linalg.svd(array.positions - array.positions.mean(axis=0))[2][-1]
    else:
        normal = np.cross(axis, [0, 0, 1]) if abs(axis[2]) < 0.999 else direction * [1, 1, 0]
    normal = normal / (np.linalg.norm(normal) + 1e-300)
    x, y, z = direction - 2 * (direction @ normal) * normal
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arcsin(np.clip(z, -1, 1)))
