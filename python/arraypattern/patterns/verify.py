"""Holding a pattern against its goal, between grid points and at the ends of regions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..units import Complexes, Floats, from_db, to_db
from .goal import NULL_DB, Goal, Limit
from .grid import Grid, power_of, summits
from .lobes import NEAR, Lobes

MET_DB = 0.1  # a goal is met if it is nowhere missed by more than this

# One row for each direction where a limit is closest to being broken. `source` numbers
# `Verifier.names`; `side` is +1 for a ceiling and -1 for a floor.
CHECK = np.dtype(
    [("az", float), ("el", float), ("limit_db", float), ("side", int), ("source", int)]
)
SIDELOBES = 0  # the source of checks outside the first minima; points come next


@dataclass(frozen=True)
class Findings:
    """How one set of weights stands against the goal."""

    weights: Complexes  # with w^H a(beam) = 1
    checks: np.ndarray  # of CHECK
    level_db: Floats  # at each check
    lobes: Lobes | None  # only where the goal has a sidelobe level

    @cached_property
    def excess_db(self) -> Floats:
        """By how much each check is missed; negative where there is room."""
        return self.checks["side"] * (self.level_db - self.checks["limit_db"])

    @property
    def worst_db(self) -> float:
        """The largest excess, or 0 if the goal has no limits."""
        return float(self.excess_db.max()) if self.checks.size else 0.0

    @property
    def sidelobe_db(self) -> float:
        """The highest level outside the first minima, where the goal limits that."""
        return float(self.level_db[self.checks["source"] == SIDELOBES].max(initial=-np.inf))

    @property
    def gain_db(self) -> float:
        """The white-noise gain |w^H a(beam)|^2 / ||w||^2."""
        return -float(to_db(np.linalg.norm(self.weights)))


class Verifier:
    """Finds every local worst case of a goal. Its grids are kept for repeated use."""

    def __init__(self, goal: Goal, *, fine: bool) -> None:
        self.goal = goal
        self._fine = fine
        self.names = ["mask.sidelobe_db", *(f"points[{n}]" for n in range(len(goal.points)))]
        self._regions: list[tuple[int, Limit, Grid]] = []
        for limit in goal.limits:
            grids = [Grid(goal.array, sector, fine=fine) for sector in limit.sectors]
            self._regions += [(len(self.names), limit, grid) for grid in grids]
            self.names.append(limit.name)
        rows = []
        for source, point in enumerate(goal.points, start=SIDELOBES + 1):
            level, sides = (NULL_DB, [1]) if point.level_db is None else (point.level_db, [1, -1])
            rows += [(point.az, point.el, level, side, source) for side in sides]
        self._points = np.array(rows, dtype=CHECK)

    def __call__(self, weights: Complexes) -> Findings:
        """Check weights of any scale."""
        goal = self.goal
        weights = goal.normalise(weights)
        found, lobes = [self._points], None
        if goal.sidelobe_db is not None:
            lobes = self.lobes(weights)
            peaks = lobes.sidelobes(above=float(from_db(goal.sidelobe_db)) ** 2)
            found.append(_checks(peaks, goal.sidelobe_db, +1, SIDELOBES))
        for source, limit, grid in self._regions:
            extremes = self._extremes(weights, limit, grid)
            found.append(_checks(extremes, limit.level_db, limit.side, source))
        checks = np.concatenate(found)
        levels = to_db(goal.array._sampler(checks["az"], checks["el"])(weights))
        return Findings(weights, checks, levels, lobes)

    def lobes(self, weights: Complexes) -> Lobes:
        """The lobes of a pattern over the whole coverage."""
        return Lobes(self.goal.array, self._coverage, weights, self.goal.anchors)

    @cached_property
    def _coverage(self) -> Grid:
        return Grid(self.goal.array, self.goal.coverage, fine=self._fine)

    def _extremes(self, weights: Complexes, limit: Limit, grid: Grid) -> tuple[Floats, Floats]:
        power = grid.power(weights)
        nodes = summits(grid.uphill(limit.side * power))
        if limit.side > 0:  # a dip, unlike a peak, can be far deeper than its samples
            sampled = power.ravel()[nodes]
            nodes = nodes[sampled >= NEAR * min(from_db(limit.level_db) ** 2, sampled.max())]
        height = power_of(self.goal.array, weights, limit.side)
        return grid.directions(grid.climb(height, grid.places(nodes)))


def _checks(at: tuple[Floats, Floats], limit_db: float, side: int, source: int) -> np.ndarray:
    checks = np.empty(len(at[0]), dtype=CHECK)
    checks["az"], checks["el"] = at
    checks["limit_db"], checks["side"], checks["source"] = limit_db, side, source
    return checks
