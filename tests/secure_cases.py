"""Inputs that the tests of secure modulation share."""

import numpy as np

from arraypattern.secure.constellations import Constellation

# Zhang 2019, Table 7-1. It lists h, and the channel is its conjugate.
_SIZES = [0.6928, 1.8808, 1.9896, 0.6173, 1.1198, 0.3202, 1.1921, 1.3517, 0.4221, 0.6968]
_SIZES += [1.7020, 1.8871, 2.2073, 0.7611, 1.8750, 1.3125, 1.6447, 1.0155, 1.0307, 1.4003]
_PHASES = [0.5258, 4.2005, 2.9017, 0.1126, 0.9779, 0.3919, 1.9526, 5.0372, 3.7346, 0.3450]
_PHASES += [0.9018, 4.9358, 3.5416, 3.2271, 0.9515, 5.5432, 2.9199, 3.0950, 1.0637, 5.7674]
TABLE_7_1 = _SIZES * np.exp(-1j * np.array(_PHASES))


def symbols_of(name, count, seed=0):
    return np.random.default_rng(seed).choice(Constellation(name).points, count)
