"""Accurate array response control (Zhang 2019, section 2.2)."""

import numpy as np
from numpy.linalg import norm

from ..patterns.goal import Goal
from ..patterns.verify import SIDELOBES, Findings
from ..units import Complexes, from_db
from .loop import SETTLED_DB, Outcome, iterate


def a2rc(goal: Goal, start: Complexes) -> Outcome:
    """Synthesis by repeated single-point control."""
    return iterate(goal, A2rc(goal), start)


def a2rc_factor(weights: Complexes, beam: Complexes, point: Complexes, level: float) -> complex:
    """The smallest mu for which w + mu a has the amplitude `level` at a, relative to the beam.

    All such mu lie on a circle. Its radius is taken in factored form, since the plain
    determinant cancels at deep levels.
    """
    at_point, at_beam = np.vdot(weights, point), np.vdot(weights, beam)
    power, overlap = np.vdot(point, point).real, np.vdot(point, beam)
    centre = at_point * power - level**2 * at_beam * np.conj(overlap)
    error = abs(at_point) ** 2 - abs(level * at_beam) ** 2
    reach = abs(centre) + level * abs(power * at_beam - at_point * overlap)
    if error == 0:
        return 0j
    # On an exact null the circle is centred on 0 and any phase does; angle(0) picks one.
    return complex(-np.exp(-1j * np.angle(centre)) * error / reach)


class A2rc:
    """Moves the worst direction exactly onto its limit, one direction a step."""

    def __init__(self, goal: Goal, max_steps: int = 3000) -> None:
        self._goal = goal
        self.patience = 100 + 4 * min(len(goal.array), 100)
        self.max_steps = min(6 * self.patience, max_steps)
        self._nulls = [
            source
            for source, point in enumerate(goal.points, start=SIDELOBES + 1)
            if point.level_db is None
        ]

    def step(self, findings: Findings) -> Complexes | None:
        """Correct the worst direction that can be corrected."""
        beam = self._goal.beam_steering
        for index in np.argsort(-findings.excess_db):
            if findings.excess_db[index] <= SETTLED_DB:
                break
            check = findings.checks[index]
            point = self._goal.array.steering(check["az"], check["el"])
            # A direction that aliases the beam, or that no element sees, keeps its level.
            if abs(np.vdot(point, beam)) >= (1 - 1e-6) * norm(point) * norm(beam):
                continue
            level = 0.0 if check["source"] in self._nulls else float(from_db(check["limit_db"]))
            stepped = findings.weights + a2rc_factor(findings.weights, beam, point, level) * point
            if abs(np.vdot(stepped, beam)) > 1e-9:
                return stepped
        return None
