"""A call as it is being typed, as plain data, and the `Call` that it stands for."""

import re
from contextlib import suppress
from datetime import datetime
from typing import Annotated, Literal, Self

from msgspec import Meta, Struct
from msgspec.structs import replace

from assistant.domain.board import Board
from assistant.domain.cases import Call, Priority
from assistant.domain.settings import Settings
from assistant.errors import RefusedError
from assistant.geography.addresses.coordinates import read_coordinates
from assistant.points import Point, parse_point
from ui.actions.params import number
from ui.forms.placing import Placing

_AGE = re.compile(r"(\d+(?:[.,]\d+)?)\s*([ymd]?)[a-z]*", re.IGNORECASE)
_YEARS_PER = {"": 1, "y": 1, "m": 1 / 12, "d": 1 / 365.25}
BLANK = Call("")


class Typed(Struct, frozen=True):
    """What the form's fields hold, which need not make sense yet."""

    type: str = ""
    priority: Priority | None = None
    where: Placing = Placing()
    age: str = ""
    sex: Literal["male", "female"] | None = None
    caller: str = ""
    units: str = "1"
    hospital: str = ""
    police: bool = False
    fire: bool = False
    note: str = ""
    access: str = ""
    code: str = ""
    caller_name: str = ""
    pickup: str = ""

    @classmethod
    def of(cls, call: Call) -> Self:
        return cls(
            call.type,
            call.priority,
            Placing.of(call),
            age_text(call.age),
            call.sex,
            call.caller,
            str(call.units_needed),
            call.wanted_hospital,
            bool(call.police),
            bool(call.fire),
            call.notes,
            call.access,
            call.code,
            call.caller_name,
        )


class Draft(Struct, frozen=True):
    """An edit of `case` or of `booking`, a call about `report`, or else a new call.

    It began as `original`.
    """

    number: int
    author: str
    begun_at: Annotated[datetime, Meta(tz=True)]
    original: Call
    typed: Typed
    case: str | None = None
    report: str | None = None
    booking: str | None = None
    booked_for: Annotated[datetime, Meta(tz=True)] | None = None
    # `booked_for`, as the form first showed it.
    pickup_shown: str = ""

    @property
    def is_untouched(self) -> bool:
        return self.typed == replace(Typed.of(self.original), pickup=self.pickup_shown)

    @property
    def is_an_edit(self) -> bool:
        return bool(self.case or self.booking)

    @property
    def can_be_joined(self) -> bool:
        return not (self.is_an_edit or self.typed.pickup.strip())

    @property
    def title(self) -> str:
        if self.booking:
            return f"Edit booking {self.booking}"
        if self.case:
            return f"Edit case {self.case}"
        return f"New case from {self.report}" if self.report else "New case"

    def call(self, settings: Settings) -> Call:
        """Refuses what cannot be read. An untouched field keeps its value to the last decimal."""
        was, typed = self.original, self.typed
        known = settings.call_type(typed.type.strip())
        location = self._location()
        return replace(
            was,
            type=known.name if known else typed.type.strip(),
            priority=typed.priority,
            code=typed.code.strip(),
            place=typed.where.place.strip(),
            location=location,
            precision=typed.where.precision if location else None,
            access=typed.access.strip(),
            age=was.age if typed.age == age_text(was.age) else read_age(typed.age.strip()),
            sex=typed.sex,
            caller=typed.caller.strip(),
            caller_name=typed.caller_name.strip(),
            units_needed=int(number(typed.units.strip() or "1")),
            wanted_hospital=typed.hospital,
            police=self._ticked(typed.police, was.police),
            fire=self._ticked(typed.fire, was.fire),
            notes=typed.note.strip(),
        )

    def whereabouts(self) -> Call:
        """The place and the number so far, however little else makes sense yet."""
        where = self.typed.where
        call = Call("", place=where.place.strip(), caller=self.typed.caller)
        with suppress(RefusedError):
            if (point := self._location()) and not point.objection():
                return replace(call, location=point, precision=where.precision)
        return call

    def news(self, board: Board) -> str:
        """What has happened to its case, booking or report since it was begun."""
        if self.case and self.case not in board.cases:
            return f"Case {self.case} has been closed. Your typing is kept."
        if self.booking and self.booking not in board.bookings:
            return f"Booking {self.booking} has become a case, or been cancelled."
        if self.report and self.report not in board.reports:
            taken = next((c.id for c in board.cases.values() if c.report == self.report), None)
            fate = f"has become case {taken}" if taken else "has been closed"
            return f"{self.report} {fate}. Saving still opens a case for this call."
        return ""

    def _ticked(self, is_ticked: bool, before: bool | None) -> bool | None:
        """An empty box on a call just taken means no. Otherwise what was unknown stays so."""
        was_asked = self.original == BLANK or before is not None
        return is_ticked if is_ticked or was_asked else None

    def _location(self) -> Point | None:
        typed = self.typed.where.position.strip()
        if typed == str(self.original.location or ""):
            return self.original.location
        # The centre says what is wrong with two numbers that are no position.
        point = read_coordinates(typed) or parse_point(typed)
        if typed and point is None:
            raise RefusedError(f"The position {typed!r} is not like 37.7749, -122.4194.")
        return point


def age_text(years: float | None) -> str:
    if years is None:
        return ""
    unit = "" if years >= 2 else "m" if years >= 1 / 6 else "d"
    return f"{years / _YEARS_PER[unit]:.0f}{unit}"


def read_age(typed: str) -> float | None:
    if not typed:
        return None
    if not (match := _AGE.fullmatch(typed)):
        raise RefusedError(f"The age {typed!r} is not like 54, 8m (months) or 12d (days).")
    return number(match[1]) * _YEARS_PER[match[2].lower()]
