"""Threads share one interpreter, so advice stands aside while a write or a repaint is under way.

Otherwise each of their many short calls into Qt or the database would queue behind it.
"""

import threading
import time

_LONGEST_WAIT_SECONDS = 0.03
# After a wait, advice runs on for this share of it whoever asks, so it is never held up for good.
_SHARE_KEPT = 0.5


class RightOfWay:
    def __init__(self) -> None:
        self._holders: set[int] = set()
        self._released = threading.Condition()
        self._runs_until = 0.0

    def take(self) -> None:
        self._holders.add(threading.get_ident())

    def release(self) -> None:
        with self._released:
            self._holders.discard(threading.get_ident())
            self._released.notify_all()

    def give(self) -> None:
        """Wait a moment for any other thread that has taken it."""
        if self._is_clear() or (start := time.monotonic()) < self._runs_until:
            return
        with self._released:
            self._released.wait_for(self._is_clear, _LONGEST_WAIT_SECONDS)
        end = time.monotonic()
        self._runs_until = end + (end - start) * _SHARE_KEPT

    def _is_clear(self) -> bool:
        return not self._holders or self._holders == {threading.get_ident()}


RIGHT_OF_WAY = RightOfWay()
