"""The figures of a pattern: beamwidth, directivity and grating lobes."""

import numpy as np

from ..arrays.array import Array
from ..arrays.measured import MeasuredArray
from ..units import Complexes, Flags, Floats
from .coverage import Direction
from .sectors import Sector

_MAX_QUADRATURE = 4e8  # steering values; some seconds of work


def half_power_width(array: Array, weights: Complexes, peak: Direction, axis: int) -> float | None:
    """Degrees between the half-power points, in azimuth (`axis` 0) or elevation (1).

    None if the pattern does not fall that far on both sides.
    """
    half = abs(array.response(weights, *peak)) ** 2 / 2
    step = min(array._lobe_widths[axis] / 64, 0.1)
    width = 0.0
    for sign in (-1, 1):
        for reach in (256 * step, 180):  # most beams end within the first stretch
            offsets = np.arange(0, min(reach, 180), step)
            az, el = (peak[n] + sign * offsets * (n == axis) for n in (0, 1))
            if isinstance(array, MeasuredArray):
                known = np.logical_and.accumulate(
                    Sector(array.az_span, array.el_span).contains(az, el)
                )
                az, el = az[known], el[known]
            power = np.abs(array.response(weights, az, el)) ** 2
            if (power < half).any():
                break
        else:
            return None
        first = int(np.argmax(power < half))
        width += step * (first - (half - power[first]) / (power[first - 1] - power[first]))
    return float(width)


def directivity_db(array: Array, weights: Complexes, towards: Direction) -> float | None:
    """Power towards one direction over its mean on the sphere, in dBi.

    None for a measured table, which does not span the sphere, and where the array is too
    wide to integrate.
    """
    mean = None if isinstance(array, MeasuredArray) else _mean_power(array, weights)
    if mean is None or mean <= 0:
        return None
    return float(10 * np.log10(abs(array.response(weights, *towards)) ** 2 / mean))


def is_grating(array: Array, beam: Direction, az: Floats, el: Floats) -> Flags:
    """Whether the array can barely tell each direction from the beam's, whatever its weights."""
    wanted, others = array.steering(*beam), array.steering(az, el)
    norms = np.linalg.norm(wanted) * np.linalg.norm(others, axis=-1)
    return np.abs(others @ wanted.conj()) > 0.9 * norms


def _mean_power(array: Array, weights: Complexes) -> float | None:
    if array._element.shape is None:
        from scipy.spatial.distance import cdist

        currents = weights * array._element.gain
        chunks = np.array_split(np.arange(len(array)), len(array) // 256 + 1)
        coupled = [
            np.sinc(2 * cdist(array.positions[chunk], array.positions)) @ currents
            for chunk in chunks
        ]
        return float(np.vdot(currents, np.concatenate(coupled)).real)
    from scipy.special import roots_legendre

    columns, rows = (int(max(720 / width, 120)) for width in array._lobe_widths)
    columns *= 2
    width = len(array) if array._lattice is None else sum(array._lattice.shape)
    if rows * columns * width > _MAX_QUADRATURE:
        return None
    sines, shares = roots_legendre(rows)
    az = (np.arange(columns) + 0.5) * 360 / columns
    power = np.abs(array.response(weights, az, np.degrees(np.arcsin(sines))[:, None])) ** 2
    return float(shares @ power.mean(axis=1) / 2)
