"""Taking in what the other system says."""

from collections import defaultdict
from datetime import UTC, datetime
from itertools import groupby
from typing import ClassVar

import msgspec
from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.centre.commands.following.mirror import Mirror
from assistant.centre.commands.following.misfits import Checks, Readable
from assistant.centre.reviews.shadow.judging import Assignment
from assistant.domain.board import Board
from assistant.domain.cases import Case
from assistant.domain.events import EventKind
from assistant.domain.following import Mode
from assistant.domain.mirror.journals import HospitalJournal, Stint, Trail
from assistant.domain.refusals import Refusal, refuse_if
from assistant.domain.roles import Role
from assistant.domain.settings import Counters
from assistant.domain.units import Fix, Hospital, Status
from assistant.domain.updates import AnyUpdate, CaseUpdate, HospitalUpdate, UnitUpdate

_TRAIL = 30
_NEVER = datetime.max.replace(tzinfo=UTC)
_HOSPITAL_FIELDS = ("location", "diverting", "free_beds", "specialities")


class FollowUpdates(Command, frozen=True):
    """With no updates it is a heartbeat."""

    role: ClassVar[Role] = Role.FEED

    updates: tuple[AnyUpdate, ...] = ()

    def apply(self, change: Change) -> None:
        _hear(change)
        if not self.updates:
            return
        mirror = Mirror(change)
        checks = Checks(change, mirror.words, mirror.journals, mirror.misfits)
        for at, said in groupby(checks.usable(self.updates), lambda update: update.at):
            _take(mirror, at, list(said))
        mirror.clear_finished()
        mirror.save()


def _hear(change: Change) -> None:
    before, now = change.board.following, change.now
    following = replace(before, mode=Mode.ON, heard_at=now, silenced_at=None, is_awaited=False)
    if not before.is_on:
        has_dispatched = change.board.counters.last_case != Counters("").last_case
        refuse_if(before.mode is Mode.OFF or has_dispatched, Refusal.NOT_FOLLOWING)
        change.log(EventKind.FOLLOWING_SET, "Following began with the first update", following)
    elif before.is_awaited:
        change.log(EventKind.FOLLOWING_SET, "The dispatch system is heard", following)
    elif before.silenced_at:
        change.log(EventKind.FOLLOWING_SET, "The dispatch system is heard again", following)
    else:
        change.board = change.board.with_feed_heard(now)


def _take(mirror: Mirror, at: datetime, said: list[Readable]) -> None:
    """All that was said at one moment counts together."""
    cases, by_unit = set(), defaultdict[str, list[UnitUpdate]](list)
    for update in said:
        if isinstance(update, HospitalUpdate):
            _take_hospital(mirror, update)
        elif isinstance(update, CaseUpdate):
            if _take_case(mirror, update):
                cases.add(update.id)
        elif update.location and update == UnitUpdate(
            at=at, id=update.id, location=update.location
        ):
            _take_position(mirror, update.id, Fix(update.location, at))
            by_unit.setdefault(update.id, [])
        else:
            by_unit[update.id].append(update)
    if any(update.case in cases for updates in by_unit.values() for update in updates):
        # A case that comes with its first unit is shown first, so that there is advice to compare.
        mirror.show(cases, (), at)
    before = mirror.change.board
    for unit, updates in by_unit.items():
        retold = mirror.journals.retrace(unit, at, updates)
        for id in sorted(retold):
            if mirror.journals.of_case(id).is_erased_at(at):
                _show_too_late(mirror, id, at, unit)
        cases |= retold
    mirror.show(cases, by_unit, at)
    _note_assignments(mirror, before)


def _note_assignments(mirror: Mirror, before: Board) -> None:
    journals = mirror.journals
    while journals.begun:
        stint = journals.begun.pop(0)
        case = journals.case(journals.of_case(stint.case).shown_as)
        if case and not _is_said_again(stint, case):
            status = [status for status, at in stint.times.items() if at == stint.began][-1]
            assignment = Assignment(before, stint.began, case, stint.unit, status)
            mirror.change.assignments.append(assignment)
            mirror.change.private.append(assignment.pending)


def _is_said_again(stint: Stint, case: Case) -> bool:
    """It falls within a run that the unit already had."""
    return any(
        run.times[Status.ASSIGNED] < stint.began < (run.ended_at or _NEVER)
        for run in case.runs
        if run.unit == stint.unit
    )


def _take_case(mirror: Mirror, update: CaseUpdate) -> bool:
    """False for a repeat, and for one that comes too late."""
    journal = mirror.journals.of_case(update.id)
    if update in journal.updates:
        return False
    # It could bring erased details back, or be taken for the whole of the case's story.
    if journal.is_erased_at(update.at):
        given = (name for name in msgspec.to_builtins(update) if name not in ("about", "at", "id"))
        _show_too_late(mirror, update.id, update.at, ", ".join(given).replace("_", " "))
        return False
    mirror.journals.put(replace(journal, updates=(*journal.updates, update), is_erased=False))
    return True


def _show_too_late(mirror: Mirror, case: str, at: datetime, about: str) -> None:
    """It names what the update was about, and quotes none of it."""
    when = f"{at.astimezone(mirror.change.board.zone):%Y-%m-%d %H:%M}"
    mirror.misfits.add(
        f"Case {case}: an update of {when} ({about}) came after the case's details were erased"
    )


def _take_position(mirror: Mirror, unit: str, fix: Fix) -> None:
    trail = mirror.journals.get(Trail, unit) or Trail(unit)
    fixes = sorted({*trail.fixes, fix}, key=lambda each: (each.at, each.location))[-_TRAIL:]
    mirror.journals.put(Trail(unit, tuple(fixes)))
    mirror.change.track({unit: fixes[-1]})


def _take_hospital(mirror: Mirror, update: HospitalUpdate) -> None:
    change, name = mirror.change, update.id
    journal = mirror.journals.get(HospitalJournal, name) or HospitalJournal(name)
    # Of two at one moment, a diversion stands.
    told = sorted(
        {*journal.updates, update},
        key=lambda each: (each.at, bool(each.diverting), msgspec.json.encode(each)),
    )
    latest = {f: each for each in told for f in _HOSPITAL_FIELDS if getattr(each, f) is not None}
    mirror.journals.put(HospitalJournal(name, tuple(u for u in told if u in latest.values())))
    known = change.board.hospitals.get(name)
    # What an operator has entered since stands until the other system says something newer.
    said = {f: getattr(each, f) for f, each in latest.items() if each == update or not known}
    if "specialities" in said:
        said["specialities"] = tuple(sorted({s.strip().casefold() for s in said["specialities"]}))
    location = said.get("location") or (known or mirror.whereabouts.find(name)).location
    if location is None:
        standing = ", which is on diversion," if said.get("diverting") else ""
        mirror.misfits.add(f"The hospital {name}{standing} has no position, and is not advised")
    elif (hospital := replace(known or Hospital(name, location), **said)) != known:
        change.log(
            EventKind.HOSPITAL_UPDATED,
            "{hospital}: {standing}",
            hospital,
            hospital=name,
            standing=hospital.standing,
        )
        if known is None or known.location != location:
            mirror.show_all()
