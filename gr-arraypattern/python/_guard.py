"""Keeping errors out of the scheduler and out of Qt.

An exception in a Python handler hangs a flowgraph, and one in a Qt callback ends the
program. So handlers and setters log the error and leave the last good state.
"""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from arraypattern import InputError

_QUIET_S = 60.0


@contextmanager
def logged(block: Any, outcome: str) -> Iterator[None]:
    """Log any error to the block's logger, after `outcome`, such as "command ignored"."""
    try:
        yield
    except InputError as error:
        block.logger.error(f"{outcome}: {error}")
    except Exception as error:
        block.logger.error(f"{outcome}: {type(error).__name__}: {error}")


class Notices:
    """Logs a warning when it arises, and not again until it has been away for a while."""

    def __init__(self, logger: Any) -> None:
        self._logger = logger
        self._last_seen: dict[str, float] = {}

    def warn(self, warnings: Mapping[str, str]) -> None:
        """`warnings` holds a text for each kind that applies now."""
        now = time.monotonic()
        self._last_seen = {k: seen for k, seen in self._last_seen.items() if now - seen < _QUIET_S}
        for kind, text in warnings.items():
            if kind not in self._last_seen:
                self._logger.warn(text)
            self._last_seen[kind] = now
