"""The steps that every simulated block shares."""

from collections.abc import Sequence

import numpy as np

from .. import fields
from ..units import Complexes, Floats, from_db
from .noise import complex_noise


def noise_levels(noise_db: object, count: int) -> Floats:
    """The noise amplitude of each output; None is no noise."""
    if noise_db is None:
        return np.zeros(count, dtype=np.float32)
    return from_db(fields.numbers(noise_db, "noise_db", count, -300, 300)).astype(np.float32)


def mix(
    matrix: Complexes,
    signals: Sequence[Complexes],
    noise: Floats,
    generators: Sequence[np.random.Generator],
    outputs: Sequence[Complexes],
) -> None:
    """Outputs = matrix @ signals + noise, in an order that no buffer size can change."""
    length = len(outputs[0])
    with np.errstate(all="ignore"):  # non-finite input passes through, as in stock blocks
        for output, gains, level, generator in zip(outputs, matrix, noise, generators, strict=True):
            output[:] = level * complex_noise(generator, length) if level else 0
            for signal, gain in zip(signals, gains, strict=True):
                output += gain * signal[:length]
