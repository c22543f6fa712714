"""What a centre decides for itself, and the state of its models."""

import math
from datetime import datetime
from typing import ClassVar

from msgspec import Struct

from assistant.domain.cases import Priority
from assistant.domain.needs import Care
from assistant.domain.record import Record
from assistant.points import STRAIGHT_LINE_KMH
from models.budget.rules import Budget
from models.crash.facts import FACTS
from models.crash.kinds import ReportKind
from models.crash.profiles import DELTA_V, profiles_around
from models.crash.terms import Terms
from models.runtime.encoding import category_key
from models.runtime.facts import Facts
from models.runtime.folder import StoredModel

RECORDS_FORMAT = 2
CRASH_TYPE = "Traffic collision"
WEATHERS = ("unknown", *FACTS["weather"].choices)


class CallType(Struct, frozen=True, omit_defaults=True):
    """With `nearest_too`, the nearest crew of any kind goes as well as the ALS that is needed."""

    name: str
    priority: Priority
    care: Care = Care.BLS
    speciality: str = ""
    nearest_too: bool = False


_HIGH, _MEDIUM, _LOW = Priority

FORMAT_1_TYPES = (
    CallType("Abdominal pain", _MEDIUM),
    CallType("Allergic reaction", _HIGH, Care.ALS),
    CallType("Altered mental state", _HIGH, Care.ALS),
    CallType("Asthma attack", _HIGH, Care.ALS),
    CallType("Cardiac arrest", _HIGH, Care.ALS, "cardiac", nearest_too=True),
    CallType("Chest pain", _HIGH, Care.ALS, "cardiac"),
    CallType("Choking", _HIGH, Care.ALS, nearest_too=True),
    CallType("Difficulty breathing", _HIGH, Care.ALS),
    CallType("Drugs or alcohol", _MEDIUM),
    CallType("Injury", _MEDIUM),
    CallType("Internal bleeding", _HIGH, Care.ALS),
    CallType("Labour", _MEDIUM, Care.BLS, "maternity"),
    CallType("Major burn", _HIGH, Care.ALS, "burns"),
    CallType("Major injury", _HIGH, Care.ALS, "trauma", nearest_too=True),
    CallType("Mental health crisis", _LOW),
    CallType("Minor illness", _LOW, Care.TRANSPORT),
    CallType("Minor injury", _LOW, Care.TRANSPORT),
    CallType("Pedestrian struck", _HIGH, Care.BLS, "trauma"),
    CallType("Seizure", _HIGH, Care.ALS),
    CallType("Shooting", _HIGH, Care.ALS, "trauma", nearest_too=True),
    CallType("Sick child", _MEDIUM, Care.BLS, "children"),
    CallType("Sick person", _LOW),
    CallType("Stabbing", _HIGH, Care.ALS, "trauma", nearest_too=True),
    CallType("Stroke", _HIGH, Care.BLS, "stroke"),
    CallType(CRASH_TYPE, _HIGH, Care.BLS, "trauma"),
    CallType("Unconscious", _HIGH, Care.ALS, nearest_too=True),
    CallType("Unknown problem", _MEDIUM),
)
FORMAT_2_TYPES = (
    CallType("Assault", _MEDIUM),
    CallType("Back pain", _LOW),
    CallType("Bleeding", _MEDIUM),
    CallType("Diabetic problem", _MEDIUM, Care.ALS),
    CallType("Drowning", _HIGH, Care.ALS, nearest_too=True),
    CallType("Fainting", _MEDIUM),
    CallType("Fall", _MEDIUM),
    CallType("Headache", _MEDIUM),
    CallType("Heat or cold exposure", _MEDIUM),
    CallType("Medical alarm", _MEDIUM),
    CallType("Overdose", _HIGH, Care.ALS),
    CallType("Poisoning", _HIGH, Care.ALS),
    CallType("Transfer", _LOW),
)
STARTING_TYPES = tuple(sorted((*FORMAT_1_TYPES, *FORMAT_2_TYPES), key=lambda each: each.name))


class Policy(Struct, frozen=True):
    """Every field is a setting that a supervisor changes by name. `POLICY_HELP` describes them."""

    name: str = "Dispatch centre"
    timezone: str = "UTC"
    weather: str = "unknown"
    second_look_minutes: float = 5
    severe_percent: float = 20
    assign_high_minutes: float = 1
    assign_medium_minutes: float = 3
    assign_low_minutes: float = 10
    arrive_high_minutes: float = 10
    arrive_medium_minutes: float = 20
    arrive_low_minutes: float = 30
    repeat_high_minutes: float = 2
    repeat_medium_minutes: float = 5
    repeat_low_minutes: float = 10
    long_wait_minutes: float = 20
    not_moving_minutes: float = 2
    crew_unseen_minutes: float = 1
    crew_url: str = ""
    straight_line_kmh: float = STRAIGHT_LINE_KMH
    soon_free_units: bool = True
    soon_free_margin_minutes: float = 2
    skip_likely_hospitalized: bool = False
    diversion: bool = True
    diversion_margin_minutes: float = 3
    # On for centres that were stored before it was a setting. New ones start with it off.
    diversion_with_patient: bool = True
    partners: bool = True
    partner_after_minutes: float = 10
    partner_margin_minutes: float = 0.5
    stale_position_minutes: float = 5
    cover_minutes: float = 8
    shift_end_minutes: float = 30
    stabilise_after_minutes: float = 20
    posting: bool = True
    post_gain_seconds: float = 2
    post_moves_per_shift: float = 4
    keep_caller_numbers_days: float = 400
    keep_raw_messages_days: float = 90
    booking_lead_minutes: float = 15
    agency_id: str = "dispatch-assistant.invalid"

    def minutes_to_assign(self, priority: Priority) -> float:
        return float(getattr(self, f"assign_{priority}_minutes"))

    def minutes_to_arrive(self, priority: Priority) -> float:
        return float(getattr(self, f"arrive_{priority}_minutes"))

    def minutes_to_repeat(self, priority: Priority) -> float:
        return float(getattr(self, f"repeat_{priority}_minutes"))


POLICY_HELP = {
    "name": "The centre's name, shown in the window title.",
    "agency_id": "The centre's domain name, such as ems.example.org, for the ids in its EIDOs.",
    "timezone": "The zone in which times are shown, such as America/Chicago.",
    "weather": f"The weather now, for scoring crashes: {', '.join(WEATHERS)}.",
    "severe_percent": "From this chance of severe injury, a report is sent ALS at once.",
    "second_look_minutes": "How long a report waits for a call before it asks for a second look.",
    **{
        f"{step}_{priority}_minutes": f"A {priority}-priority case is overdue {when} after this."
        for step, when in (("assign", "without a unit"), ("arrive", "with nobody on scene"))
        for priority in Priority
    },
    **{
        f"repeat_{priority}_minutes": f"A {priority}-priority alarm sounds again after this."
        for priority in Priority
    },
    "long_wait_minutes": "A case that has waited this long for a unit invites an upgrade.",
    "booking_lead_minutes": "A booking becomes a case this long, plus the drive, before pick-up.",
    "not_moving_minutes": "An assigned unit that has not set off after this sounds an alarm.",
    "crew_unseen_minutes": "A job that a crew has not seen on its phone sounds after this.",
    "crew_url": "The hub's address for crews' phones, if it is not the one that consoles use.",
    "straight_line_kmh": "Average speed as the crow flies, where there is no road to route on.",
    "soon_free_units": "Advise queueing a case on a busy unit that would still arrive first.",
    "soon_free_margin_minutes": "How much sooner a busy unit must be expected than a free one.",
    "skip_likely_hospitalized": "Leave out a crew whose patient will probably go to hospital.",
    "diversion": "Advise diverting a unit from a less urgent case.",
    "diversion_margin_minutes": "How much time a diversion must save.",
    "diversion_with_patient": "Advise diverting even a unit that has a patient on board.",
    "partners": "Advise partner vehicles when the centre's own are too far, or later.",
    "partner_after_minutes": "The centre's own units are too far beyond this.",
    "partner_margin_minutes": "How much sooner a partner's ambulance must be, below high priority.",
    "stale_position_minutes": "A moving unit's position is flagged once it is this old.",
    "shift_end_minutes": "This near its shift's end, a crew is spared all but high priority.",
    "cover_minutes": "An area is covered if a free unit can reach it in this time.",
    "stabilise_after_minutes": "Past this, a critical patient goes to the nearest hospital first.",
    "posting": "Advise where free units should wait.",
    "post_gain_seconds": "A post must bring the mean call this much nearer, and more if it is far.",
    "post_moves_per_shift": "How often in 8 hours a resting crew may be asked to change post.",
    "keep_caller_numbers_days": "Callers' details are erased after this. Their history needs 365.",
    "keep_raw_messages_days": "Raw messages, numbers in reports and lifted warnings go after this.",
}


class Settings(Record, frozen=True):
    """Stored in full, defaults too, so that an upgrade never changes a centre's choices.

    Each of `installations` gives the version of every model that it brought, by name.
    """

    policy: Policy
    budget: Budget
    call_types: tuple[CallType, ...]
    earlier_budgets: tuple[Budget, ...] = ()
    installations: tuple[dict[str, str], ...] = ()
    format: int = 1

    @property
    def installed(self) -> dict[str, str]:
        """The versions that stand in place of the bundled models, or beside them."""
        return {name: version for each in self.installations for name, version in each.items()}

    def call_type(self, name: str) -> CallType | None:
        key = category_key(name)
        return next((known for known in self.call_types if known.name.casefold() == key), None)

    def call_type_or_usual(self, name: str) -> CallType:
        """A type that is not in the table is taken to need medics."""
        return self.call_type(name) or CallType(name, Priority.MEDIUM)


STARTING_SETTINGS = Settings(
    "centre", Policy(diversion_with_patient=False), Budget(), STARTING_TYPES, format=RECORDS_FORMAT
)


class ModelHealth(Struct, frozen=True, omit_defaults=True):
    version: str = ""
    learned_from: str = ""
    problem: str = ""
    # The triage codes that a call model knows, for the case form to offer.
    codes: tuple[str, ...] = ()


class ModelsInUse(Record, frozen=True):
    """`terms` has the threshold of each profile of report, by its id, and what that buys.

    `threshold` is the strictest of them, and is for scores that have no kind. It is None when the
    crash model is unavailable, or no threshold keeps the budget for any report.
    `others` has the version of each further model, by name.
    """

    crash: ModelHealth = ModelHealth(problem="Not loaded yet.")
    calls: ModelHealth = ModelHealth(problem="Not loaded yet.")
    threshold: float | None = None
    warnings: tuple[str, ...] = ()
    others: dict[str, str] = {}
    terms: dict[str, Terms] = {}
    kinds_off: tuple[ReportKind, ...] = ()

    def terms_for(self, kind: ReportKind | None, facts: Facts) -> Terms:
        """For a report of this kind, scored on these facts."""
        if kind is None or not self.terms:
            return Terms(self.threshold)
        if kind in self.kinds_off:
            return Terms()
        is_delta_v = kind is ReportKind.VEDS_DELTA_V and DELTA_V.id in self.terms
        profiles = (DELTA_V,) if is_delta_v else profiles_around(frozenset(facts))
        return max(
            (self.terms.get(profile.id, Terms()) for profile in profiles),
            key=lambda terms: math.inf if terms.threshold is None else terms.threshold,
        )


class ModelCopy(Record, frozen=True):
    """An installed model is kept with the records, so that backups and standby hubs have it."""

    is_private: ClassVar[bool] = True

    model: StoredModel

    @staticmethod
    def id_for(name: str, version: str) -> str:
        return f"{name} {version}"

    @property
    def is_active(self) -> bool:
        return False


class ClockJump(Struct, frozen=True):
    """Time that the clock skipped, which does not age the records from before it."""

    at: datetime
    seconds: float
    is_doubtful: bool = False
    steady: float = 0


class Counters(Record, frozen=True):
    last_case: int = 1000
    last_report: int = 0
    clock_jumps: tuple[ClockJump, ...] = ()
    last_warning: int = 0
    last_booking: int = 0
