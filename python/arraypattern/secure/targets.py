"""Where each symbol should arrive at the intended receiver, as a fraction of sum|c|."""

import numpy as np

from ..units import Complexes, Flags, Floats
from .plan import Plan

_REACH_SLACK = 1e-5


def aim(plan: Plan, symbols: Complexes, first: Floats, second: Floats) -> tuple[Complexes, Flags]:
    """The targets of finite, non-zero symbols, and which of them had to be clipped.

    `first` and `second` are random, from 0 up to 1. This is the gain of Algorithm 19, the
    relaxed region of Algorithm 20, and their QAM forms (Zhang 2019, section 7.4.3.3).
    """
    symbols = symbols * plan.symbol_scale if plan.symbol_scale else symbols / np.abs(symbols)
    gain = plan.low + first * (plan.high - plan.low)
    targets = _outwards(plan, symbols, first, second) if plan.relaxed_edge else gain * symbols
    if plan.relaxed_order:
        # The turn keeps the margin that a symbol at the lowest gain has (7-53).
        sector = np.pi / plan.relaxed_order
        limit = sector - np.arcsin(np.minimum(plan.low * np.sin(sector) / gain, 1))
        targets = targets * np.exp(1j * (2 * second - 1) * limit)
    size = np.abs(targets)
    reachable = np.clip(size, plan.inner, 1)
    return targets * (reachable / size), np.abs(reachable - size) > _REACH_SLACK


def _outwards(plan: Plan, symbols: Complexes, first: Floats, second: Floats) -> Complexes:
    """The grid at the low gain, with its outer points moved outwards up to the high gain."""
    re = np.sign(symbols.real) * (np.abs(symbols.real) > 0.999 * plan.relaxed_edge.real)
    im = np.sign(symbols.imag) * (np.abs(symbols.imag) > 0.999 * plan.relaxed_edge.imag)
    slant = second * np.pi / 2
    way = np.where(re * im, re * np.cos(slant) + 1j * im * np.sin(slant), re + 1j * im)
    start = plan.low * symbols
    along = (start * way.conj()).real
    spare = np.maximum(plan.high**2 - np.abs(start) ** 2, 0)
    return start + way * first * (np.sqrt(along**2 + spare) - along)
