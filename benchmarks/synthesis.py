"""`auto` against cvxpy on a grid."""

from collections.abc import Iterator

import numpy as np

import arraypattern
from timing import Row, compare, seconds

_ARRAY = arraypattern.ula(100)
_BEAM = 20.0
_REGIONS = [((-90.0, 18.0), -30), ((22.0, 90.0), -30), ((40.0, 60.0), -45)]


def rows(runs: int) -> Iterator[Row]:
    """A 100-element line with a notch, verification and report included."""
    if abs(_auto() - _cvxpy()) > 0.1:
        raise AssertionError("the two gains differ by more than 0.1 dB")
    ratio, taken = compare(lambda: seconds(_auto), lambda: seconds(_cvxpy), min(runs, 3))
    yield Row("auto, 100 elements", "cvxpy, 0.1 degree grid", ratio, f"{1e3 * taken:.0f} ms")


def _auto() -> float:
    regions = [{"az": az, "max_db": level} for az, level in _REGIONS]
    return arraypattern.synthesize(_ARRAY, _BEAM, {"regions": regions}).report[
        "white_noise_gain_db"
    ]


def _cvxpy() -> float:
    import cvxpy as cp

    az = np.round(np.linspace(-90, 90, 1801), 1)
    ceiling = np.full(az.shape, np.inf)
    for (low, high), level in _REGIONS:
        ceiling[(az >= low) & (az <= high)] = 10 ** (level / 20)
    masked, x = np.isfinite(ceiling), cp.Variable(len(_ARRAY), complex=True)
    constraints = [
        _ARRAY.steering(_BEAM) @ x == 1,
        cp.abs(_ARRAY.steering(az[masked]) @ x) <= ceiling[masked],
    ]
    problem = cp.Problem(cp.Minimize(cp.norm(x)), constraints)
    return -20 * np.log10(problem.solve(solver=cp.CLARABEL))
