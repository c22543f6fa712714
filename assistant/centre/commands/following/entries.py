"""The log's entries for mirrored changes. They are of the kinds that our own commands log."""

from msgspec.structs import replace

from assistant.centre.change import Change
from assistant.centre.commands.closing import note_outcome
from assistant.domain.cases import Case
from assistant.domain.edits import changed_fields
from assistant.domain.events import EventKind
from assistant.domain.units import Unit
from models.runtime.facts import Value

Entry = tuple[EventKind, str, dict[str, Value]]


def log_changes(
    change: Change, cases: dict[str, Case], olds: dict[str, Case], units: list[Unit]
) -> None:
    """A unit goes in the event of its case, so that no board has it on a case that is not there."""
    board, waiting = change.board, {unit.id: unit for unit in units}
    gaining = {unit.case for unit in units}
    for case in sorted(cases.values(), key=lambda each: each.id not in gaining):
        old, counters = olds.get(case.id), []
        own = [
            waiting.pop(unit.id)
            for unit in list(waiting.values())
            if case.id == (unit.case or (unit.id in board.units and board.units[unit.id].case))
        ]
        if not case.serial:
            counters = [
                replace(change.board.counters, last_case=change.board.counters.last_case + 1)
            ]
            case = replace(case, serial=counters[0].last_case)
        case = replace(case, version=case.version + 1)
        kind, template, values = _entry(old, case, own)
        change.log(kind, template, case, *own, *counters, decision=None, case=case.id, **values)
        if case.ending:
            note_outcome(change, case)
    for unit in waiting.values():
        change.log(EventKind.STATUS_SET, "{unit} {status}", unit, unit=unit.id, status=unit.status)


def _entry(old: Case | None, case: Case, units: list[Unit]) -> Entry:
    if case.ending and not (old and old.ending):
        return EventKind.CASE_CLOSED, "Case {case} closed: {ending}", {"ending": case.ending}
    if old is None:
        values: dict[str, Value] = {"type": case.call.type, "priority": case.priority}
        return EventKind.CASE_OPENED, "Case {case} opened: {type}, {priority}", values
    if old.ending and not case.ending:
        return EventKind.CASE_REOPENED, "Case {case} reopened by the dispatch system", {}
    had = [run.unit for run in old.runs]
    if len(case.runs) > len(had):
        sent = [run.unit for run in case.runs if run.unit not in had] or [case.runs[-1].unit]
        return EventKind.UNIT_ASSIGNED, "{unit} assigned to case {case}", {"unit": ", ".join(sent)}
    if fields := changed_fields(old.call, case.call):
        what = ", ".join(name.replace("_", " ") for name in fields)
        return EventKind.CASE_EDITED, "Case {case} updated: {what}", {"what": what}
    if notes := [note.text for note in case.notes if note not in old.notes]:
        return EventKind.NOTE_ADDED, "Note on case {case}: {text}", {"text": " ".join(notes)}
    if units:
        values = {"unit": units[0].id, "status": units[0].status}
        return EventKind.STATUS_SET, "{unit} {status}", values
    return EventKind.CASE_EDITED, "Case {case} brought up to date", {}
