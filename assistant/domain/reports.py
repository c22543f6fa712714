"""A report is one suspected crash, and the messages that told of it."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from enum import StrEnum
from typing import ClassVar, Self

from msgspec import Struct
from msgspec.structs import replace

from assistant.domain.cases import Case
from assistant.domain.notification import Notification
from assistant.domain.places import Precision
from assistant.domain.pooling import pooled
from assistant.domain.record import Personal, Record
from assistant.domain.settings import Policy
from assistant.points import Point
from models.crash.facts import Level
from models.crash.kinds import ReportKind
from models.crash.profiles import profiles_around
from models.runtime.facts import Value
from models.runtime.reasons import Explained


class ReportState(StrEnum):
    NEW = "new"
    WAITING = "waiting"
    SENT = "sent"
    CALLED = "called"
    CLOSED = "closed"
    MERGED = "merged"


class Account(Struct, frozen=True):
    """One person's chance of need, with what decides the threshold that it is held to."""

    need: float
    kind: ReportKind | None
    facts: dict[str, Value]
    vehicle: str = ""


def rivals_of(shown: Account, accounts: Iterable[Account]) -> tuple[Account, ...]:
    """The highest account under each other threshold. Being lower, it may still reach its own."""
    highest: dict[object, Account] = {}
    for each in (shown, *sorted(accounts, key=lambda each: (-each.need, repr(each)))):
        highest.setdefault((each.kind, profiles_around(frozenset(each.facts))), each)
    return tuple(highest.values())[1:]


class Score(Struct, frozen=True):
    """`vehicle` says which one the figure is for, if the crash has several."""

    need: Explained
    facts: dict[str, Value]
    level: Level
    model: str
    vehicle: str = ""
    # None in scores from before each kind had its own threshold.
    kind: ReportKind | None = None
    # The chance of severe injury, where it can be told, and whose it is.
    severe: Explained | None = None
    severe_for: str = ""
    # The centre's setting when this was scored.
    severe_from: float = Policy().severe_percent / 100
    rivals: tuple[Account, ...] = ()

    @property
    def accounts(self) -> tuple[Account, ...]:
        """The one whose figure is shown, then its rivals."""
        return Account(self.need.estimate, self.kind, self.facts, self.vehicle), *self.rivals

    @property
    def is_severe(self) -> bool:
        return self.severe is not None and self.severe.estimate >= self.severe_from


def worst_of(scores: Sequence[Score]) -> Score | None:
    """The highest chance of need, with the highest chance of severe injury, whoever's each is."""
    if not scores:
        return None
    needed = max(scores, key=lambda score: score.need.estimate)
    hurt = max(scores, key=lambda score: score.severe.estimate if score.severe else -1)
    rivals = rivals_of(needed.accounts[0], (each for score in scores for each in score.accounts))
    return replace(needed, severe=hurt.severe, severe_for=hurt.severe_for, rivals=rivals)


class Message(Record, frozen=True):
    """A message exactly as it arrived."""

    is_private: ClassVar[bool] = True

    received_at: datetime
    sender: str
    digest: str
    content: bytes
    report: str

    @property
    def is_active(self) -> bool:
        return False

    @property
    def dated(self) -> datetime:
        return self.received_at

    @property
    def lookup(self) -> str:
        return self.digest

    def forgotten(self) -> Self:
        return replace(self, content=b"")


class Report(Record, frozen=True):
    """`needed` is what turned out to be true, once someone has recorded it.

    `revision` goes up whenever there is something new to see, so a command can say what was seen.
    """

    received_at: datetime
    notifications: tuple[Notification, ...]
    state: ReportState = ReportState.NEW
    score: Score | None = None
    acknowledged: bool = False
    review_at: datetime | None = None
    case: str | None = None
    needed: bool | None = None
    street: str = ""
    revision: int = 0
    # Where the sender's address was found, if it gave no position.
    found_at: Point | None = None
    found_as: Precision | None = None

    @property
    def is_active(self) -> bool:
        return self.state in (ReportState.NEW, ReportState.WAITING)

    @property
    def dated(self) -> datetime:
        return self.received_at

    @property
    def lookup(self) -> str:
        return self.case or ""

    @property
    def crash(self) -> Notification:
        """Everything that its messages say, as one, with the position of its address if need be."""
        told = pooled(self.notifications) if self.notifications[1:] else self.notifications[0]
        return (
            replace(told, location=self.found_at) if self.found_at and not told.location else told
        )

    @property
    def location(self) -> Point | None:
        return self.crash.location

    @property
    def precision(self) -> Precision | None:
        if self.found_at or not self.location:
            return self.found_as
        return Precision.BLOCK if self.crash.is_vague else Precision.COORDINATES

    @property
    def place(self) -> str:
        """The sender's words, or else the address or street nearest to its position."""
        return self.crash.place or (self.street and f"Near {self.street}")

    @property
    def personal(self) -> Personal:
        each = [notification.personal for notification in self.notifications]
        return Personal(
            tuple(number for numbers, _ in each for number in numbers),
            tuple(phrase for _, phrases in each for phrase in phrases),
        )

    @property
    def copied_into(self) -> tuple[type[Record], str] | None:
        return (Case, self.case) if self.case else None

    def is_graver_than(self, known: "Report") -> bool:
        """It has a new ground for sending by rule, or a new request for help."""
        now, before = (bool(each.score and each.score.is_severe) for each in (self, known))
        return (now and not before) or self.crash.is_graver_than(known.crash)

    def forgotten(self) -> Self:
        return replace(self, notifications=tuple(each.forgotten() for each in self.notifications))
