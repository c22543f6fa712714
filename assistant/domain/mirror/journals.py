"""What the other system has said, kept in storage and off the board."""

import re
from datetime import datetime, timedelta
from enum import StrEnum
from typing import ClassVar, Self

from msgspec import Struct
from msgspec.structs import replace

from assistant.domain.cases import Case, News, Where
from assistant.domain.record import Record
from assistant.domain.units import Fix, Status, UnitKind
from assistant.domain.updates import CaseUpdate, HospitalUpdate, UnitUpdate
from assistant.points import Point


class Spot(Struct, frozen=True, omit_defaults=True):
    """Where a unit last was: a position that was given, or the place that a status implied.

    A place is kept by name, since its position may be told later. With none, it is the station.
    `homeward` is how many minutes the unit has since been free, and so driving to its station.
    """

    at: datetime
    location: Point | None = None
    case: str | None = None
    hospital: str | None = None
    homeward: float = 0


class Parting(StrEnum):
    FREED = "freed"
    BROKE_DOWN = "broke down"
    MOVED = "moved"
    # It was assigned to the same case again: a repeat, unless the case had ended meanwhile.
    REASSIGNED = "reassigned"


class Stint(Struct, frozen=True, omit_defaults=True):
    """A unit's time on a case by its own updates, whatever became of the case."""

    unit: str
    case: str
    times: dict[Status, datetime]
    origin: Spot
    station: str | None
    # Each kind that it has been, and from when.
    kinds: tuple[tuple[datetime, UnitKind | None], ...]
    hospital: str | None = None
    ended_at: datetime | None = None
    parting: Parting | None = None
    broke_down_at: Point | None = None

    @property
    def began(self) -> datetime:
        return self.times[Status.ASSIGNED]


class Standing(Struct, frozen=True, omit_defaults=True):
    """A unit at one moment. None is for what has never been said."""

    since: datetime
    spot: Spot
    status: Status | None = None
    # The word that was given, if it is no status that we know.
    unknown_status: str = ""
    kind: UnitKind | None = None
    station: str | None = None
    stint: Stint | None = None
    last_case: str | None = None


class Journal(Record, frozen=True):
    is_private: ClassVar[bool] = True

    @property
    def is_active(self) -> bool:
        return False


class Step(Journal, frozen=True):
    """What was said of a unit at one moment, how that left it, and the stints that it ended."""

    unit: str
    at: datetime
    updates: tuple[UnitUpdate, ...]
    standing: Standing
    ended: tuple[Stint, ...] = ()

    @property
    def dated(self) -> datetime:
        return self.at

    @property
    def lookup(self) -> str:
        return self.unit

    @property
    def stints(self) -> tuple[Stint, ...]:
        return (*self.ended, self.standing.stint) if self.standing.stint else self.ended


class Trail(Journal, frozen=True):
    """A unit's latest updates that gave only a position, oldest first. These are not logged."""

    fixes: tuple[Fix, ...] = ()

    @property
    def is_active(self) -> bool:
        """So that a restart finds the unit where it was."""
        return True


class CaseJournal(Journal, frozen=True):
    """All that was said under one id. `shown_as` differs only if a case of ours has that id."""

    shown_as: str
    updates: tuple[CaseUpdate, ...] = ()
    stints: tuple[Stint, ...] = ()
    # The places that came with no position, as the region found them.
    found: dict[str, Where] = {}
    # When each piece of news arose. Only one that arises anew sounds again.
    news: dict[News, datetime] = {}
    # How far ahead of our clock its times have been.
    ahead: timedelta = timedelta()
    closed_at: datetime | None = None
    # How many cases have had this id.
    uses: int = 1
    # When the last of those began, if it is not the first.
    reused_at: datetime | None = None
    # How many more had it, whose updates are erased.
    erased_uses: int = 0
    is_erased: bool = False
    # What was said up to this time is erased, and must not be taken in again.
    erased_until: datetime | None = None
    # Erasure counts from no earlier than this, so that an old case being told now stays whole.
    kept_from: datetime | None = None

    @property
    def dated(self) -> datetime | None:
        due = oldest.at if (oldest := self._oldest_of_earlier_callers()) else self.closed_at
        return due and max(due, self.kept_from or due)

    def forgotten(self) -> Self:
        """An earlier case's details go an update at a time, each when it is due."""
        if oldest := self._oldest_of_earlier_callers():
            updates = (_impersonal(each) if each == oldest else each for each in self.updates)
            return replace(self, updates=tuple(updates), erased_until=oldest.at)
        times = (self.erased_until, self.closed_at, *(each.at for each in self.updates))
        uses = self.erased_uses + (0 if self.is_erased else self.uses)
        empty = replace(self, updates=(), stints=(), found={}, uses=1, reused_at=None)
        until = max(filter(None, times), default=None)
        return replace(empty, erased_uses=uses, is_erased=True, erased_until=until)

    def is_erased_at(self, moment: datetime) -> bool:
        until = self.erased_until or (self.closed_at if self.is_erased else None)
        return until is not None and moment <= until

    def _oldest_of_earlier_callers(self) -> CaseUpdate | None:
        earlier = (each for each in self.updates if self.reused_at and each.at < self.reused_at)
        personal = (each for each in earlier if each != _impersonal(each))
        return min(personal, key=lambda each: each.at, default=None)


def _impersonal(update: CaseUpdate) -> CaseUpdate:
    return replace(update, caller=None, caller_name=None, notes=(), unread=())


def filed_as(id: str, use: int) -> str:
    """The id under which a case is kept once another has taken its own."""
    return f"{id} ({use})"


def former_id(case: Case) -> str | None:
    """The id that such a case had, under which its events were logged."""
    found = re.fullmatch(r"(.+) \(\d+\)", case.id)
    return found[1] if found and case.is_mirrored and case.id != case.mirrors else None


class HospitalJournal(Journal, frozen=True):
    """The updates that are still the latest word on something, oldest first."""

    updates: tuple[HospitalUpdate, ...] = ()


class Oddity(Journal, frozen=True):
    """A line that could not be read, or an update with an impossible time, by its digest.

    `at` is when it first came, by which a repeat is recognised.
    """

    at: datetime
    text: str = ""

    @property
    def dated(self) -> datetime:
        return self.at

    def forgotten(self) -> Self:
        return replace(self, text="")


AnyJournal = CaseJournal | HospitalJournal | Oddity | Step | Trail
