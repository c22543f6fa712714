"""Opening and editing cases."""

from collections.abc import Iterable
from datetime import timedelta

from msgspec.structs import replace

from assistant.advice.reports import call_for, with_hazards, with_severity
from assistant.centre.change import Change, Command
from assistant.centre.commands.corrections import send_on_from_wrong_place
from assistant.centre.commands.joining import tell_case
from assistant.centre.commands.notes import with_note
from assistant.centre.commands.runs import drop_queue
from assistant.domain.cases import Call, Case, Priority
from assistant.domain.edits import changed_fields, clashes, field_words, likely_meant
from assistant.domain.events import EventKind
from assistant.domain.joined import asked_of, with_floor
from assistant.domain.news import has_moved, is_upgrade
from assistant.domain.recommendation import should_send
from assistant.domain.refusals import Refusal, refuse_if, refuse_on
from assistant.domain.reports import Report, ReportState
from assistant.domain.units import Status
from assistant.points import Point
from models.calls.facts import YEAR_SECONDS, EarlierCall, caller_history
from models.runtime.facts import AGE

MOST_UNITS = 50


class OpenCase(Command, frozen=True):
    """A person asks for help. If it is about a reported crash, the report becomes this case.

    The call is saved whatever a colleague has done with that report meanwhile.
    """

    call: Call
    report: str | None = None

    def apply(self, change: Change) -> None:
        report = change.store.record(Report, self.report) if self.report else None
        refuse_if(self.report and not report, Refusal.NO_REPORT, id=self.report)
        if not (report and report.crash.location == self.call.location):
            check_typed_position(change, self.call.location)
        if report and report.case:
            case = open_case(change, self.call, None)
            text = f"May be the same as case {report.case}, which {report.id} became meanwhile."
            case = with_note(change, case, text, is_news=True)
            change.log(
                EventKind.NOTE_ADDED, "Note on case {case}: {text}", case, case=case.id, text=text
            )
        else:
            case = open_case(change, self.call, report)
            if report and report.state is not ReportState.MERGED:
                mark_called(change, report, case)
                self._keep_details(change, report, case)

    def _keep_details(self, change: Change, report: Report, case: Case) -> None:
        """The form was filled from the report as it was then, and more may have come since."""
        must_serve = should_send(report, change.board.models)
        has_more = call_for(report, change.board).notes not in self.call.notes
        if report.revision and (must_serve or has_more):
            tell_case(change, case, report, must_serve, must_serve or not report.acknowledged)


class EditCase(Command, frozen=True):
    """`before` is the call as the operator saw it. Only what they changed is changed.

    Notes in `after` are added. `same_position` says that a new place is at the old position.
    """

    case: str
    before: Call
    after: Call
    same_position: bool = False

    def apply(self, change: Change) -> None:
        case = change.board.case(self.case)
        self._check(change, case)
        typed = {
            name: getattr(self.after, name) for name in changed_fields(self.before, self.after)
        }
        usual = change.board.settings.call_type(typed.get("type", ""))
        if usual and "priority" not in typed and usual.priority.urgency > case.priority.urgency:
            # A priority that was set for the old type must not hold a graver one down.
            typed["priority"] = None
        edited = with_call(change, case, replace(case.call, **typed))
        edited = with_note(change, edited, self.after.notes)
        refuse_if(case.has_place and not edited.has_place, Refusal.PLACE_REMOVED, case=case.id)
        refuse_if(edited == case, Refusal.CASE_UNCHANGED, case=case.id)
        edited = edited if asked_of(edited) == asked_of(case) else with_floor(edited)
        log_edit(change, case, edited)
        if case.call.location and not case.call.is_approximate and has_moved(case, edited):
            send_on_from_wrong_place(change, case.id)

    def _check(self, change: Change, case: Case) -> None:
        if clashing := clashes(self.before, self.after, case.call):
            both = "; ".join(
                f"{name.replace('_', ' ')} is now {field_words(case.call, name)}, "
                f"and you have {field_words(self.after, name)}"
                for name in clashing
            )
            raise Refusal.EDIT_CLASH(case=case.id, fields=",".join(clashing), clashes=both)
        if self.after.location != self.before.location:
            check_typed_position(change, self.after.location)
        elif self.after.location and self.before.place and self.after.place != self.before.place:
            refuse_if(not self.same_position, Refusal.PLACE_WITHOUT_POSITION, was=self.before.place)


def open_case(change: Change, call: Call, report: Report | None) -> Case:
    number = change.board.counters.last_case + 1
    # A mirrored case may have come with that number as its id.
    while change.board.following.heard_at and change.store.record(Case, str(number)):
        number += 1
    counters = replace(change.board.counters, last_case=number)
    blank = Case(str(counters.last_case), Call(""), Priority.LOW, change.now)
    case = with_note(change, with_call(change, blank, call), call.notes)
    if report:
        case = with_hazards(with_severity(replace(case, report=report.id), report), report)
    change.log(
        EventKind.CASE_OPENED,
        "Case {case} opened: {type}, {priority}",
        case,
        counters,
        case=case.id,
        type=call.type,
        priority=case.priority,
    )
    return change.board.case(case.id)


def with_call(change: Change, case: Case, call: Call) -> Case:
    """The case with this call, and with the priority and the needs that follow from it."""
    _check_call(call)
    edited = replace(case, call=replace(call, notes=""))
    # An edit of something else must not bring in a change to the table of types.
    if (call.type, call.priority) != (case.call.type, case.call.priority):
        settings = change.board.settings
        is_known = call.priority or settings.call_type(call.type)
        refuse_if(not is_known, Refusal.CASE_NEEDS_PRIORITY, type=call.type)
        usual = settings.call_type_or_usual(call.type)
        edited = replace(edited, priority=call.priority or usual.priority)
        if call.type != case.call.type:
            edited = replace(edited, care=usual.care, nearest_too=usual.nearest_too)
            edited = replace(edited, als_waived=False)
    if edited.lookup != case.lookup:
        history = history_among(edited, possible_earlier_calls(change, edited))
        edited = replace(edited, caller_history=history)
    if is_upgrade(case, edited):
        return replace(edited.asked_again(), als_waived=False)
    return edited.asked_again() if has_moved(case, edited) else edited


def log_edit(change: Change, before: Case, after: Case) -> None:
    """The event holds each changed field's old and new value."""
    values, parts = {}, []
    for name in changed_fields(before.call, after.call):
        values[f"{name}_was"] = field_words(before.call, name)
        values[f"{name}_now"] = field_words(after.call, name)
        parts.append(f"{name.replace('_', ' ')} from {{{name}_was}} to {{{name}_now}}")
    if after.priority is not before.priority and after.call.priority is before.call.priority:
        values |= {"priority_was": before.priority, "priority_now": after.priority}
        parts.append("priority from {priority_was} to {priority_now}")
    if added := after.notes[len(before.notes) :]:
        values["note"] = " ".join(note.text for note in added)
        parts.append("note: {note}")
    template = "Case {case} edited: " + "; ".join(parts)
    change.log(EventKind.CASE_EDITED, template, after, decision=None, case=after.id, **values)
    if not after.is_waiting:
        drop_queue(change, after)


def mark_called(change: Change, report: Report, case: Case) -> None:
    report = replace(report, state=ReportState.CALLED, case=case.id, acknowledged=True)
    change.log(
        EventKind.REPORT_CALLED,
        "{report} matched to case {case}",
        report,
        report=report.id,
        case=case.id,
    )


def _check_call(call: Call) -> None:
    refuse_if(not call.type.strip(), Refusal.CASE_NEEDS_TYPE)
    if call.location:
        refuse_on(call.location.objection())
    refuse_if(call.age is not None and AGE.objection(call.age), Refusal.BAD_AGE)
    refuse_if(not 1 <= call.units_needed <= MOST_UNITS, Refusal.BAD_UNIT_COUNT, most=MOST_UNITS)


def check_typed_position(change: Change, typed: Point | None) -> None:
    stations = [station.location for station in change.board.stations.values()]
    if typed and not typed.objection() and (meant := likely_meant(typed, stations)):
        km = typed.km_to(typed.nearest(stations))
        raise Refusal.POSITION_FLIPPED(typed=str(typed), km=round(km), meant=str(meant))


def possible_earlier_calls(change: Change, case: Case) -> list[Case]:
    # A month's margin, as a transport in the last year may belong to a call before it.
    since = case.opened_at - timedelta(seconds=YEAR_SECONDS, days=30)
    return change.store.records(Case, since=since, lookup=case.lookup) if case.lookup else []


def history_among(case: Case, others: Iterable[Case]) -> dict[str, float]:
    if not (key := case.lookup):
        return {}
    earlier = [
        EarlierCall(
            other.opened_at.timestamp(),
            left.timestamp() if (left := other.first(Status.TRANSPORTING)) else None,
        )
        for other in others
        if other.lookup == key
    ]
    return caller_history(case.opened_at.timestamp(), earlier)
