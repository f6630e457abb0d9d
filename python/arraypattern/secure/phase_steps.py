"""Choosing among a phase shifter's steps so that the receiver's error stays small."""

import numpy as np

from ..units import Complexes

_SEARCHED = 24  # elements that may move; the cost goes with its square
_ROUNDS = 4


def snap_phases(values: Complexes, channel: Complexes, targets: Complexes, bits: int) -> Complexes:
    """Round unit `values` to 2^bits phases, then step the best pair of them a few times.

    `values` and `channel` have a row for each element and a column for each symbol. The
    error is sum(channel * values) - targets.
    """
    step = 2 * np.pi / 2**bits
    values = np.exp(1j * step * np.rint(np.angle(values) / step))
    error = np.sum(channel * values, axis=0) - targets
    # Moves 2n and 2n + 1 turn element n down and up; the last is no move.
    movable = min(len(values), _SEARCHED)
    elements = np.append(np.repeat(np.arange(movable), 2), 0)
    turns = np.append(np.tile(np.exp([-1j * step, 1j * step]), movable), 1)
    first, second = np.triu_indices(len(turns), 1)
    first, second = first[second > first | 1], second[second > first | 1]
    busy = np.arange(len(targets))
    for _ in range(_ROUNDS):
        changes = (channel[:, busy] * values[:, busy])[elements] * (turns[:, None] - 1)
        left = error[busy] + changes[first] + changes[second]
        best = np.abs(left).argmin(axis=0)
        left = left[best, np.arange(busy.size)]
        better = np.abs(left) ** 2 < 0.999 * np.abs(error[busy]) ** 2
        busy, best = busy[better], best[better]
        error[busy] = left[better]
        for move in (first[best], second[best]):
            values[elements[move], busy] *= turns[move]
    return values
