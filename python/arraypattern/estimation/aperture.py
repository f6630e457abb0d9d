"""The elements that an estimate uses, and the averaging that decorrelates coherent sources."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..arrays.array import Array
from ..arrays.geometry import line_axis, ranks
from ..arrays.measured import MeasuredArray
from ..errors import InputError
from ..units import Complexes, Flags, Integers

_TOLERANCE = 1e-3  # wavelengths


@dataclass(frozen=True)
class Aperture:
    """Copies of one set of elements, each of which sees the same steering vectors."""

    shifted: list[Integers]  # the first is the set itself
    mirrored: list[Integers]  # these see the conjugates

    @property
    def elements(self) -> Integers:
        """The elements whose steering vectors apply."""
        return self.shifted[0]

    def average(self, covariances: Complexes) -> Complexes:
        """The mean covariance of the copies."""
        if not self.mirrored and np.array_equal(self.shifted, [np.arange(covariances.shape[1])]):
            return covariances
        parts = [covariances[:, copy[:, None], copy] for copy in self.shifted]
        parts += [covariances[:, copy[:, None], copy].conj() for copy in self.mirrored]
        return np.ascontiguousarray(np.mean(parts, axis=0))

    def without(self, dead: Flags) -> "Aperture":
        """Leave out the copies that hold a dead channel, or else those places in every copy."""
        if not dead.any():
            return self
        whole = [
            [c for c in copies if not dead[c].any()] for copies in (self.shifted, self.mirrored)
        ]
        if whole[0] and len(whole[0]) + len(whole[1]) > 1:
            return Aperture(*whole)
        alive = ~dead[np.array(self.shifted + self.mirrored)].any(axis=0)
        if 2 * alive.sum() < len(alive):  # too little would be left, so give up the averaging
            return Aperture([np.flatnonzero(~dead)], [])
        return Aperture([c[alive] for c in self.shifted], [c[alive] for c in self.mirrored])


def make_aperture(array: Array, forward_backward: bool, smoothing: int) -> Aperture:
    """`smoothing` is the number of subarrays along each side; 1 for none."""
    shifted: list[Integers] = (
        _subarrays(array, smoothing) if smoothing > 1 else [np.arange(len(array))]
    )
    opposite = _opposites(array) if forward_backward else None
    return Aperture(shifted, [] if opposite is None else [opposite[copy] for copy in shifted])


def line_places(array: Array, what: str) -> tuple[Integers, np.ndarray]:
    """Each element's place on a uniform line, and the vector from one place to the next."""
    axis = None if isinstance(array, MeasuredArray) else line_axis(array.positions)
    places = None if axis is None else _even_places(array.positions @ axis)
    if places is None or places.max() != len(array) - 1 or not _is_alike(array):
        raise InputError(f"{what}: needs an evenly spaced line of like elements; use 'music'")
    return places, array.positions[places == 1][0] - array.positions[places == 0][0]


def _is_alike(array: Array) -> bool:
    element = array._element
    return not isinstance(array, MeasuredArray) and element.same_shape and np.ptp(element.gain) == 0


def _even_places(coordinates: np.ndarray) -> Integers | None:
    places = ranks(coordinates)
    even = coordinates.min() + places * np.ptp(coordinates) / max(places.max(), 1)
    return places if np.abs(coordinates - even).max() < _TOLERANCE else None


def _opposites(array: Array) -> Integers:
    """For each element, the one across the array's centre."""
    if _is_alike(array):
        offsets = array.positions - array.positions.mean(axis=0)
        misses = np.abs(offsets[:, None] + offsets).max(axis=2)
        if misses.min(axis=1).max() < _TOLERANCE:
            return misses.argmin(axis=1)
    raise InputError(
        "forward_backward: needs like elements placed symmetrically about their centre, such as "
        "a line, a rectangle or a ring of an even number; turn it off"
    )


def _subarrays(array: Array, smoothing: int) -> list[Integers]:
    sides: list[Integers | None] = [None]
    if _is_alike(array):
        axis = line_axis(array.positions)
        coordinates = array.positions.T if axis is None else [array.positions @ axis]
        sides = [_even_places(side) for side in coordinates if np.ptp(side) > _TOLERANCE]
    places = [side for side in sides if side is not None]
    shape = [int(side.max()) + 1 for side in places]
    if not places or len(places) < len(sides) or np.prod(shape) != len(array):
        raise InputError("smoothing: needs an evenly spaced line or rectangle of like elements")
    if smoothing >= min(shape):
        raise InputError(f"smoothing: leaves too few elements; use at most {min(shape) - 1}")
    numbers = np.zeros(shape, dtype=int)
    numbers[tuple(places)] = np.arange(len(array))
    windows = ([slice(n, n + size - smoothing + 1) for n in range(smoothing)] for size in shape)
    return [numbers[window].ravel() for window in product(*windows)]
