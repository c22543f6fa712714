"""Adding a warning to a place, and lifting it."""

from datetime import datetime, timedelta

from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.centre.commands.notes import with_note
from assistant.domain.board import Board
from assistant.domain.clock_jumps import is_date_in_doubt
from assistant.domain.events import EventKind
from assistant.domain.refusals import Refusal, refuse_if
from assistant.domain.warnings import PlaceWarning, warnings_for

USUAL_DAYS, _MOST_DAYS = 180, 1830


class AddWarning(Command, frozen=True):
    """For the place of an open case."""

    case: str
    text: str
    days: int = USUAL_DAYS

    def apply(self, change: Change) -> None:
        case, text = change.board.case(self.case), " ".join(self.text.split())
        refuse_if(not text, Refusal.EMPTY_WARNING)
        refuse_if(not case.has_place, Refusal.CASE_HAS_NO_PLACE, case=case.id)
        refuse_if(not 1 <= self.days <= _MOST_DAYS, Refusal.BAD_WARNING_DAYS, most=_MOST_DAYS)
        call, counters = case.call, change.board.counters
        counters = replace(counters, last_warning=counters.last_warning + 1)
        warning = PlaceWarning(
            f"W{counters.last_warning}",
            text,
            call.place,
            call.location,
            call.precision,
            change.actor.name,
            change.now + timedelta(days=self.days),
            call.access,
        )
        # Someone must tell a crew that is already on its way.
        told = [
            with_note(change, each, f"Warning at {warning.where}: {text}", is_news=True)
            for each in change.board.cases.values()
            if each.live_runs
            and warning in warnings_for(change.board.with_records([warning]), each)
        ]
        change.log(
            EventKind.WARNING_ADDED,
            "Warning {warning} at {place}, for {days} days: {text}",
            warning,
            counters,
            *told,
            warning=warning.id,
            place=warning.where,
            days=self.days,
            text=text,
        )


class LiftWarning(Command, frozen=True):
    warning: str

    def apply(self, change: Change) -> None:
        if (warning := change.board.warnings.get(self.warning)) is None:
            raise Refusal.NO_WARNING(id=self.warning)
        _lift(change, warning, "Warning {warning} at {place} lifted")


class ExpireWarnings(Command, frozen=True):
    """A running centre sends it."""

    def apply(self, change: Change) -> None:
        for warning in expired_warnings(change.board, change.now):
            _lift(change, warning, "Warning {warning} at {place} expired")


def expired_warnings(board: Board, now: datetime) -> list[PlaceWarning]:
    """A date that may be wrong expires nothing."""
    if is_date_in_doubt(board.counters.clock_jumps):
        return []
    return [warning for warning in board.warnings.values() if warning.until <= now]


def _lift(change: Change, warning: PlaceWarning, template: str) -> None:
    lifted = replace(warning, is_lifted=True, until=min(warning.until, change.now))
    change.log(EventKind.WARNING_LIFTED, template, lifted, warning=warning.id, place=warning.where)
