"""Seeded noise that does not depend on how it is cut into buffers."""

import numpy as np

from .. import fields
from ..units import Complexes


def generators(seed: object, count: int) -> list[np.random.Generator]:
    """Independent generators from one seed; None is random."""
    return [
        np.random.default_rng(s) for s in np.random.SeedSequence(fields.seed(seed)).spawn(count)
    ]


def complex_noise(generator: np.random.Generator, *shape: int) -> Complexes:
    """Circular Gaussian noise of unit power, in single precision. Put time first in `shape`."""
    parts = generator.standard_normal((*shape, 2), dtype=np.float32)
    parts *= np.float32(np.sqrt(0.5))
    return parts.view(np.complex64)[..., 0]
