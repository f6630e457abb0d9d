"""The stream loops in plain numpy. They define the native blocks, and tests hold those to them."""

import numpy as np

from .units import Complexes


def combine(weights: Complexes, samples: Complexes) -> Complexes:
    """Receive: y = w^H x, from samples of shape (channels, time)."""
    return weights.conj() @ samples


def split(weights: Complexes, signal: Complexes) -> Complexes:
    """Transmit: element n gets conj(w_n) s. The result has the shape (channels, time)."""
    return np.outer(weights.conj(), signal)
