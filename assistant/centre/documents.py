"""A case, or a crash report with the advice on it, as an EIDO."""

from dataclasses import replace as with_fields

from msgspec.structs import replace

from assistant.advice.reports import case_for, with_hazards
from assistant.centre.centre import Centre
from assistant.domain.cases import Case, Ending
from assistant.domain.recommendation import advise_report, percent, severity_words, threshold_on
from assistant.domain.reports import Report, ReportState
from assistant.domain.settings import ModelsInUse
from assistant.feeds.eido.registries import Exercise
from assistant.feeds.eido.writing import Fields, Incident, document_of

_DECISIONS = {
    ReportState.WAITING: "An operator has decided to wait for a call.",
    ReportState.SENT: "An operator has decided to send, as case {case}.",
    ReportState.CALLED: "A call has come about this crash: case {case}.",
    ReportState.CLOSED: "An operator has closed this report.",
    ReportState.MERGED: "This report has been merged into another of the same crash.",
}


def eido_of(centre: Centre, record: Case | Report, is_drill: bool = False) -> Fields:
    """It reads the store, so call it on the writer's thread."""
    incident = _case(centre, record) if isinstance(record, Case) else _report(centre, record)
    if is_drill:
        incident = with_fields(incident, exercise=Exercise.DRILL)
    return document_of(incident, centre.board.policy.agency_id, centre.now())


def _case(centre: Centre, case: Case) -> Incident:
    board, reports = centre.board, centre.store.records(Report, lookup=case.id)
    on_it = (board.units[run.unit] for run in case.live_runs if run.unit in board.units)
    return Incident(
        case,
        related=tuple(report.id for report in reports),
        fixes={unit.id: board.fix_of(unit) for unit in on_it},
    )


def _report(centre: Centre, report: Report) -> Incident:
    board, crash = centre.board, report.crash
    case = with_hazards(case_for(report, board), report)
    # A report that became a case lasts as long as the case, or a receiver would stand down.
    if became := report.case and centre.store.record(Case, report.case):
        case = replace(case, closed_at=became.closed_at and centre.now(), ending=became.ending)
    elif not report.is_active:
        ending = Ending.DUPLICATE if report.state is ReportState.MERGED else Ending.CANCELLED
        case = replace(case, closed_at=centre.now(), ending=ending)
    advised, why, _ = advise_report(crash, report.score, board.models)
    remarks = {
        "advice": f"Advice: {advised.words}. {why}" if advised else why,
        "chances": _chances(report, board.models),
        "decision": _DECISIONS.get(report.state, "").format(case=report.case),
    }
    return Incident(
        case,
        Exercise.TEST if crash.test else None,
        statuses=(f"report-{report.state}", f"advice-{advised or 'none'}"),
        remarks=remarks,
        related=(report.case,) if report.case else (),
        accuracy_m=crash.accuracy_m,
    )


def _chances(report: Report, models: ModelsInUse) -> str:
    if (score := report.score) is None:
        return ""
    need = f"Estimated chance that an ambulance is needed {percent(score.need.estimate)}"
    if (threshold := threshold_on(score, models)) is not None:
        need += f", against a threshold of {percent(threshold)}"
    return " ".join(f"{each}." for each in (need, severity_words(score)) if each)
