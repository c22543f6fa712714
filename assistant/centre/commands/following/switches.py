"""What people do about following: turn it on or off, translate, and answer its alarms."""

import math
from datetime import timedelta
from typing import ClassVar

from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.centre.commands.following.mirror import Mirror
from assistant.domain.cases import News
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
            following = replace(following, heard_at=change.now, silenced_at=None)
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
    """The other system's account stands again, and may undo what had met a need here."""
    served = [case.id for case in change.board.cases.values() if not case.is_waiting]
    mirror = Mirror(change)
    mirror.show_all()
    for case in filter(None, map(change.board.cases.get, served)):
        if case.is_waiting:
            news = case.news | {News.NEEDS_UNIT: change.board.last_event + 1}
            template = "Case {case} needs a unit again, by the dispatch system's account"
            change.log(EventKind.CASE_EDITED, template, replace(case, news=news), case=case.id)
    mirror.save()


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
