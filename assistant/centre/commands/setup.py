"""Stations, units, hospitals, call types and settings."""

import math
import re
from typing import ClassVar, Literal

import msgspec
from msgspec.structs import asdict, replace

from assistant.centre.change import Change, Command
from assistant.centre.commands.budget import rescore_reports
from assistant.centre.commands.runs import drop_queue, with_run
from assistant.clock import time_zone
from assistant.domain.events import EventKind
from assistant.domain.needs import Care
from assistant.domain.refusals import Refusal, refuse_if
from assistant.domain.roles import Role
from assistant.domain.settings import POLICY_HELP, WEATHERS, CallType, Policy
from assistant.domain.units import Fix, Hospital, NamedPlace, Station, Status, Unit, UnitKind
from assistant.errors import RefusedError
from assistant.points import Point

_FLAG_WORDS = {"on": "true", "yes": "true", "off": "false", "no": "false"}


class SetUp(Command, frozen=True):
    role: ClassVar[Role] = Role.SUPERVISOR


class PutStation(SetUp, frozen=True):
    """Add a station, or move the one of that name."""

    name: str
    location: Point

    def apply(self, change: Change) -> None:
        station = Station(_place_name(self.name, self.location), self.location)
        change.log(
            EventKind.STATION_SET,
            "Station {station} at {location}",
            station,
            station=station.id,
            location=str(station.location),
        )


class PutHospital(SetUp, frozen=True):
    name: str
    location: Point
    specialities: tuple[str, ...] = ()

    def apply(self, change: Change) -> None:
        name = _place_name(self.name, self.location)
        hospital = replace(
            change.board.hospitals.get(name, Hospital(name, self.location)),
            location=self.location,
            specialities=tuple(sorted({each.strip().casefold() for each in self.specialities})),
        )
        change.log(
            EventKind.HOSPITAL_SET,
            "Hospital {hospital} at {location}",
            hospital,
            hospital=name,
            location=str(hospital.location),
        )


class PutPlace(SetUp, frozen=True):
    """Add a place for the address search to find, or change the one of that name."""

    name: str
    location: Point
    other_names: tuple[str, ...] = ()

    def apply(self, change: Change) -> None:
        others = tuple(dict.fromkeys(filter(None, map(str.strip, self.other_names))))
        place = NamedPlace(_place_name(self.name, self.location), self.location, others)
        change.log(
            EventKind.PLACE_SET,
            "Place {name} at {location}" + (", also called {others}" if others else ""),
            place,
            name=place.id,
            location=str(place.location),
            others=", ".join(others),
        )


class UpdateHospital(Command, frozen=True):
    """What a hospital tells the control room. Fields left out stay as they are."""

    name: str
    free_beds: int | None = None
    diverting: bool | None = None

    def apply(self, change: Change) -> None:
        hospital = change.board.hospital(self.name)
        if self.free_beds is not None:
            refuse_if(not 0 <= self.free_beds < 100_000, Refusal.BAD_BED_COUNT)
            hospital = replace(hospital, free_beds=self.free_beds)
        if self.diverting is not None:
            hospital = replace(hospital, diverting=self.diverting)
        change.log(
            EventKind.HOSPITAL_UPDATED,
            "{hospital}: {standing}",
            hospital,
            hospital=hospital.id,
            standing=hospital.standing,
        )


class PutUnit(SetUp, frozen=True):
    """Add a unit, or change the kind or station of the one with that call sign."""

    call_sign: str
    station: str
    kind: UnitKind = UnitKind.ALS

    def apply(self, change: Change) -> None:
        board, sign = change.board, " ".join(self.call_sign.split())
        refuse_if(not any(map(str.isalnum, sign)), Refusal.BAD_CALL_SIGN, sign=sign)
        station = board.station(self.station)
        fix = Fix(station.location, change.now, inferred=True)
        unit = next(
            (unit for unit in board.units.values() if unit.id.casefold() == sign.casefold()),
            Unit(sign, self.kind, station.id, Status.FREE, change.now, fix),
        )
        unit = replace(unit, kind=self.kind, station=station.id)
        # A crew that loses its paramedic on the way no longer brings ALS.
        cases = [
            with_run(case, replace(case.last_run_of(unit.id), kind=unit.kind))
            for case in map(board.case, filter(None, (unit.case, unit.carrying)))
        ]
        change.log(
            EventKind.UNIT_SET,
            "Unit {unit}, {kind}, based at {station}",
            unit,
            *(case for case in cases if case != board.case(case.id)),
            unit=unit.id,
            kind=unit.kind,
            station=station.id,
        )
        for case in cases:
            if not case.is_waiting:
                drop_queue(change, change.board.case(case.id))


class PutAll(SetUp, frozen=True):
    """Several entries, as from a file: all of them or none.

    `origins` say where each is written, such as "units.csv, row 3".
    """

    entries: tuple[PutStation | PutHospital | PutUnit, ...]
    origins: tuple[str, ...] = ()

    def apply(self, change: Change) -> None:
        for position, entry in enumerate(self.entries):
            try:
                entry.apply(change)
            except RefusedError as error:
                if position >= len(self.origins):
                    raise
                raise Refusal.BAD_ENTRY(origin=self.origins[position], why=str(error)) from error


class AdoptRegion(SetUp, frozen=True):
    """Take the region's time zone, stations and hospitals, where the centre has never had any."""

    def apply(self, change: Change) -> None:
        if change.region is None:
            return
        card = change.region.card
        if card.timezone and not (
            change.board.units or change.board.policy.timezone == card.timezone
        ):
            ChangeSetting("timezone", card.timezone).apply(change)
        if not change.store.records(Station):
            PutAll(tuple(PutStation(each.id, each.location) for each in card.stations)).apply(
                change
            )
        if not change.store.records(Hospital):
            PutAll(
                tuple(PutHospital(h.id, h.location, h.specialities) for h in card.hospitals)
            ).apply(change)


class Retire(SetUp, frozen=True):
    what: Literal["station", "unit", "hospital", "place"]
    name: str

    def apply(self, change: Change) -> None:
        board = change.board
        record: Station | Unit | Hospital | NamedPlace
        if self.what == "unit":
            record = board.unit(self.name)
            refuse_if(record.case, Refusal.UNIT_IN_USE, unit=record.id, case=record.case)
            refuse_if(record.emergency, Refusal.UNIT_HAS_EMERGENCY, unit=record.id)
            kind, template = EventKind.UNIT_REMOVED, "Unit {name} removed"
        elif self.what == "place":
            refuse_if(self.name not in board.places, Refusal.NO_PLACE, name=self.name)
            record = board.places[self.name]
            kind, template = EventKind.PLACE_REMOVED, "Place {name} removed"
        elif self.what == "station":
            record = board.station(self.name)
            based = [
                unit.id for unit in board.units.values() if record.id in (unit.station, unit.post)
            ]
            refuse_if(based, Refusal.STATION_IN_USE, station=record.id, units=", ".join(based))
            kind, template = EventKind.STATION_REMOVED, "Station {name} removed"
        else:
            record = board.hospital(self.name)
            kind, template = EventKind.HOSPITAL_REMOVED, "Hospital {name} removed"
        change.log(kind, template, replace(record, retired=True), name=record.id)


class PutCallType(SetUp, frozen=True):
    call_type: CallType

    def apply(self, change: Change) -> None:
        entry = replace(self.call_type, name=" ".join(self.call_type.name.split()))
        entry = replace(entry, nearest_too=entry.nearest_too and entry.care is Care.ALS)
        refuse_if(not entry.name, Refusal.TYPE_NEEDS_NAME)
        settings = change.board.settings
        others = [each for each in settings.call_types if each != settings.call_type(entry.name)]
        types = tuple(sorted([*others, entry], key=lambda each: each.name.casefold()))
        change.log(
            EventKind.TYPE_SET,
            "Type {name}: {priority} priority, {care}",
            replace(settings, call_types=types),
            name=entry.name,
            priority=entry.priority,
            care=entry.care,
        )


class RemoveCallType(SetUp, frozen=True):
    name: str

    def apply(self, change: Change) -> None:
        settings = change.board.settings
        entry = settings.call_type(self.name)
        refuse_if(entry is None, Refusal.NO_CALL_TYPE, name=self.name)
        types = tuple(each for each in settings.call_types if each != entry)
        settings = replace(settings, call_types=types)
        change.log(EventKind.TYPE_REMOVED, "Type {name} removed", settings, name=self.name)


class ChangeSetting(SetUp, frozen=True):
    """The value is text, as typed."""

    name: str
    value: str

    def apply(self, change: Change) -> None:
        refuse_if(self.name not in POLICY_HELP, Refusal.NO_SETTING, name=self.name)
        text = self.value.strip()
        if isinstance(getattr(change.board.policy, self.name), bool):
            text = _FLAG_WORDS.get(text.casefold(), text)
        try:
            fields = asdict(change.board.policy) | {self.name: text}
            policy = msgspec.convert(fields, Policy, strict=False)
        except msgspec.ValidationError as error:
            raise Refusal.BAD_SETTING(
                value=self.value, name=self.name, help=POLICY_HELP[self.name]
            ) from error
        value = getattr(policy, self.name)
        if isinstance(value, float) and not (math.isfinite(value) and 0 < value < 1e5):
            raise Refusal.SETTING_NOT_POSITIVE(name=self.name)
        time_zone(policy.timezone)
        is_url = re.fullmatch(r"(https://[^\s#?/][^\s#?]{0,200})?", policy.crew_url)
        refuse_if(not is_url, Refusal.BAD_CREW_URL)
        is_domain = re.fullmatch(r"[\w-]{1,63}(\.[\w-]{1,63}){1,9}", policy.agency_id, re.ASCII)
        refuse_if(not is_domain, Refusal.OBJECTION, why=POLICY_HELP["agency_id"])
        refuse_if(policy.weather not in WEATHERS, Refusal.OBJECTION, why=POLICY_HELP["weather"])
        refuse_if(policy.severe_percent > 100, Refusal.OVER_100_PERCENT, name=self.name)
        before, settings = change.board.policy, replace(change.board.settings, policy=policy)
        change.log(
            EventKind.SETTING_CHANGED,
            "{name} set to {value}",
            settings,
            name=self.name,
            value=self.value.strip(),
        )
        if policy.severe_percent != before.severe_percent:
            rescore_reports(change, change.board.models)


def _place_name(name: str, location: Point) -> str:
    refuse_if(not name.strip(), Refusal.PLACE_NEEDS_NAME)
    if why := location.objection():
        raise Refusal.OBJECTION(why=f"{name}: {why}")
    return " ".join(name.split())
