"""Ending a case or one of its needs, which only a person does, and opening it again."""

from msgspec.structs import replace

from assistant.centre.change import Change, Command
from assistant.centre.commands.runs import drop_queue, release, with_run
from assistant.centre.commands.upgrade import upgraded_case
from assistant.domain.cases import Case, Ending, News
from assistant.domain.events import EventKind
from assistant.domain.needs import Care, unreached_patients
from assistant.domain.refusals import Refusal, refuse_if
from assistant.domain.reports import Report
from assistant.domain.units import Status

# The crash model's label is "was transported", so outcomes are recorded in the same terms.
_WAS_NEEDED = {
    Ending.TRANSPORTED: True,
    Ending.TREATED: False,
    Ending.REFUSED: False,
    Ending.NO_PATIENT: False,
}
# These say that a crew has seen everyone.
SAID_OF_PATIENTS = (Ending.TRANSPORTED, Ending.TREATED, Ending.REFUSED)


class CloseCase(Command, frozen=True):
    """`version` is the case as the operator saw it, and `freeing` the units they agreed to free.

    Once every need is met, the statuses can give the ending.
    """

    case: str
    version: int
    ending: Ending | None = None
    freeing: tuple[str, ...] = ()

    def apply(self, change: Change) -> None:
        case = change.board.case(self.case)
        self._check(change, case)
        ending = self.ending or case.likely_ending()
        for run in drop_queue(change, case).live_runs:
            unit = change.board.unit(run.unit)
            if unit.carrying == case.id:
                ended = with_run(change.board.case(case.id), replace(run, ended_at=change.now))
                unit = replace(unit, carrying=None)
                change.log(EventKind.STATUS_SET, "{unit} released", ended, unit, unit=unit.id)
            else:
                release(change, unit, Status.FREE)
        case = replace(change.board.case(case.id), closed_at=change.now, ending=ending)
        case = replace(case, ended_here=case.is_mirrored)
        change.log(
            EventKind.CASE_CLOSED, "Case {case} closed: {ending}", case, case=case.id, ending=ending
        )
        note_outcome(change, case)

    def _check(self, change: Change, case: Case) -> None:
        refuse_if_changed(change, case, self.version)
        if self.ending in SAID_OF_PATIENTS and (unreached := unreached_patients(case)):
            raise Refusal.PATIENT_UNREACHED(case=case.id, number=unreached[0])
        if self.ending is None and case.awaited:
            raise Refusal.CASE_NEEDS_ENDING(case=case.id, endings=", ".join(Ending))
        if any(unit not in self.freeing for unit in case.units_engaged):
            units = ", ".join(unit_words(case, unit) for unit in case.units_engaged)
            raise Refusal.CLOSING_FREES_UNITS(case=case.id, units=units)


class ReopenCase(Command, frozen=True):
    """A closed or finished case needs a unit again, unless a correction puts one back on it."""

    case: str
    reason: str

    def apply(self, change: Change) -> None:
        if (case := change.store.record(Case, self.case)) is None:
            raise Refusal.NO_CASE(id=self.case)
        refuse_if(case.is_active and not case.is_finished, Refusal.CASE_ALREADY_OPEN, case=case.id)
        refuse_if(not (reason := self.reason.strip()), Refusal.EMPTY_REASON)
        ending = case.ending
        case = replace(
            upgraded_case(change.board, case),
            closed_at=None,
            ending=None,
            als_waived=False,
            needed_since=change.now,
            news={News.NEEDS_UNIT: change.board.last_event + 1},
            silenced={},
        )
        case = replace(case, runs=tuple(replace(run, superseded=True) for run in case.runs))
        change.log(
            EventKind.CASE_REOPENED,
            "Case {case} reopened: {reason}",
            case,
            case=case.id,
            reason=reason,
        )
        # The next ending says afresh whether the report's ambulance was needed.
        report = change.store.record(Report, case.report) if case.report else None
        if report and ending in _WAS_NEEDED and report.needed == _WAS_NEEDED[ending]:
            report = replace(report, needed=None)
            change.log(EventKind.NEED_RECORDED, "{report}: outcome open", report, report=report.id)


class WaiveAls(Command, frozen=True):
    """The case can do without ALS, until it is next upgraded."""

    case: str
    version: int
    reason: str

    def apply(self, change: Change) -> None:
        case, reason = change.board.case(self.case), self.reason.strip()
        refuse_if_changed(change, case, self.version)
        lacks_als = any(need.care is Care.ALS for need in case.needs)
        refuse_if(not lacks_als, Refusal.ALS_NOT_NEEDED, case=case.id)
        refuse_if(not reason, Refusal.EMPTY_REASON)
        change.log(
            EventKind.ALS_WAIVED,
            "Case {case} does without ALS: {reason}",
            case := replace(case, als_waived=True),
            case=case.id,
            reason=reason,
        )
        if not case.is_waiting:
            drop_queue(change, case)


def note_outcome(change: Change, case: Case) -> None:
    """A case's ending says whether its crash report needed an ambulance."""
    report = change.store.record(Report, case.report) if case.report else None
    if report and report.needed is None and case.ending in _WAS_NEEDED:
        record_need(change, report, _WAS_NEEDED[case.ending])


def record_need(change: Change, report: Report, needed: bool) -> None:
    template = "{report}: an ambulance was " + ("needed" if needed else "not needed")
    report = replace(report, needed=needed)
    change.log(EventKind.NEED_RECORDED, template, report, report=report.id, needed=needed)


def refuse_if_changed(change: Change, case: Case, seen: int) -> None:
    if case.version != seen:
        events = change.store.events(case.subject)
        last = next(e for e in reversed(events) if e.kind is not EventKind.ALARM_ACKNOWLEDGED)
        raise Refusal.CASE_CHANGED(case=case.id, name=last.actor, what=last.text)


def unit_words(case: Case, unit: str) -> str:
    run = case.last_run_of(unit)
    return f"{unit} ({'broken down, patient aboard' if run.stranded_at else run.status})"
