"""What the centre needs from storage."""

from collections.abc import Sequence
from datetime import datetime
from typing import Protocol, TypeVar

from assistant.centre.events import Event
from assistant.centre.record import Record

R = TypeVar("R", bound=Record)


class Store(Protocol):
    """The event log, and an index of the latest version of each record in it."""

    def append(self, events: Sequence[Event]) -> None:
        """Store all of the events durably, or none of them."""

    def last_event(self) -> int: ...

    def active(self) -> list[Record]:
        """The records that belong on the board."""

    def record(self, kind: type[R], id: str) -> R | None: ...

    def records(
        self, kind: type[R], since: datetime | None = None, lookup: str | None = None
    ) -> list[R]:
        """Oldest first."""

    def events(
        self, subject: str | None = None, kind: str | None = None, since: datetime | None = None
    ) -> list[Event]:
        """Oldest first."""

    def close(self) -> None: ...
