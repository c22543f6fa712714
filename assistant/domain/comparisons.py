"""An assignment that another dispatch system made, beside the advice of the moment before."""

from datetime import datetime
from enum import StrEnum
from typing import ClassVar

from assistant.domain.cases import Priority
from assistant.domain.record import Record
from models.calls.durations import Minutes


class Unjudged(StrEnum):
    """Why an assignment cannot be fairly compared with the advice. These strings are stored."""

    PENDING = "pending"
    UNIT_UNNAMED = "unit-unnamed"
    CASE_UNKNOWN = "case-unknown"
    TOLD_LATE = "told-late"
    NOT_NEEDED = "not-needed"
    CASE_UNPLACED = "case-unplaced"
    UNIT_UNKNOWN = "unit-unknown"
    UNIT_OFF_DUTY = "unit-off-duty"
    UNIT_UNPLACED = "unit-unplaced"
    NOT_AN_AMBULANCE = "not-an-ambulance"
    UNIT_BUSY = "unit-busy"
    NO_ADVICE = "no-advice"
    NO_ESTIMATE = "no-estimate"


class Comparison(Record, frozen=True):
    """It holds nothing about the caller, the patient or the address."""

    is_private: ClassVar[bool] = True

    at: datetime
    case: str
    sent: str
    type: str
    priority: Priority
    unjudged: Unjudged | None = None
    # Those that meet the greatest need come first.
    advised: tuple[str, ...] = ()
    # Until arrival, by the same estimate, for the unit sent and the first advised.
    sent_minutes: float | None = None
    advised_minutes: float | None = None
    # Either unit's position followed from its statuses, and not from a tracker.
    is_guessed: bool = False
    # The estimates to check once the run is over.
    arrival: Minutes | None = None
    scene: Minutes | None = None
    hospital_chance: float | None = None

    @property
    def is_active(self) -> bool:
        return False

    @property
    def dated(self) -> datetime:
        return self.at

    @property
    def agrees(self) -> bool:
        return self.sent in self.advised

    @property
    def minutes_at_stake(self) -> float | None:
        """How much sooner the advised unit was expected. Negative if it was expected later."""
        if self.unjudged or self.sent_minutes is None or self.advised_minutes is None:
            return None
        return 0 if self.agrees else self.sent_minutes - self.advised_minutes
