"""Angle and phase errors from sums of pairs of channels (Zhang 2019, chapter 8).

By Euler's formula, the sum of two unit phasors has their mean phase, up to a half turn. Each
pair so gives a linear equation. Three repairs to the printed methods: channels are scaled to
unit size first, so that a sum that nearly cancels is not noisy; equations are weighted by their
sum's size; and the phases are eliminated and the one angle searched, as the printed
convex-concave step cannot move.
"""

import numpy as np

from ..arrays.array import Array
from ..arrays.directions import unit_vectors
from ..arrays.measured import MeasuredArray
from ..errors import InputError
from ..patterns.grid import Grid
from ..units import Complexes, Floats
from .aperture import line_places

_ROOM = np.radians(60)  # of a quarter turn; the rest is for the phase errors themselves


class EulerFit:
    """The equations of "euler_line" (section 8.1) or "euler_array" (8.2) over one sector."""

    def __init__(self, array: Array, grid: Grid, known: dict[int, float], method: str) -> None:
        if isinstance(array, MeasuredArray) or grid.shape[0] > 1:
            raise InputError(f"method: {method} needs positions and one angle; use 'eigenvector'")
        if method == "euler_line":
            places = line_places(array, method)[0]
            if len(array) % 2 == 0:
                raise InputError("method: euler_line needs an odd number of elements")
            self._reference = int(np.argsort(places)[len(array) // 2])
        else:
            self._reference = min(known)
        self._grid, self._known = grid, known
        first, second = np.triu_indices(len(array), 1)
        offsets = array.positions - array.positions[self._reference]
        self._middles = np.pi * (offsets[first] + offsets[second])
        swept = self._geometry(grid.az[0, ::8], grid.el[0])
        centres, reach = (swept.max(axis=0) + swept.min(axis=0)) / 2, np.ptp(swept, axis=0) / 2
        kept = reach <= _ROOM
        if method == "euler_line":  # mirrored pairs, and those one place to either side
            kept &= np.abs(places[first] + places[second] - (len(array) - 1)) <= 1
        self._pairs, self._middles, self._centres = (
            (first[kept], second[kept]),
            self._middles[kept],
            centres[kept],
        )
        unit = np.eye(len(array))
        self._free = [n for n in range(len(array)) if n not in known]
        rows = (unit[first[kept]] + unit[second[kept]]) / 2 - unit[self._reference]
        self._rows = rows[:, self._free]
        turning = np.diff(swept[len(swept) // 2 :][:2, kept], axis=0).T
        whole = np.hstack([self._rows, turning / (np.abs(turning).max(initial=0) + 1e-300)])
        if len(whole) <= len(self._free) or np.linalg.matrix_rank(whole, 1e-6) <= len(self._free):
            raise InputError(
                f"within: is too wide for {method} here; narrow it, or use 'eigenvector'"
            )

    def __call__(self, signal: Complexes) -> tuple[float, Floats]:
        """The azimuth, and the phase errors in radians, from the source's measured response."""
        phases = np.zeros(len(signal))
        phases[list(self._known)] = np.radians(list(self._known.values()))
        turns = np.angle(signal) - phases
        phasors = np.exp(1j * (turns - turns[self._reference]))
        sums = phasors[self._pairs[0]] + phasors[self._pairs[1]]
        measured = self._centres + np.angle((sums * np.exp(-1j * self._centres)) ** 2) / 2
        weights = np.abs(sums) + 1e-6
        rows = self._rows * weights[:, None]
        inverse = np.linalg.pinv(rows)

        def fit(az: Floats, el: Floats) -> Floats:
            left = (measured - self._geometry(az, el)) * weights
            return -np.sum((left - left @ inverse.T @ rows.T) ** 2, axis=-1)

        start = self._grid.places(np.array([np.argmax(fit(self._grid.az, self._grid.el))]))
        (az,), (el,) = self._grid.directions(self._grid.climb(fit, start))
        phases[self._free] = inverse @ ((measured - self._geometry(az, el)) * weights)
        return float(az), phases

    def _geometry(self, az: Floats, el: Floats) -> Floats:
        return unit_vectors(az, el) @ self._middles.T
