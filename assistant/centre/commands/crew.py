"""Giving a crew its link, and taking in what it taps."""

import dataclasses
from datetime import datetime, timedelta

from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.centre.commands.alarms import RaiseEmergency
from assistant.centre.commands.clock import with_times
from assistant.centre.commands.runs import with_run
from assistant.centre.commands.statuses import SetStatus, Transport
from assistant.domain.crew import Misfit, Phone, Tap, TapKind
from assistant.domain.events import EventKind
from assistant.domain.jobs import job_of
from assistant.domain.refusals import Refusal, refuse_if
from assistant.domain.units import Status, Unit
from assistant.errors import RefusedError

# A tap that took less than this to arrive is simply on time.
_ON_TIME_SECONDS = 2
_OLDEST_SECONDS = 7 * 24 * 3600
_READ_MISFITS_KEPT = 5


class LinkCrew(Command, frozen=True):
    """The console makes the secret and sends only its hash. The unit's earlier link ends."""

    unit: str
    secret_hash: str

    def apply(self, change: Change) -> None:
        board = change.board
        unit, hashes = board.unit(self.unit), (each.secret_hash for each in board.phones.values())
        refuse_if(self.secret_hash in ("", *hashes), Refusal.SECRET_REUSED)
        before = board.phones.get(unit.id)
        phone = Phone(
            unit.id,
            self.secret_hash,
            revision=board.last_event + 1,
            moved=before.moved if before else 0,
            unseen_since=change.now if unit.case else None,
            misfits=tuple(before.unread()) if before else (),
        )
        change.log(EventKind.CREW_LINKED, "New link for the crew of {unit}", phone, unit=unit.id)


class UnlinkCrew(Command, frozen=True):
    unit: str

    def apply(self, change: Change) -> None:
        phone = replace(change.board.phone(self.unit), secret_hash="", has_joined=False)
        change.log(EventKind.CREW_UNLINKED, "The link of {unit} is revoked", phone, unit=phone.id)


class TakeTap(Command, frozen=True):
    """A tap that no longer fits is not refused: it is kept, for crew and console to see."""

    unit: str
    tap: Tap

    def apply(self, change: Change) -> None:
        phone, tap = change.board.phone(self.unit), self.tap
        ago = min(tap.seconds_ago, _OLDEST_SECONDS) if tap.seconds_ago > _ON_TIME_SECONDS else 0
        at = change.now - timedelta(seconds=ago)
        if not phone.has_joined:
            since = phone.unseen_since and change.now
            phone = replace(phone, has_joined=True, unseen_since=since)
            change.log(EventKind.CREW_JOINED, "The crew of {unit} has joined", phone, unit=phone.id)
        if tap.kind is TapKind.EMERGENCY:
            _raise_emergency(change, phone.id, tap, at)
        if tap.kind in (TapKind.SEEN, TapKind.STATUS):
            _mark_seen(change, phone, tap, at)
        if tap.kind is TapKind.STATUS:
            _try_status(change, phone.id, tap, at)


def _mark_seen(change: Change, phone: Phone, tap: Tap, at: datetime) -> None:
    if phone.unseen_since and tap.revision == phone.revision:
        case = change.board.unit(phone.id).case
        seen_at = max(at, phone.unseen_since)
        change.log(
            EventKind.JOB_SEEN,
            "{unit} has seen case {case}" if case else "{unit} has seen that it is stood down",
            replace(phone, unseen_since=None, silenced_at=None, knows_job=True, seen_at=seen_at),
            unit=phone.id,
            case=case or "",
        )


def _raise_emergency(change: Change, call_sign: str, tap: Tap, at: datetime) -> None:
    """It counts whatever job it was pressed on, and however late it comes."""
    is_first = change.board.unit(call_sign).emergency is None
    RaiseEmergency(call_sign).apply(change)
    unit = change.board.unit(call_sign)
    if is_first and unit.emergency:
        unit = replace(unit, emergency=replace(unit.emergency, at=at))
    _log_tap(change, call_sign, tap, at, unit)


def _try_status(change: Change, call_sign: str, tap: Tap, at: datetime) -> None:
    draft = dataclasses.replace(change, events=[], private=[])
    try:
        _set_status(draft, change.board.unit(call_sign), tap, at)
    except RefusedError as error:
        phone = change.board.phone(call_sign)
        misfit = Misfit(tap.id, change.board.last_event + 1, at, tap.words, str(error))
        read = [each for each in phone.misfits if each.is_read][-_READ_MISFITS_KEPT:]
        change.log(
            EventKind.TAP_MISFITTED,
            "{unit} tapped {what} at {time}, which was not applied: {why}",
            replace(phone, misfits=(*read, *phone.unread(), misfit)),
            unit=call_sign,
            what=tap.words,
            time=_time_words(change, at),
            why=misfit.why.removesuffix("."),
        )
    else:
        change.board = draft.board
        change.events += draft.events
        change.private += draft.private


def _set_status(change: Change, unit: Unit, tap: Tap, at: datetime) -> None:
    if tap.status is None:
        raise Refusal.TAP_WITHOUT_STATUS()
    if _is_recorded(change, unit, tap):
        _log_tap(change, unit.id, tap, at, unit, remark=", which was already recorded")
        return
    refuse_if(change.board.following.is_on, Refusal.DISPATCHED_ELSEWHERE)
    job = job_of(change.board, unit.id)
    is_for_this_job = (tap.case, tap.run) == ((job.case, job.run) if job else (None, None))
    refuse_if(not is_for_this_job, Refusal.TAP_FOR_OTHER_JOB, unit=unit.id)
    is_old_place = tap.revision < change.board.phone(unit.id).moved
    refuse_if(tap.status is Status.ON_SCENE and is_old_place, Refusal.TAP_FOR_OLD_PLACE)
    # Only the console puts a unit back in service: it may know a reason that the crew does not.
    refuse_if(unit.status is Status.OUT_OF_SERVICE, Refusal.UNIT_OUT_OF_SERVICE, unit=unit.id)
    if job and tap.hospital and tap.status is Status.TRANSPORTING:
        is_overruled = job.hospital not in (None, tap.was_bound_for)
        refuse_if(is_overruled, Refusal.TAP_FOR_OLD_HOSPITAL, hospital=job.hospital)
        Transport(unit.id, tap.hospital).apply(change)
    else:
        SetStatus(unit.id, tap.status).apply(change)
    if at < change.now:
        # Whatever the phone's clock did, a status cannot come before the one that it follows.
        _backdate(change, unit, tap, min(max(at, unit.since), change.now))


def _is_recorded(change: Change, unit: Unit, tap: Tap) -> bool:
    """The crew said the same on the radio, and an operator entered it first."""
    job = job_of(change.board, unit.id)
    if job is None:
        return unit.status is tap.status and tap.case in (None, unit.last_case)
    run = change.board.case(job.case).runs[job.run]
    is_same = (tap.case, tap.run) == (job.case, job.run) and tap.hospital in (None, run.hospital)
    return is_same and tap.status in run.times


def _backdate(change: Change, before: Unit, tap: Tap, at: datetime) -> None:
    """Give the status the tap's own time. A queued case that it set going still starts now."""

    def move(time: datetime) -> datetime:
        return at if time == change.now else time

    cases = [change.board.case(id) for id in (before.case, before.carrying) if id]
    cases = [with_run(case, with_times(case.last_run_of(before.id), move)) for case in cases]
    unit = change.board.unit(before.id)
    if unit.status is tap.status:
        unit = replace(unit, since=move(unit.since))
    _log_tap(change, unit.id, tap, at, *cases, unit)


def _log_tap(
    change: Change, unit: str, tap: Tap, at: datetime, *records: object, remark: str = ""
) -> None:
    change.log(
        EventKind.CREW_TAPPED,
        "{unit} tapped {what} at {time}" + remark,
        *records,
        unit=unit,
        what=tap.words,
        time=_time_words(change, at),
    )


def _time_words(change: Change, at: datetime) -> str:
    return f"{at.astimezone(change.board.zone):%H:%M:%S}"
