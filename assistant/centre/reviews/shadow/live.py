"""Comparing a following centre's assignments as they come, off the writer's thread."""

import threading
from collections import deque
from contextlib import suppress
from functools import partial

from assistant.advice.advisor import Advisor
from assistant.centre.centre import Centre
from assistant.centre.reviews.shadow.judging import Assignment, compare
from assistant.centre.worker import Worker
from assistant.domain.comparisons import Comparison
from assistant.errors import StorageError
from assistant.faults import log_fault

# Each holds a board. Any beyond these stay on record as not worked out.
_MOST_WAITING = 5000


class LiveComparison:
    """An assignment is stored as pending with its update. This replaces that with the result."""

    def __init__(self, centre: Centre) -> None:
        self._centre = centre
        self._unsaved: deque[Comparison] = deque()
        self._worker = Worker("comparison")
        self._room = threading.Semaphore(_MOST_WAITING)

    def take(self, assignment: Assignment) -> None:
        if self._room.acquire(blocking=False):
            # The worker refuses once it is closed, while the writer finishes its last updates.
            with suppress(RuntimeError):
                self._worker.submit(partial(self._compare, assignment, self._centre.advisor))

    def save(self, centre: Centre) -> None:
        """For whoever writes to the centre. The results so far share one wait for the disk.

        Those that cannot be stored wait for the next turn.
        """
        if results := [self._unsaved.popleft() for _ in range(len(self._unsaved))]:
            try:
                centre.store.append([], results)
            except StorageError:
                self._unsaved.extendleft(reversed(results))
                raise

    def close(self) -> None:
        self._worker.close(drop_waiting=True)

    def _compare(self, assignment: Assignment, advisor: Advisor) -> None:
        try:
            self._unsaved.append(compare(assignment, advisor))
        except Exception as error:
            log_fault(error)
        finally:
            self._room.release()
