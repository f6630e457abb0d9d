"""Keeping errors out of the scheduler and out of Qt.

An exception in a Python handler hangs a flowgraph, and one in a Qt callback ends the
program. So handlers and setters log the error and leave the last good state.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from arraypattern import InputError


@contextmanager
def logged(block: Any, outcome: str) -> Iterator[None]:
    """Log any error to the block's logger, after `outcome`, such as "command ignored"."""
    try:
        yield
    except InputError as error:
        block.logger.error(f"{outcome}: {error}")
    except Exception as error:
        block.logger.error(f"{outcome}: {type(error).__name__}: {error}")
