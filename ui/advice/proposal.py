"""The advice on screen as a command, ready for the one key that accepts it."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

from assistant.advice.advisor import Detail
from assistant.advice.hospitals import HospitalOption
from assistant.advice.units import DispatchKind, UnitOption
from assistant.centre.change import Command
from assistant.centre.commands.closing import CloseCase
from assistant.centre.commands.dispatch import DISPATCH_COMMANDS, Dispatch, Shown
from assistant.centre.commands.posts import PostUnit
from assistant.centre.commands.reports import CloseReport, DecideReport
from assistant.centre.commands.statuses import Transport
from assistant.domain.alarms import needs_second_look
from assistant.domain.cases import Case
from assistant.domain.patients import next_for_hospital
from assistant.domain.recommendation import Recommendation, advise_report
from assistant.domain.reports import Report, ReportState
from assistant.errors import RefusedError
from ui.advice.options import option_name
from ui.desk import Desk

_SECONDS_TO_NOTICE = 0.6
_VERBS = {
    DispatchKind.ASSIGN: "Assign",
    DispatchKind.QUEUE: "Queue on",
    DispatchKind.DIVERT: "Divert",
}


class Proposal(NamedTuple):
    label: str
    command: Command


class OfferOnScreen:
    """Holds the proposal on screen. A key pressed just as it changed was meant for the last."""

    def __init__(self) -> None:
        self._current: Proposal | None = None
        self._replaced_at = -math.inf

    def replace(self, latest: Proposal | None) -> None:
        if latest and self._current and _gist(latest.command) != _gist(self._current.command):
            self._replaced_at = time.monotonic()
        self._current = latest

    def accepted(self) -> Proposal:
        if self._current is None:
            raise RefusedError("There is no advice to accept here.")
        if time.monotonic() - self._replaced_at < _SECONDS_TO_NOTICE:
            raise RefusedError(f"The advice has just changed, to: {self._current.label}.")
        return self._current


def _gist(command: Command | None) -> tuple[object, ...]:
    """What the operator would be agreeing to, without the options and times that drift."""
    match command:
        case DecideReport():
            return command.choice, *_gist(command.dispatch)
        case Dispatch():
            return type(command), command.unit
        case Transport():
            return Transport, command.unit, command.hospital
        case PostUnit():
            return PostUnit, command.unit, command.station
        case CloseCase():
            return CloseCase, command.ending
        case CloseReport():
            return (CloseReport,)
    return (command,)


def proposal(desk: Desk) -> Proposal | None:
    selection, detail = desk.selection, desk.detail
    if detail is None or selection is None:
        return None
    if isinstance(selection, Report):
        return _for_report(desk, selection)
    if desk.is_following:
        return None
    if selection.is_finished:
        ending = selection.likely_ending()
        return Proposal(f"Close as {ending}", CloseCase(selection.id, selection.version, ending))
    # A unit comes first, but the lack of one must not keep a patient from hospital.
    unit = _unit_for(selection, detail) if selection.is_waiting else None
    return unit or _hospital_for(selection, detail)


def sending(desk: Desk, report: Report, reason: str = "") -> Proposal:
    """Send to the report, with the advised unit if one is on screen."""
    advised = advise_report(report.crash, report.score, desk.board.models).recommendation
    units = desk.detail.units if desk.detail and desk.selected == report.id else ()
    if desk.is_following:
        decision = DecideReport(report.id, Recommendation.SEND, advised, reason)
        return Proposal("Send, through the other system", decision)
    if not (units and units[0].advised):
        return Proposal("Send now", DecideReport(report.id, Recommendation.SEND, advised, reason))
    first = units[0]
    dispatch = DISPATCH_COMMANDS[first.how](first.unit, "", shown(units))
    return Proposal(
        f"Send now: {_VERBS[first.how].lower()} {first.unit}",
        DecideReport(report.id, Recommendation.SEND, advised, reason, dispatch),
    )


def shown(options: Sequence[UnitOption | HospitalOption], chosen: str = "") -> Shown:
    """Where a case needs several units, taking any of the advised ones follows the advice."""
    advised = [option_name(each) for each in options if each.advised]
    first = next(iter(advised), None)
    arrivals = {each.unit: each.arrival for each in options if isinstance(each, UnitOption)}
    return Shown(
        chosen if chosen in advised else first,
        tuple(map(str, options)),
        arrivals.get(chosen or first or ""),
    )


def _for_report(desk: Desk, report: Report) -> Proposal | None:
    if report.crash.test:
        return Proposal("Close the test call", CloseReport(report.id, "test call", report.revision))
    advised = advise_report(report.crash, report.score, desk.board.models).recommendation
    if advised is Recommendation.SEND:
        return sending(desk, report)
    if advised and (report.state is ReportState.NEW or needs_second_look(report, desk.now)):
        return Proposal(
            "Wait for a call", DecideReport(report.id, advised, advised, revision=report.revision)
        )
    return None


def _unit_for(case: Case, detail: Detail) -> Proposal | None:
    for option in detail.units:
        is_done = option.unit == case.queued_on or any(
            r.unit == option.unit for r in case.live_runs
        )
        if option.advised and not is_done:
            command = DISPATCH_COMMANDS[option.how](
                option.unit, case.id, shown(detail.units, option.unit)
            )
            return Proposal(f"{_VERBS[option.how]} {option.unit}", command)
    return None


def _hospital_for(case: Case, detail: Detail) -> Proposal | None:
    crew, first = next_for_hospital(case), next(iter(detail.hospitals), None)
    if not (crew and first and first.advised) or crew.hospital or crew.unit != detail.hospitals_for:
        return None
    command = Transport(crew.unit, first.hospital, shown(detail.hospitals))
    who = crew.unit if len(case.live_runs) > 1 else "Transport"
    return Proposal(f"{who} to {first.hospital}", command)
