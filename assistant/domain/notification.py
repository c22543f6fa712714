"""What a message says about a crash, whatever its format."""

import re
from datetime import datetime, timedelta
from typing import Self

from msgspec import Struct
from msgspec.structs import replace

from assistant.domain.record import Personal
from assistant.domain.sightings import EXACT_M, Sighting
from assistant.points import Point
from models.runtime.facts import Value

MAX_MESSAGE_BYTES = 1_000_000
MAX_NESTING = 50
# Two messages of one call give the same start. AML 1 gives only the time of its fix.
_SAME_START, _FIXED_WITHIN = timedelta(seconds=5), timedelta(minutes=2)

FUEL_HAZARDS = {
    "electric": "Electric vehicle",
    "hydrogen": "Hydrogen",
    "cng": "Compressed gas",
    "lpg": "Liquid gas",
}

# A phone names its own fields, so every detail but these is taken to be about a person.
_IMPERSONAL = {"Floor", "Languages", "Vehicle", "VIN", "Provider", "Position", "Heading", "Speed"}
_IMPERSONAL |= {"At rest", "Change of speed", "Impacts", "Altitude", "Other position", "Came from"}
_IMPERSONAL |= {"Trigger", "Confirmed by the provider", "Occupants stated", "Seats in use", "Fuel"}
_IMPERSONAL |= {"Airbags fired", "Quarter turns", "Vehicle notes", "Dialled", "Made by"}
# These describe one fix, and go when it does.
_OF_A_FIX = ("Position", "Altitude")
# Without its label, a shorter value such as "no" or "72" says nothing of anyone.
_SHORTEST_TELLING = 4
_PHONE_NUMBER = re.compile(r"\+?[\d ()-]{7,}")

# A VIN, an IMEI or a phone number is the same whoever sends it. A stand-in such as "N/A" is not.
_VIN = re.compile(r"vehicle (?=.*[1-9])\w{11,}")
_PHONE = re.compile(r"phone \+?[\d ()-]{7,}")


class Seat(Struct, frozen=True):
    """One occupant. `name` fits in a sentence, and `facts` are those of this person alone."""

    name: str
    facts: dict[str, Value]


def seat_with(facts: dict[str, Value]) -> Seat:
    if facts.get("driver"):
        return Seat("the driver", facts)
    who = "passenger" if "driver" in facts else "occupant"
    return Seat(f"the {facts['seat']} {who}" if "seat" in facts else f"one {who}", facts)


class Vehicle(Struct, frozen=True, omit_defaults=True):
    """What one message says of one vehicle and the people in it. `id` is like a `source`."""

    id: str
    facts: dict[str, Value]
    seats: tuple[Seat, ...] = ()

    @property
    def has_vin(self) -> bool:
        return bool(_VIN.fullmatch(self.id))

    @property
    def is_named(self) -> bool:
        return self.has_vin or "body" in self.facts or "make" in self.facts

    @property
    def words(self) -> str:
        named = " ".join(str(self.facts[name]) for name in ("make", "body") if name in self.facts)
        vin = f" (VIN ending {self.id[-4:]})" if self.has_vin else ""
        return f"{named or 'vehicle of unknown kind'}{vin}"


class Notification(Struct, frozen=True, omit_defaults=True):
    """`facts` feed the model. `hazards` and `details` are for the operator and the crew.

    `source` identifies the vehicle or phone, so that an update finds its report, and `sender` is
    the name of the token that brought it. `vehicles` is filled only if it tells of several,
    and `seats` only if it does not: `told_of` gives either in one form.
    An unreadable message has a `problem`, and the start of its text as `excerpt`. One that is
    `partly_read` has a `problem` too, and is otherwise treated like any other.
    `message` is the id under which the centre keeps the raw content.
    `access` is the way in at the `place`. `called_at` is when a phone's call began, and
    `located_at` when its position was fixed. A `rough` position is a cell's, or is not trusted.
    """

    format: str
    source: str = ""
    time: datetime | None = None
    location: Point | None = None
    accuracy_m: float | None = None
    place: str = ""
    caller: str = ""
    facts: dict[str, Value] = {}
    hazards: tuple[str, ...] = ()
    details: tuple[tuple[str, str], ...] = ()
    severe_injury: bool = False
    asks_for_help: bool = False
    locates_caller: bool = False
    test: bool = False
    message: str = ""
    problem: str = ""
    excerpt: str = ""
    partly_read: bool = False
    sender: str = ""
    vehicles: tuple[Vehicle, ...] = ()
    seats: tuple[Seat, ...] = ()
    access: str = ""
    called_at: datetime | None = None
    located_at: datetime | None = None
    rough: bool = False
    # It stands for more than one call from the phone, so a person made at least one.
    called_again: bool = False

    @property
    def sighting(self) -> Sighting | None:
        if self.location is None:
            return None
        return Sighting(self.location, self.accuracy_m, self.rough, self.format == "VEDS")

    @property
    def is_vague(self) -> bool:
        """Its position may be too far out to tell which road it is on."""
        return self.accuracy_m > EXACT_M if self.accuracy_m else self.rough

    @property
    def is_unreadable(self) -> bool:
        return bool(self.problem) and not self.partly_read

    @property
    def is_bare_position(self) -> bool:
        return self.format == "PIDF-LO"

    @property
    def is_request(self) -> bool:
        """A person really asks for help."""
        return self.asks_for_help and not self.test

    @property
    def is_on_fire(self) -> bool:
        return any(each.facts.get("fire") for each in self.told_of) or bool(self.facts.get("fire"))

    @property
    def has_global_source(self) -> bool:
        """If not, the sender chose the id, and another sender may have chosen the same."""
        return bool(_VIN.fullmatch(self.source) or _PHONE.fullmatch(self.source))

    @property
    def told_of(self) -> tuple[Vehicle, ...]:
        return self.vehicles or (Vehicle(self.source, self.facts, self.seats),)

    def is_graver_than(self, known: "Notification") -> bool:
        """It gives a ground for sending, whatever the score, that was not known before."""
        return (
            (self.is_request and not known.is_request)
            or (self.severe_injury and not known.severe_injury)
            or (self.is_on_fire and not known.is_on_fire)
        )

    def is_twin_of(self, crash: "Notification") -> bool:
        """It only locates the call that a phone made by itself, on detecting this crash."""
        is_pair = self.locates_caller and not crash.locates_caller and "ELS" in crash.format
        is_same_phone = bool(self.source) and self.source == crash.source
        return is_pair and is_same_phone and not self.called_again and self.is_in_call_of(crash)

    def is_in_call_of(self, other: "Notification") -> bool:
        began, own = other.called_at or other.time, self.called_at or self.located_at
        within = _SAME_START if self.called_at and other.called_at else _FIXED_WITHIN
        return bool(began and own and abs(own - began) <= within)

    def moves_from(self, old: "Notification") -> bool:
        """It gives another address and no position, so the old position no longer stands."""
        return bool(self.place and old.place and self.place != old.place and not self.location)

    def placed_as(self, other: "Notification") -> Self:
        """With the other's position, and what the other says of it."""
        own = [each for each in self.details if each[0] not in _OF_A_FIX or each in other.details]
        theirs = [each for each in other.details if each[0] in _OF_A_FIX and each not in own]
        return replace(
            self,
            location=other.location,
            accuracy_m=other.accuracy_m,
            located_at=other.located_at,
            rough=other.rough,
            details=(*own, *theirs),
        )

    def despite(self, *problems: str) -> Self:
        """The message as read, with a note of any parts that could not be."""
        problem = " ".join(filter(None, (self.problem, *problems)))
        return replace(self, problem=problem, partly_read=bool(problem))

    @property
    def personal(self) -> Personal:
        details = [(label, text) for label, text in self.details if label not in _IMPERSONAL]
        parts = [part.strip() for _, text in details for part in (text, *re.split("[;,\n]", text))]
        return Personal(
            (self.caller, *filter(_PHONE_NUMBER.fullmatch, parts)),
            (
                *(f"{label}: {text}" for label, text in details),
                *(part for part in parts if len(part) >= _SHORTEST_TELLING),
            ),
        )

    def forgotten(self) -> Self:
        kept = tuple(detail for detail in self.details if detail[0] in _IMPERSONAL)
        vehicles = tuple(replace(each, id="") for each in self.vehicles)
        return replace(self, caller="", source="", excerpt="", details=kept, vehicles=vehicles)
