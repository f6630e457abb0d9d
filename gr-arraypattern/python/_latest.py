"""A thread that works on the newest job and skips those that it was too slow for."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

Job = TypeVar("Job")


class Latest(Generic[Job]):
    """Runs `work` off the caller's thread. The thread lives only while there are jobs."""

    def __init__(self, work: Callable[[Job], None]) -> None:
        """`work` must not raise."""
        self._work = work
        self._changed = threading.Condition()
        self._waiting: list[Job] = []  # none or one
        self._busy = False

    @property
    def has_newer(self) -> bool:
        """Whether another job waits behind the present one."""
        return bool(self._waiting)

    def submit(self, job: Job) -> None:
        """Replace the waiting job, if any."""
        with self._changed:
            self._waiting = [job]
            if not self._busy:
                self._busy = True
                threading.Thread(target=self._run, name="arraypattern", daemon=True).start()

    def cancel(self) -> None:
        """Drop the waiting job."""
        with self._changed:
            self._waiting = []

    def wait(self, timeout: float | None = None) -> None:
        """Block until all jobs are done."""
        with self._changed:
            self._changed.wait_for(lambda: not self._busy, timeout)

    def _run(self) -> None:
        while True:
            with self._changed:
                if not self._waiting:
                    self._busy = False
                    self._changed.notify_all()
                    return
                job = self._waiting.pop()
            self._work(job)
