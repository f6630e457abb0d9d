"""The shortest z for which every entry of r = offsets + rows @ z lies in the unit disc.

Each constraint has a price, which is the power of a virtual interferer. For given prices
the best z is an MVDR solve, and Newton's method finds the best prices (the dual problem).

So that there always is an answer, the discs' radius is sqrt(1 + GIVE * sum of prices).
That is 1 for any sensible design, and grows only where prices run away.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from ..units import Complexes, Flags, Floats

GIVE = 1e-7
MAX_RADIUS = 1.15  # beyond this the caller should widen its discs, to keep prices in scale

_TOLERANCE = 1e-4
_MAX_NEWTON_STEPS = 60


@dataclass(frozen=True)
class Solution:
    """`solved` is false if the search stalled or the radius passed `MAX_RADIUS`."""

    z: Complexes
    prices: Floats
    radius: float
    solved: bool


@dataclass(frozen=True)
class _Trial:
    prices: Floats
    factor: Complexes  # upper triangular, of I + rows^H diag(prices) rows
    z: Complexes
    r: Complexes
    radius: float
    dual: float


def solve(rows: Complexes, offsets: Complexes, prices: Floats) -> Solution:
    """Search from the given prices."""
    basis = None
    if len(rows) < rows.shape[1]:  # z lies in the span of the rows
        basis, triangle = scipy.linalg.qr(rows.conj().T, mode="economic", check_finite=False)
        rows = triangle.conj().T
    trial, solved = _try(rows, offsets, prices), False
    for _ in range(_MAX_NEWTON_STEPS):
        error = np.abs(trial.r) / trial.radius - 1
        solved = np.where(trial.prices > 0, np.abs(error), error).max() < _TOLERANCE
        better = None if solved else _newton_step(rows, offsets, trial)
        if better is None:
            break
        trial = better
        if trial.radius > MAX_RADIUS:
            break
    radius = trial.radius
    if radius > MAX_RADIUS:  # the entries themselves show how far there is still to go
        radius = max(radius, float(np.average(np.abs(trial.r), weights=trial.prices)))
    return Solution(trial.z if basis is None else basis @ trial.z, trial.prices, radius, solved)


def _try(rows: Complexes, offsets: Complexes, prices: Floats) -> _Trial:
    size, priced = rows.shape[1], prices > 0
    scale = np.sqrt(prices[priced])
    weighted, target = scale[:, None] * rows[priced], -scale * offsets[priced]
    if np.linalg.norm(weighted) < 1e4:
        gram = weighted.conj().T @ weighted + np.eye(size)
        factor = scipy.linalg.cholesky(gram, check_finite=False)
        z = scipy.linalg.cho_solve((factor, False), weighted.conj().T @ target, check_finite=False)
    else:  # deep levels: the normal equations would lose them
        stacked = np.block([[weighted, target[:, None]], [np.eye(size, size + 1)]])
        triangle = scipy.linalg.qr(stacked, mode="r", check_finite=False)[0][:size]
        factor = triangle[:, :size]
        z = scipy.linalg.solve_triangular(factor, triangle[:, size], check_finite=False)
    r, total = offsets + rows @ z, prices.sum()
    dual = np.vdot(z, z).real + prices @ (np.abs(r) ** 2 - 1) - GIVE * total**2 / 2
    return _Trial(prices, factor, z, r, float(np.sqrt(1 + GIVE * total)), float(dual))


def _newton_step(rows: Complexes, offsets: Complexes, trial: _Trial) -> _Trial | None:
    size, radius = np.abs(trial.r), trial.radius
    gradient = size**2 - radius**2
    # The true Hessian has |r| in place of this length. It would raise a price by half each
    # step; this one is exact for a lone constraint, and the same at the solution.
    lengths = np.sqrt(radius * (size + radius) / 2)
    turned = rows.conj().T * (lengths * np.exp(1j * np.angle(trial.r)))
    whitened = scipy.linalg.solve_triangular(trial.factor, turned, trans="C", check_finite=False)
    parts = np.concatenate([whitened.real, whitened.imag])
    curvature = 2 * parts.T @ parts + GIVE
    scale = 1 / np.sqrt(np.diag(curvature))
    curvature = curvature * scale * scale[:, None] + 1e-11 * np.eye(len(scale))
    pull = gradient * scale + curvature @ (trial.prices / scale)
    goal = scale * _nonnegative_minimum(curvature, pull, (trial.prices > 0) | (gradient > 0))
    step = goal - trial.prices
    for share in 0.4 ** np.arange(20):
        candidate = _try(rows, offsets, np.maximum(trial.prices + share * step, 0))
        rounding = 1e-13 * (abs(trial.dual) + trial.prices.sum())
        if candidate.dual > trial.dual + 1e-3 * share * (gradient @ step) - rounding:
            return candidate
    return None


def _nonnegative_minimum(curvature: Floats, pull: Floats, free: Flags) -> Floats:
    """The x >= 0 that minimises x^T curvature x / 2 - pull^T x, from a guess at its support.

    An active-set method. scipy's nnls would start from nothing and add one entry at a time.
    """
    best, lowest, at_once = np.zeros(len(pull)), 0.0, True
    for _ in range(10 * len(pull) + 20):
        x = _minimum_on(free, curvature, pull)
        position = best
        while (x < 0).any():
            if at_once:
                free = x > 0
            else:  # go only as far as the first entry that reaches zero: slow, but sure
                shares = np.where(x < 0, position / np.where(x < 0, position - x, 1), np.inf)
                position = np.maximum(position + shares.min() * (x - position), 0)
                free = free & (shares > shares.min())
            x = _minimum_on(free, curvature, pull)
        value = float(-pull @ x / 2)
        if value < lowest:
            best, lowest = x, value
        elif at_once:
            at_once = False
        else:
            break
        wanted = (best == 0) & (pull - curvature @ best > 1e-10 * np.abs(pull).max())
        if not wanted.any():
            break
        free = (best > 0) | wanted
    return best


def _minimum_on(free: Flags, curvature: Floats, pull: Floats) -> Floats:
    x = np.zeros(len(pull))
    if free.any():
        x[free] = scipy.linalg.lapack.dposv(curvature[free][:, free], pull[free])[1]
    return x
