"""Keeping BLAS to one thread, since its pool slows small solves and competes with streams."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

_lock = threading.Lock()
_users: list[Any] = []  # the limit is process-wide, so only the last to leave may lift it


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit BLAS while inside. Safe to nest, and to use from several threads."""
    controller = _controller()
    if controller is None:
        yield
        return
    with _lock:
        _users.append(_users[0] if _users else controller.limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _lock:
            limit = _users.pop()
            if not _users:
                limit.restore_original_limits()


@cache
def _controller() -> Any:
    import scipy.linalg  # noqa: F401  (loads scipy's own BLAS, so that it is found)

    try:
        from threadpoolctl import ThreadpoolController
    except ImportError:  # as after a CMake install; solves are then only slower
        return None
    return ThreadpoolController()
