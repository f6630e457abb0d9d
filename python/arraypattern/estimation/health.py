"""Finding dead channels."""

import numpy as np

from ..arrays.array import Array
from ..arrays.measured import MeasuredArray
from ..units import Complexes, Flags
from .covariance import diagonal

_FAINT = 1e-4  # of the typical channel's power


def dead_channels(
    array: Array, covariances: Complexes, snapshots: float, *, fades: bool = False
) -> Flags:
    """For each covariance, the channels that are silent, or that alone share no signal.

    Directional elements, and any where coherent sources cause `fades`, can be dark and still
    sound. Of those, only a channel with no power at all counts as dead.
    """
    powers = diagonal(covariances)
    dead = powers <= 0
    if fades or array._element.shape is not None:
        return dead
    # The upper middle, so that half the channels may be dead.
    middle = len(array) // 2
    if not isinstance(array, MeasuredArray):
        levels = powers / array._element.gain**2
        dead |= levels < _FAINT * np.sort(levels, axis=1)[:, middle, None]
    scale = 1 / np.where(dead, np.inf, powers)
    parts = np.square(covariances.view(float))
    shared = (parts @ scale.repeat(2, axis=1)[:, :, None])[:, :, 0] * scale - 1
    coherence = shared / max(len(array) - 1, 1)  # 1 / snapshots by chance
    chance = (1 + 8 / np.sqrt(len(array))) / snapshots
    typical = np.sort(coherence, axis=1)[:, middle, None]
    return dead | ((coherence < chance) & (typical > min(20 * chance, 0.3)) & (chance < 0.1))
