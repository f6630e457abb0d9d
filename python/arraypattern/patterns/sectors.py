"""Sets of directions, and their parts inside a coverage."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import fields
from ..arrays.directions import unit_vectors, uses_uv
from ..units import Flags, Floats

Span = tuple[float, float]

_SLACK = 1e-9  # rounding that still counts as inside
_GAP = 1e-6  # by which a complement stays clear of the ends that it excludes


@dataclass(frozen=True)
class Sector:
    """Directions within bounds on azimuth, elevation and u, ends included.

    Azimuth rises from the first bound to the second, past 180 if need be.
    """

    az: Span = (-180.0, 180.0)
    el: Span = (-90.0, 90.0)
    u: Span | None = None

    @property
    def is_full_circle(self) -> bool:
        """Whether the two ends in azimuth meet."""
        return self.u is None and self.az[1] - self.az[0] >= 360 - _SLACK

    def contains(self, az: ArrayLike, el: ArrayLike) -> Flags:
        """Whether each direction is inside."""
        turned = (np.asarray(az) - self.az[0] + _SLACK) % 360
        inside = turned <= self.az[1] - self.az[0] + 2 * _SLACK
        inside = (inside | (np.abs(el) == 90)) & _between(el, self.el)
        if self.u is not None:
            inside = inside & _between(unit_vectors(az, el)[..., 1], self.u)
        return inside

    def complement(self) -> list["Sector"]:
        """Sectors that hold every other direction. Some may be empty."""
        below, above = (-90.0, self.el[0] - _GAP), (self.el[1] + _GAP, 90.0)
        if self.u is None:
            beside = [Sector(az=(self.az[1] + _GAP, self.az[0] + 360 - _GAP))]
        else:
            beside = [Sector(u=(-1.0, self.u[0] - _GAP)), Sector(u=(self.u[1] + _GAP, 1.0))]
        return [*beside, replace(self, el=below), replace(self, el=above)]

    def within(self, coverage: "Sector") -> list["Sector"]:
        """The parts inside `coverage`, each of which `directions` can sweep."""
        parts = [
            Sector(az, el)
            for el in _overlap(self.el, coverage.el)
            for az in _overlap_on_circle(self.az, coverage.az)
        ]
        if self.u is None:
            return parts
        return [piece for part in parts for piece in _bound_u(part, self.u)]

    def directions(self, across: Floats, up: Floats) -> tuple[Floats, Floats]:
        """Azimuth and elevation at fractions (0 to 1) of the way across and up the sector."""
        el = self.el[0] + up * (self.el[1] - self.el[0])
        low, high = self.az if self.u is None else self._azimuths_of(self.u, el)
        return low + across * np.subtract(high, low), el

    def _azimuths_of(self, u: Span, el: Floats) -> tuple[Any, Any]:
        centre, sign = _half_circle(self.az)
        reach = np.maximum(np.cos(np.radians(el)), 1e-12)
        ends = (centre + sign * np.degrees(np.arcsin(np.clip(end / reach, -1, 1))) for end in u)
        first, second = (np.clip(end, *self.az) for end in ends)
        return first, second


def read_sector(given: Mapping[str, Any], where: str) -> Sector:
    """The sector of `az` and `el`, or `u` and `v`. One that is left out means all of it."""
    if uses_uv(given, where):
        low, high = np.degrees(np.arcsin(fields.interval(given.get("v", (-1, 1)), f"{where}.v", 1)))
        u = fields.interval(given["u"], f"{where}.u", 1) if "u" in given else None
        return Sector(el=(float(low), float(high)), u=u)
    start, end = fields.interval(given.get("az", Sector.az), f"{where}.az", 360, ordered=False)
    width = min(end - start, 360) if end >= start else (end - start) % 360
    el = fields.interval(given.get("el", Sector.el), f"{where}.el", 90)
    return Sector((start, start + width), el)


def _between(values: ArrayLike, span: Span) -> Flags:
    return np.greater_equal(values, span[0] - _SLACK) & np.less_equal(values, span[1] + _SLACK)


def _overlap(first: Span, second: Span) -> list[Span]:
    low, high = max(first[0], second[0]), min(first[1], second[1])
    return [(min(low, high), high)] if low <= high + _SLACK else []


def _overlap_on_circle(arc: Span, coverage: Span) -> list[Span]:
    if arc[1] < arc[0]:
        return []
    if arc[1] - arc[0] >= 360:
        return [coverage]
    if coverage[1] - coverage[0] >= 360:
        return [arc]
    turns = range(-720, 1080, 360)
    return [part for turn in turns for part in _overlap((arc[0] + turn, arc[1] + turn), coverage)]


def _half_circle(az: Span) -> tuple[float, float]:
    """The middle of the half circle that holds `az`, and +1 in front or -1 behind."""
    index = round((az[0] + az[1]) / 360)
    return 180.0 * index, -1.0 if index % 2 else 1.0


def _bound_u(box: Sector, u: Span) -> list[Sector]:
    """`box` cut where u turns back, and to the elevations at which it reaches `u`."""
    halves = [
        az for mid in range(-540, 900, 180) for az in _overlap(box.az, (mid - 90.0, mid + 90.0))
    ]
    pieces = []
    for az in [az for az in halves if az[1] > az[0]] or halves[:1]:
        least, most = sorted(np.sin(np.radians(az)))
        # cos(el) * most >= u[0] and cos(el) * least <= u[1], each as a bound on cos(el).
        low, high = 0.0, 1.0
        for slope, bound in (most, u[0]), (-least, -u[1]):
            if abs(slope) < _SLACK:
                high = high if bound <= _SLACK else -1.0
            elif slope > 0:
                low = max(low, bound / slope)
            else:
                high = min(high, bound / slope)
        if u[0] <= u[1] and low <= high:
            inner, outer = (float(np.degrees(np.arccos(cosine))) for cosine in (high, low))
            bands = [(-outer, outer)] if inner == 0 else [(-outer, -inner), (inner, outer)]
            pieces += [Sector(az, el, u) for band in bands for el in _overlap(band, box.el)]
    return pieces
