"""What a case takes on when a report is joined to it, or a joined report is updated."""

from msgspec.structs import replace

from assistant.advice.reports import call_for, type_for, with_hazards, with_severity
from assistant.centre.change import Change
from assistant.centre.commands.notes import with_note
from assistant.domain.cases import Case
from assistant.domain.events import EventKind
from assistant.domain.joined import with_floor
from assistant.domain.news import is_upgrade
from assistant.domain.reports import Report


def tell_case(change: Change, case: Case, report: Report, must_serve: bool, is_news: bool) -> None:
    """With `must_serve`, the case takes at least the priority and the care of the report's own."""
    case = with_hazards(case, report)
    if must_serve:
        case = _serving(change, case, report)
    # A place that someone typed is not the report's just because it has no position.
    if not case.call.location and case.call.place in ("", report.place):
        call = replace(
            case.call, place=report.place, location=report.location, precision=report.precision
        )
        case = replace(case, call=call)
    text = f"From {report.id}: {_details(change, report, case, must_serve)}"
    change.log(
        EventKind.NOTE_ADDED,
        "Case {case} has the details of {report}",
        with_note(change, replace(case, report=case.report or report.id), text, is_news),
        case=case.id,
        report=report.id,
    )


def _serving(change: Change, case: Case, report: Report) -> Case:
    asked, raised = type_for(report, change.board), case
    if asked.priority.urgency > case.priority.urgency:
        call = replace(case.call, priority=asked.priority)
        raised = replace(raised, priority=asked.priority, call=call)
    if asked.care.exceeds(case.care):
        raised = replace(raised, care=asked.care, nearest_too=asked.nearest_too)
    raised = with_floor(with_severity(raised, report))
    return replace(raised.asked_again(), als_waived=False) if is_upgrade(case, raised) else raised


def _details(change: Change, report: Report, case: Case, must_serve: bool) -> str:
    call, score = call_for(report, change.board), report.score
    worst = [each.words for each in score.need.reasons[:3] if each.effect > 0] if score else []
    parts = (
        report.crash.is_request and "A person asks for help",
        report.crash.test and "Test call",
        must_serve and not report.crash.locates_caller and ", ".join(worst),
        call.notes,
        report.crash.place not in ("", case.call.place) and f"Place {report.crash.place}",
        call.access not in ("", case.call.access) and f"Way in: {call.access}",
        call.location not in (None, case.call.location) and f"Position {call.location}",
        call.caller not in ("", case.call.caller) and f"Caller {call.caller}",
    )
    return ". ".join(part for part in parts if part) or "No details"
