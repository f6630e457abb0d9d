"""Polygon construction: turning edges of given lengths so that they add up to a target."""

import numpy as np

from ..units import Complexes, Floats


def least_reach(lengths: Floats) -> float:
    """The shortest sum that edges can have: the longest less all the others, or 0."""
    return max(2 * float(lengths.max()) - float(lengths.sum()), 0.0)


def close_polygons(lengths: Floats, targets: Complexes, draws: Floats) -> Complexes:
    """Unit directions u with sum(lengths * u, axis=0) = targets (Zhang 2019, Algorithm 18).

    `lengths` and `draws` have a row for each edge, in the order of placing, and a column for
    each polygon. A draw from -1 to 1 picks the edge's side and its angle among those that
    leave the later edges able to close. Each target must be within reach.
    """
    most_left, longest_left = np.zeros((2, *lengths.shape))
    most_left[:-1] = np.cumsum(lengths[:0:-1], axis=0)[::-1]
    longest_left[:-1] = np.maximum.accumulate(lengths[:0:-1], axis=0)[::-1]
    least_left = np.maximum(2 * longest_left - most_left, 0)
    directions, gap = np.empty(lengths.shape, dtype=complex), targets.astype(complex)
    for step, (length, draw) in enumerate(zip(lengths, draws, strict=True)):
        size = np.abs(gap)
        start, end = (_angle(size, length, left[step]) for left in (least_left, most_left))
        share = np.abs(draw)
        turn = np.where(length > 0, start + share * (end - start), share * np.pi)
        angle = np.angle(gap) + np.copysign(turn, draw)
        directions[step].real, directions[step].imag = np.cos(angle), np.sin(angle)
        gap -= length * directions[step]
    return directions


def _angle(gap: Floats, edge: Floats, left: Floats) -> Floats:
    """The angle between `gap` and `edge` at which the third side is `left`, or the nearest.

    Unlike the arccosine, the half-angle form divides by no length and suits thin triangles.
    """
    opposite = np.maximum(left**2 - (gap - edge) ** 2, 0)
    adjacent = np.maximum((gap + edge) ** 2 - left**2, 0)
    return np.pi - 2 * np.arctan2(np.sqrt(adjacent), np.sqrt(opposite))
