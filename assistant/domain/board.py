"""The state of the centre at one moment. A board never changes, so any thread may read it."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any, Self, TypeVar
from zoneinfo import ZoneInfo

from msgspec import Struct
from msgspec.structs import replace

from assistant.domain.bookings import Booking
from assistant.domain.cases import Case
from assistant.domain.closures import Closure
from assistant.domain.crew import Phone
from assistant.domain.events import Event
from assistant.domain.following import Following
from assistant.domain.outbox import Outbox
from assistant.domain.record import Record
from assistant.domain.refusals import Refusal
from assistant.domain.reports import Report
from assistant.domain.settings import STARTING_SETTINGS, Counters, ModelsInUse, Policy, Settings
from assistant.domain.traffic import Traffic
from assistant.domain.units import Fix, Hospital, NamedPlace, Station, Unit
from assistant.domain.warnings import PlaceWarning

R = TypeVar("R")

_MANY = {
    Case: "cases",
    Report: "reports",
    Unit: "units",
    Phone: "phones",
    Station: "stations",
    Hospital: "hospitals",
    Closure: "closures",
    NamedPlace: "places",
    Traffic: "traffic",
    PlaceWarning: "warnings",
    Booking: "bookings",
}
_ONE = {
    Settings: "settings",
    ModelsInUse: "models",
    Counters: "counters",
    Following: "following",
    Outbox: "outbox",
}


class Board(Struct, frozen=True):
    """`fixes` are tracked positions. They come too often to log, and a restart can do without.

    So can `traffic_ends`, the ends of traffic as its feeds last repeated them.
    """

    last_event: int = 0
    cases: dict[str, Case] = {}
    reports: dict[str, Report] = {}
    units: dict[str, Unit] = {}
    stations: dict[str, Station] = {}
    hospitals: dict[str, Hospital] = {}
    closures: dict[str, Closure] = {}
    places: dict[str, NamedPlace] = {}
    fixes: dict[str, Fix] = {}
    settings: Settings = STARTING_SETTINGS
    models: ModelsInUse = ModelsInUse("centre")
    counters: Counters = Counters("centre")
    traffic: dict[str, Traffic] = {}
    traffic_ends: dict[str, datetime] = {}
    warnings: dict[str, PlaceWarning] = {}
    bookings: dict[str, Booking] = {}
    phones: dict[str, Phone] = {}
    following: Following = Following("centre")
    outbox: Outbox = Outbox("centre")

    @property
    def policy(self) -> Policy:
        return self.settings.policy

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.policy.timezone)

    @property
    def own_units(self) -> list[Unit]:
        return [unit for unit in self.units.values() if not unit.kind.is_partner]

    @property
    def may_have_closures(self) -> bool:
        """By an operator or by a feed, now or later."""
        return bool(self.closures) or any(t.condition.is_closure for t in self.traffic.values())

    def case(self, id: str) -> Case:
        return _found(self.cases, id, Refusal.NO_OPEN_CASE)

    def report(self, id: str) -> Report:
        return _found(self.reports, id, Refusal.NO_OPEN_REPORT)

    def unit(self, id: str) -> Unit:
        return _found(self.units, id, Refusal.NO_UNIT)

    def phone(self, unit: str) -> Phone:
        return _found(self.phones, unit, Refusal.NO_PHONE)

    def station(self, id: str) -> Station:
        return _found(self.stations, id, Refusal.NO_STATION)

    def hospital(self, id: str) -> Hospital:
        return _found(self.hospitals, id, Refusal.NO_HOSPITAL)

    def fix_of(self, unit: Unit) -> Fix:
        tracked = self.fixes.get(unit.id)
        return (
            tracked
            if tracked and (tracked.at >= unit.fix.at or not unit.fix.is_known)
            else unit.fix
        )

    def end_of(self, entry: Traffic) -> datetime:
        return self.traffic_ends.get(entry.id, entry.condition.until)

    def traffic_at(self, now: datetime) -> list[Traffic]:
        """What is in force."""
        return [
            each
            for each in self.traffic.values()
            if not each.is_lifted and (each.condition.start or now) <= now < self.end_of(each)
        ]

    def with_records(self, records: Iterable[Record]) -> Self:
        changed: dict[str, Any] = {}
        for record in records:
            if field := _ONE.get(type(record)):
                changed[field] = record
            elif field := _MANY.get(type(record)):
                if field not in changed:
                    changed[field] = dict(getattr(self, field))
                changed[field][record.id] = record
                if not record.is_active:
                    del changed[field][record.id]
        if self.traffic_ends and "traffic" in changed:
            # A record that is logged anew has its own end.
            changed["traffic_ends"] = {
                id: end
                for id, end in self.traffic_ends.items()
                if changed["traffic"].get(id) is self.traffic[id]
            }
        return replace(self, **changed)

    def with_traffic_ends(self, ends: Mapping[str, datetime]) -> Self:
        moved = {id: end for id, end in ends.items() if end != self.end_of(self.traffic[id])}
        return replace(self, traffic_ends=self.traffic_ends | moved) if moved else self

    def with_fixes(self, fixes: Mapping[str, Fix]) -> Self:
        return replace(self, fixes={**self.fixes, **fixes})

    def with_feed_heard(self, at: datetime) -> Self:
        return replace(self, following=replace(self.following, heard_at=at, silenced_at=None))

    def after(self, event: Event) -> Self:
        return replace(self.with_records(event.records), last_event=event.number)


def _found(records: Mapping[str, R], id: str, missing: Refusal) -> R:
    if id not in records:
        raise missing(id=id)
    return records[id]
