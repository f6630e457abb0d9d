"""Counting symbol errors."""

import numpy as np

from .. import fields
from ..units import Complexes, Integers
from .constellations import Constellation


class ErrorCounter:
    """Running counts over all symbols so far, or over the last `window` samples.

    A reference that is zero or not finite is padding, and is not counted. A received value of
    that kind is an error. With `any_rotation` the count is for the best of the constellation's
    rotations, which a blind receiver could simply try.
    """

    def __init__(
        self, constellation: Constellation, window: int | None = None, any_rotation: bool = False
    ) -> None:
        self._constellation = constellation
        self._window = None if window is None else fields.integer(window, "window", 1, 10**6)
        order = constellation.symmetry() if fields.flag(any_rotation, "any_rotation") else 1
        turns = np.exp(2j * np.pi * np.arange(order) / order)
        self._turned = constellation.decide(np.outer(turns, constellation.points))
        self.reset()

    def reset(self) -> None:
        """Start again from nothing."""
        rows = len(self._turned) + 1  # errors under each rotation, then symbols
        self._sums = np.zeros((rows, 1), dtype=np.int64)
        self._recent = np.zeros((rows, self._window or 0), dtype=np.int8)
        self._next = 0  # the oldest column of `_recent`

    @property
    def errors(self) -> int:
        """How many were wrong."""
        return int(self._sums[:-1].min())

    @property
    def symbols(self) -> int:
        """How many were compared."""
        return int(self._sums[-1, 0])

    def count(self, reference: Complexes, received: Complexes) -> tuple[Integers, Integers]:
        """Take more symbols. Returns the errors and the symbols as they stood after each."""
        counted = np.isfinite(reference) & (reference != 0)
        decided = self._constellation.decide(received)
        decided[~np.isfinite(received) | (received == 0)] = -1
        wrong = self._turned[:, self._constellation.decide(reference)] != decided
        marks = np.vstack([wrong & counted, counted]).astype(np.int8)
        running = self._sums + np.cumsum(marks - self._expired(marks), axis=1, dtype=np.int64)
        self._sums = running[:, -1:] if running.size else self._sums
        return running[:-1].min(axis=0), running[-1]

    def _expired(self, marks: np.ndarray) -> np.ndarray:
        """The marks that leave the window as these enter it."""
        expired = np.zeros_like(marks)
        if self._window is not None:
            for start in range(0, marks.shape[1], self._window):
                part = marks[:, start : start + self._window]
                slots = (self._next + np.arange(part.shape[1])) % self._window
                expired[:, start : start + self._window] = self._recent[:, slots]
                self._recent[:, slots] = part
                self._next = (self._next + part.shape[1]) % self._window
        return expired
