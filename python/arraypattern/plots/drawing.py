"""An array as a flat drawing."""

from dataclasses import dataclass

import numpy as np

from ..arrays.array import Array
from ..arrays.measured import MeasuredArray
from ..units import Complexes, Floats

_MAX_NUMBERED = 20


@dataclass(frozen=True)
class Drawing:
    """Elements seen from +z with +x up, as polar plots are, or from the front."""

    places: Floats  # N by 2
    sizes: Floats  # |w|, the largest being 1
    labels: tuple[str, str]
    mirrored: bool  # the horizontal axis runs to the left
    numbered: list[int]  # the elements whose numbers fit

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top, with room for the numbers."""
        low, high = self.places.min(axis=0), self.places.max(axis=0)
        size = np.maximum(high - low, 0.1)
        side, room = 0.06 * size.max(), 0.06 * size.max() + 0.3 * size[1]
        return low[0] - side, high[0] + side, low[1] - room, high[1] + room

    def is_low(self, element: int) -> bool:
        """Whether an element's number belongs below it, clear of the others."""
        heights = self.places[:, 1]
        return bool(heights[element] < heights.mean() - 0.2 * np.ptp(heights) - 1e-9)


def draw_array(array: Array, weights: Complexes) -> Drawing:
    """Project onto the plane in which the array is widest."""
    count, sizes = len(array), np.abs(weights) / np.abs(weights).max()
    numbered = list(range(0, count, -(-count // _MAX_NUMBERED)))
    if isinstance(array, MeasuredArray):
        places = np.column_stack([np.arange(count), np.zeros(count)])
        return Drawing(places, sizes, ("Channel (measured; no positions)", ""), False, numbered)
    x, y, z = np.ptp(array.positions, axis=0).round(6)
    across, up = (1, 0) if z <= min(x, y) else (1, 2) if x <= y else (0, 2)
    places = array.positions[:, [across, up]]
    if array._lattice is not None and count > _MAX_NUMBERED:  # its corners show the order
        sums = places @ np.array([[1, 1, -1, -1], [1, -1, 1, -1]])
        numbered = sorted(set(sums.argmax(axis=0).tolist()))
    first, second = (f"{'xyz'[axis]} (\N{GREEK SMALL LETTER LAMDA})" for axis in (across, up))
    return Drawing(places, sizes, (first, second), up == 0, numbered)
