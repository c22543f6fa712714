"""The event log is the centre's record and its audit trail."""

from datetime import datetime
from enum import StrEnum, unique
from typing import Literal

from msgspec import Struct

from assistant.domain.bookings import Booking
from assistant.domain.bookmarks import Bookmark
from assistant.domain.cases import Case
from assistant.domain.closures import Closure
from assistant.domain.comparisons import Comparison
from assistant.domain.credentials import Account, Token
from assistant.domain.crew import Phone
from assistant.domain.following import Following
from assistant.domain.mirror.journals import AnyJournal
from assistant.domain.outbox import Outbox, Progress, Webhook
from assistant.domain.recommendation import Ground
from assistant.domain.reports import Message, Report
from assistant.domain.settings import Counters, ModelCopy, ModelsInUse, Settings
from assistant.domain.traffic import Traffic
from assistant.domain.units import Hospital, NamedPlace, Station, Unit
from assistant.domain.warnings import PlaceWarning
from models.calls.durations import Minutes
from models.runtime.facts import Value

BoardRecord = (
    Booking
    | Case
    | Closure
    | Counters
    | Following
    | Hospital
    | ModelsInUse
    | NamedPlace
    | Outbox
    | PlaceWarning
    | Phone
    | Report
    | Settings
    | Station
    | Traffic
    | Unit
)
AnyRecord = (
    BoardRecord
    | AnyJournal
    | Bookmark
    | Account
    | Comparison
    | Message
    | ModelCopy
    | Progress
    | Token
    | Webhook
)


@unique
class EventKind(StrEnum):
    """These strings are stored, so a member may be added but never changed or removed."""

    # Accounts and tokens
    ACCOUNT_SET = "account-set"
    ACCOUNT_REMOVED = "account-removed"
    TOKEN_ADDED = "token-added"
    TOKEN_REVOKED = "token-revoked"
    SIGNED_IN = "signed-in"
    SIGNED_OUT = "signed-out"

    # Cases
    CASE_OPENED = "case-opened"
    CASE_EDITED = "case-edited"
    CASE_QUEUED = "case-queued"
    CASE_UNQUEUED = "case-unqueued"
    CASE_CLOSED = "case-closed"
    CASE_REOPENED = "case-reopened"
    ALS_WAIVED = "als-waived"
    NOTE_STRUCK = "note-struck"
    NOTE_ADDED = "note-added"
    REASON_GIVEN = "reason-given"
    ALARM_ACKNOWLEDGED = "alarm-acknowledged"

    # Further calls, warnings and bookings
    CALLS_JOINED = "calls-joined"
    CALL_SEPARATED = "call-separated"
    WARNING_ADDED = "warning-added"
    WARNING_LIFTED = "warning-lifted"
    BOOKING_SET = "booking-set"
    BOOKING_CANCELLED = "booking-cancelled"

    # Patients
    PATIENT_ADDED = "patient-added"
    PATIENT_EDITED = "patient-edited"
    PATIENT_ENDED = "patient-ended"
    PATIENT_STRUCK = "patient-struck"
    PATIENTS_TAKEN = "patients-taken"

    # Units
    UNIT_ASSIGNED = "unit-assigned"
    UNIT_DIVERTED = "unit-diverted"
    UNIT_POSTED = "unit-posted"
    BREAK_STARTED = "break-started"
    BREAK_ENDED = "break-ended"
    SHIFT_END_SET = "shift-end-set"
    OUT_OF_SERVICE_EXPLAINED = "out-of-service-explained"
    STATUS_SET = "status-set"
    STATUS_CORRECTED = "status-corrected"
    HOSPITAL_CHOSEN = "hospital-chosen"
    EMERGENCY_RAISED = "emergency-raised"
    EMERGENCY_CLEARED = "emergency-cleared"

    # Crews' phones
    CREW_LINKED = "crew-linked"
    CREW_UNLINKED = "crew-unlinked"
    CREW_JOINED = "crew-joined"
    CREW_TAPPED = "crew-tapped"
    JOB_SEEN = "job-seen"
    TAP_MISFITTED = "tap-misfitted"

    # Crash reports
    REPORT_RECEIVED = "report-received"
    REPORT_GROUPED = "report-grouped"
    REPORT_UPDATED = "report-updated"
    REPORT_REPEATED = "report-repeated"
    REPORT_SPLIT = "report-split"
    REPORT_MERGED = "report-merged"
    REPORT_RESCORED = "report-rescored"
    REPORT_DECIDED = "report-decided"
    REPORT_CALLED = "report-called"
    REPORT_CLOSED = "report-closed"
    NEED_RECORDED = "need-recorded"

    # Following another dispatch system
    FOLLOWING_SET = "following-set"
    TRANSLATION_SET = "translation-set"
    UPDATE_MISFITTED = "update-misfitted"

    # Budgets and models
    BUDGET_SET = "budget-set"
    MODELS_LOADED = "models-loaded"
    MODELS_INSTALLED = "models-installed"
    MODELS_ROLLED_BACK = "models-rolled-back"

    # The webhook
    WEBHOOK_SET = "webhook-set"
    WEBHOOK_STOPPED = "webhook-stopped"
    WEBHOOK_FAILED = "webhook-failed"
    WEBHOOK_RECOVERED = "webhook-recovered"
    WEBHOOK_GAVE_UP = "webhook-gave-up"

    # Setting up and housekeeping
    STATION_SET = "station-set"
    STATION_REMOVED = "station-removed"
    UNIT_SET = "unit-set"
    UNIT_REMOVED = "unit-removed"
    HOSPITAL_SET = "hospital-set"
    HOSPITAL_UPDATED = "hospital-updated"
    HOSPITAL_REMOVED = "hospital-removed"
    PLACE_SET = "place-set"
    PLACE_REMOVED = "place-removed"
    TYPE_SET = "type-set"
    TYPE_REMOVED = "type-removed"
    SETTING_CHANGED = "setting-changed"
    ROAD_CLOSED = "road-closed"
    ROAD_OPENED = "road-opened"
    TRAFFIC_REPORTED = "traffic-reported"
    TRAFFIC_LIFTED = "traffic-lifted"
    TRAFFIC_RESTORED = "traffic-restored"
    DETAILS_ERASED = "details-erased"
    RECORDS_UPGRADED = "records-upgraded"
    CLOCK_STEPPED = "clock-stepped"
    CLOCK_CONFIRMED = "clock-confirmed"


_ABOUT_ACCOUNTS = {
    EventKind.ACCOUNT_SET,
    EventKind.ACCOUNT_REMOVED,
    EventKind.SIGNED_IN,
    EventKind.SIGNED_OUT,
}


class Decision(Struct, frozen=True, omit_defaults=True):
    """What the operator was shown, and what they did. `advised` is None if there was no advice."""

    question: Literal["report", "unit", "hospital", "post"]
    advised: str | None
    chosen: str
    reason: str = ""
    shown: tuple[str, ...] = ()
    facts: dict[str, Value] = {}
    model: str = ""
    probability: float | None = None
    threshold: float | None = None
    ground: Ground | None = None
    # The arrival that was shown for the unit chosen.
    arrival: Minutes | None = None

    @property
    def is_override(self) -> bool:
        return self.advised not in (None, self.chosen)

    def remark(self) -> str:
        """For the end of an event's text."""
        if self.is_override:
            return f", overriding advice ({self.advised}): {self.reason or 'no reason given'}"
        return ", as advised" if self.advised else ""


class Event(Struct, frozen=True, omit_defaults=True):
    """`records` are the records as the event left them, so the log alone rebuilds the board.

    `text` is for people. Code reads `kind` and `values`, though older events have no values.
    `request` is the sender's key for the command, by which a retry is recognised.
    """

    number: int
    at: datetime
    actor: str
    kind: EventKind
    subject: str
    text: str
    records: tuple[BoardRecord, ...] = ()
    decision: Decision | None = None
    request: str = ""
    values: dict[str, Value] = {}

    @property
    def is_about_an_account(self) -> bool:
        return self.kind in _ABOUT_ACCOUNTS
