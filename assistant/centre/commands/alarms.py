"""Raising, acknowledging and clearing alarms."""

from datetime import timedelta
from typing import ClassVar

from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.centre.commands.duty import AcknowledgeShiftEnd
from assistant.centre.commands.following import AcknowledgeQuietFeed, ReadMisfits
from assistant.centre.commands.reports import AcknowledgeReport
from assistant.domain.alarms import Alarm, Signal, is_unseen_too_long, overdue
from assistant.domain.board import Board
from assistant.domain.cases import Case
from assistant.domain.events import EventKind
from assistant.domain.following import Following
from assistant.domain.refusals import Refusal, refuse_if
from assistant.domain.roles import Role
from assistant.domain.units import Emergency, Unit

# Some trackers repeat the signal with every position, which would leave no time to use the radio.
_SAME_PRESS = timedelta(seconds=30)


class AcknowledgeCase(Command, frozen=True):
    """`as_of` is the last event that the operator saw. Later news goes on sounding."""

    case: str
    as_of: int

    def apply(self, change: Change) -> None:
        case = change.board.case(self.case)
        late = overdue(change.board, case, change.now)
        unseen = {news: event for news, event in case.news.items() if event > self.as_of}
        if seen := [*(news for news in case.news if news not in unseen), *late]:
            change.log(
                EventKind.ALARM_ACKNOWLEDGED,
                "Alarm on case {case} seen: {alarms}",
                replace(case, news=unseen, silenced=dict.fromkeys(late, change.now)),
                case=case.id,
                alarms=", ".join(seen),
            )


class RaiseEmergency(Command, frozen=True):
    """A crew calls for help. It sounds, and sounds again, until someone gives the all-clear."""

    role: ClassVar[Role] = Role.FEED

    unit: str

    def apply(self, change: Change) -> None:
        unit = change.board.unit(self.unit)
        if (raised := unit.emergency) is None:
            raised = Emergency(change.now)
        elif raised.silenced_at is None or change.now - raised.silenced_at < _SAME_PRESS:
            return
        unit = replace(unit, emergency=replace(raised, silenced_at=None))
        change.log(EventKind.EMERGENCY_RAISED, "{unit} has an emergency", unit, unit=unit.id)


class AcknowledgeEmergency(Command, frozen=True):
    unit: str

    def apply(self, change: Change) -> None:
        unit = change.board.unit(self.unit)
        if unit.emergency:
            unit = replace(unit, emergency=replace(unit.emergency, silenced_at=change.now))
            change.log(EventKind.ALARM_ACKNOWLEDGED, "{unit}'s emergency seen", unit, unit=unit.id)


class ClearEmergency(Command, frozen=True):
    unit: str
    reason: str

    def apply(self, change: Change) -> None:
        unit, reason = change.board.unit(self.unit), self.reason.strip()
        refuse_if(not unit.emergency, Refusal.NO_EMERGENCY, unit=unit.id)
        refuse_if(not reason, Refusal.EMPTY_REASON)
        change.log(
            EventKind.EMERGENCY_CLEARED,
            "{unit} is safe: {reason}",
            replace(unit, emergency=None),
            unit=unit.id,
            reason=reason,
        )


class AcknowledgeCrew(Command, frozen=True):
    """Reads the first tap that did not fit, or else buys time for a job that is unseen."""

    unit: str
    as_of: int

    def apply(self, change: Change) -> None:
        phone = change.board.phone(self.unit)
        if (first := next(phone.unread(), None)) and first.event <= self.as_of:
            misfits = (replace(m, is_read=True) if m is first else m for m in phone.misfits)
            change.log(
                EventKind.ALARM_ACKNOWLEDGED,
                "{unit} tapped {what} at {time}, which was not applied: {why}",
                replace(phone, misfits=tuple(misfits)),
                unit=phone.id,
                what=first.what,
                time=f"{first.at.astimezone(change.board.zone):%H:%M:%S}",
                why=first.why.removesuffix("."),
            )
        elif phone.revision <= self.as_of and is_unseen_too_long(change.board, phone, change.now):
            change.log(
                EventKind.ALARM_ACKNOWLEDGED,
                "Alarm seen: {unit} has not answered on its phone",
                replace(phone, silenced_at=change.now),
                unit=phone.id,
            )


def acknowledgement(alarm: Alarm, board: Board) -> Command:
    """The command that acknowledges an alarm, as it stood on this board."""
    if isinstance(alarm.record, Case):
        return AcknowledgeCase(alarm.record.id, board.last_event)
    if isinstance(alarm.record, Following):
        is_quiet = alarm.kind is Signal.FEED_QUIET
        return AcknowledgeQuietFeed() if is_quiet else ReadMisfits(board.last_event)
    if alarm.kind is Signal.EMERGENCY:
        return AcknowledgeEmergency(alarm.record.id)
    if alarm.kind is Signal.SHIFT_ENDED:
        return AcknowledgeShiftEnd(alarm.record.id)
    if isinstance(alarm.record, Unit):
        return AcknowledgeCrew(alarm.record.id, board.last_event)
    return AcknowledgeReport(alarm.record.id, alarm.record.revision)
