"""Timing a candidate against its baseline in the same run."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Timed = Callable[[], float]  # does the work once and returns its seconds


@dataclass(frozen=True)
class Row:
    """One line of the table."""

    work: str
    baseline: str
    ratio: float  # above 1, the candidate is faster
    detail: str


def compare(candidate: Timed, baseline: Timed, runs: int) -> tuple[float, float]:
    """The median ratio of interleaved runs, and the candidate's median seconds."""
    pairs = [(candidate(), baseline()) for _ in range(runs)]
    return (
        statistics.median(theirs / ours for ours, theirs in pairs),
        statistics.median(ours for ours, _ in pairs),
    )


def seconds(action: Callable[[], Any]) -> float:
    """How long one call takes."""
    start = time.perf_counter()
    action()
    return time.perf_counter() - start
