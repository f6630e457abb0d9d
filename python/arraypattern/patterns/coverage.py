"""The directions that count, in design and in direction finding alike."""

from dataclasses import replace

import numpy as np

from .. import fields
from ..arrays.array import Array
from ..arrays.geometry import is_flat, line_axis
from ..arrays.measured import MeasuredArray
from ..errors import InputError
from ..units import wrap_degrees
from .sectors import Sector, read_sector

Direction = tuple[float, float]


def read_coverage(spec: object, array: Array, beam: Direction | None = None) -> Sector:
    """The `coverage` key. An angle that is left out keeps the array's default."""
    coverage = _default(array, beam)
    if spec is not None:
        given = fields.mapping(spec, "coverage", ("az", "el"))
        sector = read_sector(given, "coverage")
        coverage = replace(coverage, **{angle: getattr(sector, angle) for angle in given})
    if isinstance(array, MeasuredArray):
        try:
            array.steering(np.linspace(*coverage.az, 361)[:, None], coverage.el)
        except InputError as error:
            raise InputError(f"coverage: {error}; narrow it") from None
    return coverage


def describe(coverage: Sector) -> str:
    """A coverage in words, for errors."""
    spans = {"az": coverage.az, "el": coverage.el}
    return ", ".join(
        f"{name} {low:g}" + (f" to {high:g}" if high > low else "")
        for name, (low, high) in spans.items()
    )


def _default(array: Array, beam: Direction | None) -> Sector:
    if isinstance(array, MeasuredArray):
        return Sector(array.az_span, array.el_span)
    az, el = beam or (0.0, 0.0)
    axis = line_axis(array.positions)
    if axis is not None and abs(axis[2]) > 1 - 1e-6:
        return Sector(az=(az, az))
    if not is_flat(array.positions, 2):
        return Sector(az=(-90.0, 90.0))
    if abs(el) == 90:  # the circle at the beam's elevation would be a single point
        return Sector(el=(min(el, 0.0), max(el, 0.0)))
    if axis is None:
        return Sector(el=(el, el))
    # A line cannot tell its two sides apart, so only the beam's side counts.
    broadside = 90 - round(180 - np.degrees(np.arctan2(axis[1], axis[0])), 6) % 180
    if abs(wrap_degrees(az - broadside)) > 90:
        broadside = wrap_degrees(broadside + 180)
    return Sector((float(broadside - 90), float(broadside + 90)), (el, el))
