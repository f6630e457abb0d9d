"""The grid of a polar plot."""

import numpy as np

from ..units import Floats, wrap_degrees


def spokes(span: tuple[float, float]) -> list[tuple[float, str]]:
    """Round angles within a span, and their labels."""
    angles = np.arange(30 * np.ceil(span[0] / 30 - 1e-6), min(span[1], span[0] + 359) + 1e-3, 30)
    return [(angle, f"{wrap_degrees(angle):g}\N{DEGREE SIGN}") for angle in angles]


def rings(floor_db: float) -> Floats:
    """Round levels from 0 down."""
    return np.arange(0.0, floor_db, -10 * max(round(-floor_db / 50), 1))
