"""While the centre follows, the other system dispatches, and nothing here may contradict it."""

from datetime import datetime

from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.centre.commands.bookings import BookTransfer, ChangeBooking
from assistant.centre.commands.calls import JoinCall
from assistant.centre.commands.cases import EditCase, OpenCase
from assistant.centre.commands.closing import CloseCase, ReopenCase, WaiveAls
from assistant.centre.commands.corrections import CorrectStatus
from assistant.centre.commands.crew import LinkCrew
from assistant.centre.commands.dispatch import Dispatch, Unqueue
from assistant.centre.commands.duty import EndBreak, StartBreak, TakeOutOfService
from assistant.centre.commands.following.mirror import LINGERS
from assistant.centre.commands.patients import AddPatient, PatientCommand, TakePatients
from assistant.centre.commands.posts import PostUnit
from assistant.centre.commands.reports import DecideReport
from assistant.centre.commands.statuses import SetStatus, Transport
from assistant.domain.cases import Case
from assistant.domain.refusals import Refusal, refuse_if

_DISPATCHING = (
    *(OpenCase, JoinCall, BookTransfer, ChangeBooking, Dispatch, Unqueue, PostUnit, TakePatients),
    *(SetStatus, Transport, CorrectStatus, StartBreak, EndBreak, TakeOutOfService, LinkCrew),
)
_CHANGING_A_CASE = (EditCase, CloseCase, ReopenCase, WaiveAls, AddPatient, PatientCommand)


def is_forgotten(case: Case, now: datetime) -> bool:
    """The other system's ending may have been lost, and the case must not sound for ever."""
    return not case.live_runs and now - case.waiting_since > LINGERS


def allowed(command: Command, change: Change) -> Command:
    """The command as the centre may carry it out. Raises `RefusedError` if it may not."""
    if not change.board.following.is_on:
        return command
    refuse_if(isinstance(command, _DISPATCHING), Refusal.DISPATCHED_ELSEWHERE)
    if isinstance(command, DecideReport):
        # The decision stands, and its case alarms until the other system has one for it.
        return replace(command, dispatch=None)
    if isinstance(command, _CHANGING_A_CASE):
        case = change.board.cases.get(command.case) or change.store.record(Case, command.case)
        if case and case.is_mirrored:
            may_close = is_forgotten(case, change.now) and isinstance(command, CloseCase)
            refuse_if(not may_close, Refusal.CASE_IS_MIRRORED, case=case.id)
    return command
