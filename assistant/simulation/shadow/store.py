"""Storage for a shadow run, which nobody audits or restarts."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import cast

from assistant.domain.cases import Case
from assistant.domain.events import Event
from assistant.domain.mirror.journals import Step
from assistant.domain.record import Record
from assistant.storage.sqlite import SqliteStore
from assistant.storage.store import R


class MemoryStore(SqliteStore):
    """Keeps no log, and the latest version of each record as it is, without encoding it."""

    def __init__(self) -> None:
        super().__init__()
        self.index = None
        self._latest: dict[tuple[type[Record], str], Record] = {}
        self._steps: dict[str, list[Step]] = defaultdict(list)

    def append(self, events: Sequence[Event], private: Sequence[Record] = ()) -> None:
        for record in (*(record for event in events for record in event.records), *private):
            if isinstance(record, Step):
                self._add(record)
            else:
                self._latest[type(record), record.id] = record
            # A caller's earlier calls are searched for, and that takes the database.
            if isinstance(record, Case) and record.call.caller:
                self.rewrite_record(record, is_erased=False)

    def record(self, kind: type[R], id: str) -> R | None:
        return cast(R | None, self._latest.get((kind, id)))

    def records_from(self, kind: type[R], lookup: str, moment: datetime) -> list[R]:
        assert kind is Step
        steps = self._steps[lookup]
        start = bisect_left(steps, moment, key=lambda step: step.at)
        return cast(list[R], steps[max(0, start - 1) :])

    def _add(self, step: Step) -> None:
        """Updates come in time order, so only a unit's last two steps are read again."""
        earlier = [each for each in self._steps[step.unit] if each.at < step.at]
        self._steps[step.unit] = [*earlier[-1:], step]
