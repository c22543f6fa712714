"""What people do about following: turn it on or off, translate, and answer its alarms."""

import math
from datetime import timedelta
from typing import ClassVar

from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.centre.commands.following.mirror import Mirror
from assistant.centre.commands.following.ours import (
    asking_for_its_patients,
    overwritten,
    taken_over,
)
from assistant.centre.commands.notes import with_note
from assistant.domain.cases import Case, News
from assistant.domain.events import EventKind
from assistant.domain.following import Mode, Translation
from assistant.domain.mirror.journals import CaseJournal
from assistant.domain.refusals import Refusal, refuse_if
from assistant.domain.roles import Role
from assistant.domain.units import ON_A_CASE, Status

_RETRANSLATED = timedelta(days=1)


class SetFollowing(Command, frozen=True):
    """`quiet_minutes` is how long the feed may say nothing before an alarm sounds."""

    role: ClassVar[Role] = Role.SUPERVISOR

    on: bool
    quiet_minutes: float | None = None

    def apply(self, change: Change) -> None:
        before = change.board.following
        minutes = before.quiet_minutes if self.quiet_minutes is None else self.quiet_minutes
        refuse_if(not 0 < minutes < math.inf, Refusal.SETTING_NOT_POSITIVE, name="The quiet limit")
        following = replace(before, mode=Mode.ON if self.on else Mode.OFF, quiet_minutes=minutes)
        if following == before:
            return
        if self.on and not before.is_on:
            _refuse_if_dispatching(change)
            # A feed that never starts is as quiet as one that stops.
            following = replace(following, heard_at=change.now, silenced_at=None, is_awaited=True)
        change.log(
            EventKind.FOLLOWING_SET,
            "Following is {mode}" + (", with a quiet limit of {minutes:g} min" if self.on else ""),
            following,
            mode=following.mode,
            minutes=minutes,
        )
        if self.on and not before.is_on:
            _resume(change)
        elif before.is_on and not self.on:
            _hand_over(change)


def _refuse_if_dispatching(change: Change) -> None:
    """The mirror would lose a run that the other system never heard of, and free its unit."""
    for case in change.board.cases.values():
        journal = change.store.record(CaseJournal, case.mirrors)
        theirs = {(stint.unit, stint.began) for stint in journal.stints} if journal else set()
        ours = (run for run in case.runs if (run.unit, run.times[Status.ASSIGNED]) not in theirs)
        is_engaged = case.queued_on or any(
            run.unit in case.units_engaged or (case.is_mirrored and run.counts) for run in ours
        )
        refuse_if(is_engaged, Refusal.OWN_UNITS_ENGAGED, case=case.id)


def _resume(change: Change) -> None:
    """The other system's account stands again, but undoes nothing that was done here unseen."""
    mirror = Mirror(change)
    for case in change.board.cases.values():
        if case.is_mirrored:
            _keep_needs(mirror, case)
    were = change.board.cases
    mirror.show_all()
    for id, was in were.items():
        if id in change.board.cases:
            _tell_differences(change, was, change.board.case(id))
    mirror.save()


def _keep_needs(mirror: Mirror, was: Case) -> None:
    change, case = mirror.change, asking_for_its_patients(was)
    if case.awaited and mirror.has_finished(case):
        refuse_if(case.units_engaged, Refusal.OWN_UNITS_ENGAGED, case=case.id)
        template = "Case {case} stays as our own, as the dispatch system has finished with it"
        case = taken_over(change, mirror.journals, was)
        change.log(EventKind.CASE_EDITED, template, case, case=case.id)
    elif case != was:
        template = "Case {case} keeps the units that its patients need"
        change.log(EventKind.CASE_EDITED, template, case, case=case.id)


def _tell_differences(change: Change, was: Case, case: Case) -> None:
    if lost := overwritten(was, case):
        text = f"Before following resumed, it had here: {lost}"
        case = _sounding(change, with_note(change, case, text, is_news=True), News.INFORMATION)
        template = "Note on case {case}: {text}"
        change.log(EventKind.NOTE_ADDED, template, case, case=case.id, text=text)
    if case.is_waiting and not was.is_waiting:
        template = "Case {case} needs a unit again, by the dispatch system's account"
        case = _sounding(change, case, News.NEEDS_UNIT)
        change.log(EventKind.CASE_EDITED, template, case, case=case.id)


def _sounding(change: Change, case: Case, news: News) -> Case:
    news_now = case.news | {news: change.board.last_event + 1}
    return replace(case, news=news_now, version=case.version + 1)


def _hand_over(change: Change) -> None:
    """A unit that is busy with no case could take no next status, so a person must say."""
    for unit in change.board.units.values():
        if unit.status in ON_A_CASE and unit.case is None:
            out = replace(unit, status=Status.OUT_OF_SERVICE, out_reason=f"Was {unit.status}")
            change.log(EventKind.STATUS_SET, "{unit} {status}", out, unit=out.id, status=out.status)


class SetTranslation(Command, frozen=True):
    """Replaces the whole table. What is on the board is translated again, but keeps its ids."""

    role: ClassVar[Role] = Role.SUPERVISOR

    translation: Translation

    def apply(self, change: Change) -> None:
        following = replace(change.board.following, translation=self.translation)
        change.log(EventKind.TRANSLATION_SET, "The table of translations was set", following)
        if following.is_on:
            mirror = Mirror(change)
            for unit in change.board.units.values():
                cases = mirror.journals.retrace(unit.id, unit.since - _RETRANSLATED)
                mirror.show(cases, [unit.id], change.now)
            mirror.show_all()
            mirror.save()


class AcknowledgeQuietFeed(Command, frozen=True):
    def apply(self, change: Change) -> None:
        following = change.board.following
        if following.is_quiet(change.now):
            change.log(
                EventKind.ALARM_ACKNOWLEDGED,
                "Alarm seen: the dispatch system has said nothing for {minutes} min",
                replace(following, silenced_at=change.now),
                minutes=round(following.minutes_quiet(change.now)),
            )


class ReadMisfits(Command, frozen=True):
    """`as_of` is the last event that the operator saw. Later misfits go on sounding."""

    as_of: int

    def apply(self, change: Change) -> None:
        following = change.board.following
        if seen := [each for each in following.unread if each.event <= self.as_of]:
            misfits = (replace(m, is_read=True) if m in seen else m for m in following.misfits)
            change.log(
                EventKind.ALARM_ACKNOWLEDGED,
                "Updates that did not fit seen: {count}",
                replace(following, misfits=tuple(misfits)),
                count=len(seen),
            )
