"""What the centre needs from storage."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple, Protocol, TypeVar

from assistant.domain.cases import Case
from assistant.domain.events import Event
from assistant.domain.record import Record

R = TypeVar("R", bound=Record)


class Numbered(Protocol):
    @property
    def number(self) -> int: ...


E = TypeVar("E", bound=Numbered)


class Sought(NamedTuple):
    """Cases with all of the text's words, which the unit went to, opened in the period."""

    text: str = ""
    unit: str = ""
    since: datetime | None = None
    until: datetime | None = None


class Store(Protocol):
    """The event log, and an index of the latest version of each record in it."""

    def append(self, events: Sequence[Event], private: Sequence[Record] = ()) -> None:
        """Store all of it durably, or none. Fails if an event's number is already taken."""

    def last_event(self) -> int: ...

    def active(self) -> list[Record]:
        """The records that belong on the board."""

    def record(self, kind: type[R], id: str) -> R | None: ...

    def records(
        self, kind: type[R], since: datetime | None = None, lookup: str | None = None
    ) -> list[R]:
        """Oldest first."""

    def events(
        self,
        subject: str | None = None,
        kind: str | None = None,
        since: datetime | None = None,
        after: int | None = None,
        request: str | None = None,
    ) -> list[Event]:
        """Oldest first."""

    def records_between(self, kind: type[R], since: datetime, until: datetime) -> list[R]:
        """Oldest first. `until` itself is left out."""

    def record_before(self, kind: type[R], moment: datetime, lookup: str | None = None) -> R | None:
        """The last that is dated before the moment."""

    def records_from(self, kind: type[R], lookup: str, moment: datetime) -> list[R]:
        """Oldest first, starting with the last that is dated before the moment."""

    def events_between(
        self, kinds: Sequence[str], since: datetime, until: datetime | None = None
    ) -> list[Event]:
        """Oldest first. `until` itself is left out."""

    def outlines_between(self, outline: type[E], since: datetime, until: datetime) -> list[E]:
        """Events of every kind, oldest first, with only the fields that `outline` has."""

    def date_after(self, kind: type[Record], since: datetime, count: int) -> datetime | None:
        """The date of the record that follows this many later ones, if there is one."""

    def event_before(self, subject: str, moment: datetime) -> Event | None:
        """The last that was filed under the subject."""

    def search(self, text: str, first: int, last: int, most: int) -> list[Event]:
        """Of the events numbered `first` to `last`, those that mention the text. Newest first."""

    def find_cases(self, sought: Sought, most: int) -> list[Case]:
        """Newest first, after any case whose number is the whole text."""

    def build_index(self) -> bool:
        """Make a batch of older cases findable. True once they all are."""

    def erase(self, kind: type[Record], before: datetime) -> int:
        """Make a batch of old records forget, in the log too. Returns how many had anything to."""

    def check(self) -> None:
        """Raise `StorageError` if a write would fail, and wait if a write would wait."""

    def close(self) -> None: ...
