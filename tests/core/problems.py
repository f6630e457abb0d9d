"""Seeded random design problems, and cvxpy's answer to them on a dense grid."""

import numpy as np

import arraypattern as ap


def steering(positions, az):
    """Written out here so that the oracle shares nothing with the package."""
    angle = np.radians(az)
    along = np.multiply.outer(np.cos(angle), positions[:, 0])
    return np.exp(2j * np.pi * (along + np.multiply.outer(np.sin(angle), positions[:, 1])))


def random_problem(seed):
    """A spec with explicit regions. It may be impossible."""
    rng = np.random.default_rng(seed)
    count = int(np.exp(rng.uniform(np.log(4), np.log(65))))
    kind = ["line", "ring", "irregular"][seed % 3]
    if kind == "ring":
        array, edge = ap.uca(count, spacing=rng.uniform(0.35, 0.5)), 180
    elif kind == "line":
        array, edge = ap.ula(count, rng.uniform(0.4, 0.55)), 90
    else:
        array, edge = ap.Array(np.cumsum(rng.uniform(0.3, 0.65, count))), 90
    beam = rng.uniform(-40, 40)
    aperture = np.ptp(array.positions[:, 1])
    half = np.degrees(rng.uniform(1.2, 2.2) / aperture / np.cos(np.radians(beam)))
    level = rng.uniform(-18, -8) if kind == "ring" else rng.uniform(-32, -14)
    sides = [az for az in ([-edge, beam - half], [beam + half, edge]) if az[0] < az[1]]
    regions = [{"az": az, "max_db": level} for az in sides]
    points = []
    if sides:
        start = rng.uniform(*sides[-1])
        notch = [start, min(start + rng.uniform(2, 12), sides[-1][1])]
        regions.append({"az": notch, "max_db": level - rng.uniform(8, 25)})
        points = [{"az": rng.uniform(*sides[0])} for _ in range(rng.integers(0, 2 + (count > 8)))]
    return {"array": array, "beam": {"az": beam}, "mask": {"regions": regions}, "points": points}


def sampled_limits(spec, step):
    """Azimuths and their ceilings in dB, region ends and nulls included."""
    az, ceiling = [[p["az"] for p in spec["points"]]], [[-50.0] * len(spec["points"])]
    for region in spec["mask"]["regions"]:
        az.append(np.linspace(*region["az"], int(np.ptp(region["az"]) / step) + 8))
        ceiling.append(np.full(len(az[-1]), region["max_db"]))
    return np.concatenate(az), np.concatenate(ceiling)


def worst_excess_db(spec, weights):
    az, ceiling = sampled_limits(spec, 0.01)
    response = steering(spec["array"].positions, az) @ weights.conj()
    return np.max(20 * np.log10(np.abs(response) + 1e-30) - ceiling, initial=-np.inf)


def optimum(spec, *, closest=False):
    """The highest gain in dB, or None if there is none. With `closest`, the least excess."""
    import cvxpy as cp

    positions = spec["array"].positions
    az, ceiling = sampled_limits(spec, min(3 / np.ptp(positions[:, 1]), 0.5))
    rows = steering(positions, az) / 10 ** (ceiling[:, None] / 20)
    x, excess = cp.Variable(len(positions), complex=True), cp.Variable()
    constraints = [steering(positions, spec["beam"]["az"]) @ x == 1]
    if az.size:
        constraints.append(cp.abs(rows @ x) <= (excess if closest else 1))
    problem = cp.Problem(cp.Minimize(excess if closest else cp.norm(x)), constraints)
    try:
        problem.solve(solver=cp.CLARABEL)
    except cp.SolverError:
        return None
    if problem.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
        return None
    return 20 * np.log10(problem.value) * (1 if closest else -1)
