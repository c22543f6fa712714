"""Breaks, shift ends, and why a unit is out of service."""

from datetime import UTC, datetime, time, timedelta

from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.centre.commands.statuses import SetStatus
from assistant.domain.duty import break_left, has_unseen_shift_end
from assistant.domain.events import EventKind
from assistant.domain.refusals import Refusal, refuse_if
from assistant.domain.units import Status

_LONGEST_BREAK_MINUTES = 4 * 60
_LONGEST_SHIFT_MINUTES = 96 * 60


class StartBreak(Command, frozen=True):
    """It ends by itself, or when the unit is sent to a case. A second one replaces the first."""

    unit: str
    minutes: float

    def apply(self, change: Change) -> None:
        unit, most = change.board.unit(self.unit), _LONGEST_BREAK_MINUTES
        refuse_if(not 1 <= self.minutes <= most, Refusal.BAD_BREAK, most=most)
        refuse_if(not unit.is_available, Refusal.BREAK_NOT_FREE, unit=unit.id, status=unit.status)
        until = change.now + timedelta(minutes=self.minutes)
        change.log(
            EventKind.BREAK_STARTED,
            "{unit} on break for {minutes:g} min, until {until}",
            replace(unit, break_until=until),
            unit=unit.id,
            minutes=self.minutes,
            until=f"{until.astimezone(change.board.zone):%H:%M}",
        )


class EndBreak(Command, frozen=True):
    unit: str

    def apply(self, change: Change) -> None:
        unit = change.board.unit(self.unit)
        refuse_if(not break_left(unit, change.now), Refusal.NOT_ON_BREAK, unit=unit.id)
        unit = replace(unit, break_until=None)
        change.log(EventKind.BREAK_ENDED, "{unit} is back from its break", unit, unit=unit.id)


class SetShiftEnd(Command, frozen=True):
    """When the centre's clock next shows `at`, or else in `minutes`. With neither, it has none."""

    unit: str
    at: time | None = None
    minutes: float | None = None

    def apply(self, change: Change) -> None:
        unit = change.board.unit(self.unit)
        unit = replace(unit, shift_ends=self._moment(change), is_shift_end_seen=False)
        if unit.shift_ends is None:
            change.log(EventKind.SHIFT_END_SET, "{unit} has no shift end", unit, unit=unit.id)
            return
        hours, minutes = divmod(round((unit.shift_ends - change.now).total_seconds() / 60), 60)
        change.log(
            EventKind.SHIFT_END_SET,
            "{unit}'s shift ends at {time}, in {span}",
            unit,
            unit=unit.id,
            time=f"{unit.shift_ends.astimezone(change.board.zone):%H:%M}",
            span=f"{hours} h {minutes} min" if hours else f"{minutes} min",
        )

    def _moment(self, change: Change) -> datetime | None:
        if self.at is not None:
            zone = change.board.zone
            today = datetime.combine(change.now.astimezone(zone), self.at, zone)
            # Adding a day in the zone keeps the time of day when the clocks change overnight.
            is_past = today + timedelta(minutes=1) <= change.now
            return (today + timedelta(days=1) if is_past else today).astimezone(UTC)
        if self.minutes is None:
            return None
        most = _LONGEST_SHIFT_MINUTES
        refuse_if(not 0 <= self.minutes <= most, Refusal.BAD_SHIFT_END, hours=most // 60)
        return change.now + timedelta(minutes=self.minutes)


class AcknowledgeShiftEnd(Command, frozen=True):
    unit: str

    def apply(self, change: Change) -> None:
        unit = change.board.unit(self.unit)
        if has_unseen_shift_end(unit, change.now):
            change.log(
                EventKind.ALARM_ACKNOWLEDGED,
                "Alarm seen: {unit}'s shift has ended, and it is still in service",
                replace(unit, is_shift_end_seen=True),
                unit=unit.id,
            )


class TakeOutOfService(Command, frozen=True):
    """For a unit that is out of service already, it only gives the reason."""

    unit: str
    reason: str

    def apply(self, change: Change) -> None:
        reason = " ".join(self.reason.split())
        refuse_if(not reason, Refusal.EMPTY_REASON)
        if change.board.unit(self.unit).status is not Status.OUT_OF_SERVICE:
            SetStatus(self.unit, Status.OUT_OF_SERVICE).apply(change)
        unit = replace(change.board.unit(self.unit), out_reason=reason)
        change.log(
            EventKind.OUT_OF_SERVICE_EXPLAINED,
            "Reason for {unit}: {reason}",
            unit,
            unit=unit.id,
            reason=reason,
        )
