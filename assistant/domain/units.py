"""Vehicles, and the places they wait at and drive to."""

import re
from collections.abc import Collection
from datetime import datetime
from enum import StrEnum
from typing import Annotated, Self

from msgspec import Meta, Struct
from msgspec.structs import replace

from assistant.domain.record import Record
from assistant.points import Point


class Status(StrEnum):
    FREE = "free"
    ASSIGNED = "assigned"
    EN_ROUTE = "en route"
    ON_SCENE = "on scene"
    TRANSPORTING = "transporting"
    AT_HOSPITAL = "at hospital"
    RETURNING = "returning"
    OUT_OF_SERVICE = "out of service"


# The course of a job, in order.
ON_A_CASE = (
    Status.ASSIGNED,
    Status.EN_ROUTE,
    Status.ON_SCENE,
    Status.TRANSPORTING,
    Status.AT_HOSPITAL,
)
HEADING_TO_SCENE = (Status.ASSIGNED, Status.EN_ROUTE)
AVAILABLE = (Status.FREE, Status.RETURNING)

# What a crew can report next. "Assigned" is reached only by assigning, and any unit can break down.
NEXT_STATUSES: dict[Status, tuple[Status, ...]] = {
    Status.FREE: (Status.RETURNING, Status.OUT_OF_SERVICE),
    Status.ASSIGNED: (Status.EN_ROUTE, Status.ON_SCENE, *AVAILABLE, Status.OUT_OF_SERVICE),
    Status.EN_ROUTE: (Status.ON_SCENE, *AVAILABLE, Status.OUT_OF_SERVICE),
    Status.ON_SCENE: (Status.TRANSPORTING, *AVAILABLE, Status.OUT_OF_SERVICE),
    Status.TRANSPORTING: (Status.AT_HOSPITAL, Status.OUT_OF_SERVICE),
    Status.AT_HOSPITAL: (Status.RETURNING, Status.FREE, Status.OUT_OF_SERVICE),
    Status.RETURNING: (Status.FREE, Status.OUT_OF_SERVICE),
    Status.OUT_OF_SERVICE: AVAILABLE,
}


class UnitKind(StrEnum):
    ALS = "ALS"
    BLS = "BLS"
    PRIVATE = "private"
    POLICE = "police"
    TAXI = "taxi"
    # Another system's vehicle that is not known to be an ambulance. It meets no need.
    OTHER = "other"

    @property
    def is_partner(self) -> bool:
        return self not in (UnitKind.ALS, UnitKind.BLS)

    @property
    def has_medics(self) -> bool:
        return self not in (UnitKind.POLICE, UnitKind.TAXI, UnitKind.OTHER)


# The position of a mirrored unit whose position nobody has given.
NOWHERE = Point(0, 0)


class Fix(Struct, frozen=True, omit_defaults=True):
    """Where a unit was at a time. `inferred` fixes follow from a status, not from a tracker."""

    location: Point
    at: Annotated[datetime, Meta(tz=True)]
    inferred: bool = False
    # The tracker's last message, in Unix seconds: its own time, and when it came by ours.
    last_heard: tuple[float, float] | None = None

    @property
    def is_known(self) -> bool:
        return self.location != NOWHERE


class Emergency(Struct, frozen=True):
    """A crew's own call for help."""

    at: datetime
    silenced_at: datetime | None = None


class Station(Record, frozen=True):
    location: Point
    retired: bool = False

    @property
    def is_active(self) -> bool:
        return not self.retired


class NamedPlace(Record, frozen=True):
    """A place that callers name and the map does not, or not by these names."""

    location: Point
    other_names: tuple[str, ...] = ()
    retired: bool = False

    @property
    def is_active(self) -> bool:
        return not self.retired


class Hospital(Record, frozen=True):
    """With no specialities listed it takes any patient. `free_beds` is None when not tracked."""

    location: Point
    specialities: tuple[str, ...] = ()
    free_beds: int | None = None
    diverting: bool = False
    retired: bool = False

    @property
    def is_active(self) -> bool:
        return not self.retired

    @property
    def can_accept(self) -> bool:
        return not self.diverting and self.free_beds != 0

    @property
    def standing(self) -> str:
        if self.diverting:
            return "on diversion"
        if self.free_beds is None:
            return "accepting"
        return f"{self.free_beds or 'no'} free bed{'' if self.free_beds == 1 else 's'}"


class Unit(Record, frozen=True):
    """`next_case` is queued for when it is free. `carrying` is the case of a patient on board
    while the unit is diverted to a second one. `post` is where it waits in place of its station,
    and `moves` are when it was last got up to change post.
    `out_reason` is why it is out of service.
    """

    kind: UnitKind
    station: str
    status: Status
    since: datetime
    fix: Fix
    case: str | None = None
    last_case: str | None = None
    next_case: str | None = None
    carrying: str | None = None
    post: str | None = None
    moves: tuple[datetime, ...] = ()
    retired: bool = False
    emergency: Emergency | None = None
    break_until: datetime | None = None
    shift_ends: datetime | None = None
    out_reason: str = ""
    is_shift_end_seen: bool = False

    @property
    def is_active(self) -> bool:
        return not self.retired

    @property
    def waits_at(self) -> str:
        return self.post or self.station

    @property
    def is_available(self) -> bool:
        return self.status in AVAILABLE

    def in_status(self, status: Status, now: datetime) -> Self:
        """A case ends a break. A unit that is back in service after its shift has a new crew."""
        is_over = self.shift_ends is not None and self.shift_ends <= now
        has_new_crew = is_over and self.status is Status.OUT_OF_SERVICE
        return replace(
            self,
            status=status,
            since=now,
            break_until=self.break_until if self.is_available and status in AVAILABLE else None,
            shift_ends=None if has_new_crew else self.shift_ends,
            out_reason="",
        )


def call_sign_among(signs: Collection[str], written: str) -> str | None:
    """Devices that allow no spaces write Medic 86 as medic86 or Medic_86."""
    if written in signs:
        return written
    alike = [sign for sign in signs if sign.casefold() == written.casefold()] or [
        sign for sign in signs if _unspaced(sign) == _unspaced(written)
    ]
    return alike[0] if len(alike) == 1 else None


def _unspaced(sign: str) -> str:
    return re.sub(r"[\s_-]", "", sign.casefold())
