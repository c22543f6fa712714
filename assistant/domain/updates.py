"""What another dispatch system says that it is doing, in its own words."""

from datetime import datetime, timedelta

from msgspec import Struct

from assistant.domain.places import Precision
from assistant.points import Point


class Told(Struct, frozen=True, omit_defaults=True, kw_only=True, tag_field="about"):
    """An update gives only what is new, so None means that it does not say."""

    at: datetime
    id: str
    location: Point | None = None
    # What came with it and could not be used, for the operator to see.
    unread: tuple[str, ...] = ()


class CaseUpdate(Told, frozen=True, kw_only=True, tag="case"):
    type: str | None = None
    priority: str | None = None
    code: str | None = None
    place: str | None = None
    caller: str | None = None
    caller_name: str | None = None
    age: float | None = None
    sex: str | None = None
    area: str | None = None
    zone: str | None = None
    units_needed: int | None = None
    notes: tuple[str, ...] = ()
    ending: str | None = None
    # Given only where the sender itself doubts the place.
    precision: Precision | None = None
    # How long before `at` the call came.
    open_for: timedelta | None = None


class UnitUpdate(Told, frozen=True, kw_only=True, tag="unit"):
    kind: str | None = None
    status: str | None = None
    case: str | None = None
    hospital: str | None = None
    station: str | None = None


class HospitalUpdate(Told, frozen=True, kw_only=True, tag="hospital"):
    diverting: bool | None = None
    free_beds: int | None = None
    specialities: tuple[str, ...] | None = None


class Unreadable(Struct, frozen=True, tag_field="about", tag="unreadable"):
    """A line that is no update. It is kept and shown, and does not hold up its neighbours."""

    text: str
    problem: str


AnyUpdate = CaseUpdate | UnitUpdate | HospitalUpdate | Unreadable
