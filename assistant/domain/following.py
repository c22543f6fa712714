"""Following another dispatch system: whether the centre does, and how well it hears it."""

from datetime import datetime
from enum import StrEnum

from msgspec import Struct

from assistant.clock import minutes_between
from assistant.domain.cases import Ending, Priority
from assistant.domain.record import Record
from assistant.domain.units import Status, UnitKind


class Mode(StrEnum):
    # Nobody has said. A centre that has had no case of its own follows from the first update.
    UNDECIDED = "undecided"
    ON = "on"
    OFF = "off"


class Translation(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """The other system's words, each with ours. Case, spaces and punctuation do not matter."""

    units: dict[str, str] = {}
    stations: dict[str, str] = {}
    hospitals: dict[str, str] = {}
    statuses: dict[str, Status] = {}
    kinds: dict[str, UnitKind] = {}
    types: dict[str, str] = {}
    priorities: dict[str, Priority] = {}
    endings: dict[str, Ending] = {}


class Misfit(Struct, frozen=True, omit_defaults=True):
    """Something that the other system said and that did not fit. `event` logged it."""

    event: int
    at: datetime
    text: str
    is_read: bool = False
    # The same for every update with this fault.
    gist: str = ""


class Following(Record, frozen=True):
    """`heard_at` is by our clock. It moves too often to log, so a restart may find it behind.

    While `is_awaited`, nothing has been heard, and `heard_at` is when following was turned on.
    `misfits` are the latest, oldest first. The log has them all.
    """

    mode: Mode = Mode.UNDECIDED
    translation: Translation = Translation()
    quiet_minutes: float = 5
    heard_at: datetime | None = None
    silenced_at: datetime | None = None
    misfits: tuple[Misfit, ...] = ()
    is_awaited: bool = False

    @property
    def is_on(self) -> bool:
        return self.mode is Mode.ON

    @property
    def is_known_silent(self) -> bool:
        """Its next word is then logged, so `heard_at` is exact."""
        return self.is_awaited or self.silenced_at is not None

    @property
    def unread(self) -> list[Misfit]:
        return [misfit for misfit in self.misfits if not misfit.is_read]

    def minutes_quiet(self, now: datetime) -> float:
        return minutes_between(self.heard_at, now) if self.heard_at else 0

    def is_quiet(self, now: datetime) -> bool:
        return self.is_on and self.minutes_quiet(now) > self.quiet_minutes
