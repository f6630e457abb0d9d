"""Constellations, and decisions on them."""

import re
from typing import Any

import numpy as np

from .. import fields
from ..errors import InputError
from ..units import Complexes, Integers

_NAMES = ("bpsk", "qpsk", "8psk", "16psk", "16qam", "64qam")
_MAX_POINTS = 4096
_CLOSE = 1e-3  # of the largest point


class Constellation:
    """From a stock constellation object, a list of points, or a name such as "qpsk"."""

    def __init__(self, given: Any, where: str = "constellation") -> None:
        if isinstance(given, str):
            given = _named(fields.choice(re.sub("[-_ ]", "", given), where, _NAMES))
        elif callable(getattr(given, "points", None)):
            given = given.points()
        self.points = fields.complex_vector(given, where)
        self.peak = float(np.abs(self.points).max())
        if not 2 <= len(self.points) <= _MAX_POINTS or self.peak < 1e-15:
            raise InputError(f"{where}: expected 2 to {_MAX_POINTS} points, not all zero")
        self.rms = float(np.sqrt(np.mean(np.abs(self.points) ** 2)))
        self.is_ring = bool(np.ptp(np.abs(self.points)) < _CLOSE * self.peak)

    def __len__(self) -> int:
        return len(self.points)

    def decide(self, samples: Complexes) -> Integers:
        """The number of the nearest point. On a ring only the phase counts."""
        nearest, best = np.zeros(samples.shape, dtype=int), np.full(samples.shape, -np.inf)
        with np.errstate(all="ignore"):
            for number, point in enumerate(self.points):
                score = samples.real * point.real + samples.imag * point.imag
                score -= 0 if self.is_ring else abs(point) ** 2 / 2
                nearest[score > best] = number
                best = np.fmax(best, score)
        return nearest

    def symmetry(self) -> int:
        """The number of rotations that leave it as it is: M for M-PSK, 4 for square QAM."""
        for order in range(min(len(self), 64), 1, -1):
            turned = self.points * np.exp(2j * np.pi / order)
            if np.abs(self.points[self.decide(turned)] - turned).max() < _CLOSE * self.peak:
                return order
        return 1

    def grid_corner(self) -> complex | None:
        """The outermost coordinates, if the points are a full grid about the origin."""
        re, im = (
            np.unique(np.round(part / self.peak, 3))
            for part in (self.points.real, self.points.imag)
        )
        if (
            len(re) * len(im) != len(self)
            or re[0] != -re[-1]
            or im[0] != -im[-1]
            or not re[0] * im[0]
        ):
            return None
        return complex(self.points.real.max(), self.points.imag.max())


def _named(name: str) -> Complexes:
    order = {"bpsk": 2, "qpsk": 4}.get(name) or int(name[:-3])
    if name.endswith("psk"):
        return np.exp(2j * np.pi * (np.arange(order) + 0.5 * (order == 4)) / order)
    side = np.arange(np.sqrt(order)) - (np.sqrt(order) - 1) / 2
    grid = (side + 1j * side[:, None]).ravel()
    return grid / np.sqrt(np.mean(np.abs(grid) ** 2))
