"""Advice followed and overridden. Whatever shows these counts takes them from here."""

from collections.abc import Iterable
from typing import Protocol, Self

from msgspec import Struct

from assistant.domain.events import Decision, EventKind

# Every kind of event that can hold a decision.
DECIDING = (
    EventKind.REPORT_DECIDED,
    EventKind.UNIT_ASSIGNED,
    EventKind.CASE_QUEUED,
    EventKind.HOSPITAL_CHOSEN,
    EventKind.UNIT_POSTED,
)
QUESTIONS = ("report", "unit", "hospital", "post")


class Tally(Struct, frozen=True):
    """`unadvised` decisions were made with no advice on the screen, so they are neither."""

    followed: int = 0
    overridden: int = 0
    unadvised: int = 0

    @property
    def advised(self) -> int:
        return self.followed + self.overridden

    def __add__(self, other: Self) -> "Tally":
        return Tally(
            self.followed + other.followed,
            self.overridden + other.overridden,
            self.unadvised + other.unadvised,
        )


class MayDecide(Protocol):
    """An event, or a part of one."""

    @property
    def decision(self) -> Decision | None: ...


def tally(events: Iterable[MayDecide], question: str | None = None) -> Tally:
    """Of the decisions on one question, or on all."""
    decisions = [
        e.decision for e in events if e.decision and question in (None, e.decision.question)
    ]
    overridden = sum(each.is_override for each in decisions)
    unadvised = sum(each.advised is None for each in decisions)
    return Tally(len(decisions) - overridden - unadvised, overridden, unadvised)
