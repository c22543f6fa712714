"""A thread that does one piece of work at a time, and can say how long it has been at it."""

import gc
import sys
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")


class Worker:
    def __init__(self, name: str) -> None:
        self._thread = ThreadPoolExecutor(1, name)
        self._busy_since: float | None = None

    @property
    def busy_seconds(self) -> float:
        since = self._busy_since
        return 0 if since is None else time.monotonic() - since

    def submit(self, work: Callable[[], T]) -> Future[T]:
        # Counted from here, so that a long queue shows as one long turn would.
        submitted = time.monotonic()

        def timed() -> T:
            self._busy_since = submitted
            try:
                return work()
            finally:
                self._busy_since = None

        return self._thread.submit(timed)

    def close(self, drop_waiting: bool = False) -> None:
        self._thread.shutdown(cancel_futures=drop_waiting)


def favour_responsiveness() -> None:
    """Call once a program has started, so that its busy threads do not hold up its urgent ones."""
    # A write, or a repaint, gives up the interpreter many times, and waits this long for each.
    sys.setswitchinterval(0.0005)
    # What is loaded by now stays, and a full collection over it would hold up every thread.
    gc.freeze()
    # A repaint makes and drops a few thousand objects, which are not worth a collection.
    gc.set_threshold(5000)
