"""Our own calls and crash reports that a mirrored case holds.

The other system does not know of them, so its ending cannot end them unless somebody went.
"""

from collections.abc import Collection, Iterable

from msgspec.structs import replace

from assistant.centre.change import Change
from assistant.centre.commands.calls import refile, reopened, reports_of
from assistant.centre.commands.clock import with_times
from assistant.centre.commands.closing import SAID_OF_PATIENTS
from assistant.centre.commands.following.journals import Journals
from assistant.centre.commands.following.misfits import Misfits
from assistant.centre.commands.following.ours import taken_over
from assistant.centre.commands.joining import tell_case
from assistant.centre.commands.notes import with_note
from assistant.domain.cases import Case, Ending, Joined, News
from assistant.domain.events import EventKind
from assistant.domain.mirror.journals import former_id
from assistant.domain.recommendation import should_send
from assistant.domain.reports import ReportState


def letting_go(was: Case, case: Case) -> Case:
    """`was`, without our requests if it is only now found to have ended unattended."""
    if _has_ended_unattended(case) and not _has_ended_unattended(was):
        return replace(was, report=None, joined=(), at_least=None)
    return was


def follow_requests(
    change: Change,
    journals: Journals,
    misfits: Misfits,
    were: Collection[Case],
    are: Collection[Case],
) -> None:
    """Those that no case holds any more return to the board. The rest go where their case went."""
    held = {_requests_in(case) for case in are}
    for was in were:
        if (was.report or was.joined) and _requests_in(was) not in held:
            _give_back(change, journals, misfits, was)
    known = {case.id for case in were}
    for case in are:
        if case.report and case.id not in known and (id := former_id(case)):
            refile(change, [report.id for report in reports_of(change, id)], id, case.id)


def _has_ended_unattended(case: Case) -> bool:
    was_reached = any(run.has_arrived and not run.superseded for run in case.runs)
    return not (case.is_active or was_reached or case.ending in SAID_OF_PATIENTS)


def _requests_in(case: Case) -> tuple[str | None, ...]:
    return case.report, *(entry.case for entry in case.joined)


def _give_back(change: Change, journals: Journals, misfits: Misfits, case: Case) -> None:
    if not case.is_active:
        _undo_outcome(change, case)
    why = f"Case {case.id} ended in the other system with no unit on scene"
    for entry, own in _own_cases(change, case):
        if own.is_mirrored and journals.has_ended(own.mirrors):
            _reopen(change, case, entry, taken_over(change, journals, own), why)
        else:
            _reopen(change, case, entry, own, why)
    for report in reports_of(change, case.id):
        report = replace(report, state=ReportState.NEW, case=None, acknowledged=False)
        report = replace(report, revision=report.revision + 1)
        template = "{why}, so {report} is back"
        change.log(EventKind.REPORT_UPDATED, template, report, report=report.id, why=why)
        # A report has no notes in which to say why it sounds again.
        misfits.add(template.format(why=why, report=report.id))


def _undo_outcome(change: Change, case: Case) -> None:
    """The ending that has been corrected had said whether an ambulance was needed."""
    for report in reports_of(change, case.id):
        if report.id == case.report and report.needed is not None:
            report = replace(report, needed=None)
            change.log(EventKind.NEED_RECORDED, "{report}: outcome open", report, report=report.id)


def _own_cases(change: Change, case: Case) -> Iterable[tuple[Joined, Case]]:
    """A call that came with another leaves with it."""
    for entry in case.joined:
        own = change.store.record(Case, entry.case)
        if own and own.ending is Ending.DUPLICATE and not entry.came_with:
            yield entry, own


def _reopen(change: Change, case: Case, entry: Joined, own: Case, why: str) -> None:
    # The clock may have been set back since, and a wait that starts later is never overdue.
    own = with_times(reopened(own, case, entry), lambda time: min(time, change.now))
    own = replace(own, news={News.NEEDS_UNIT: change.board.last_event + 1})
    change.log(
        EventKind.CASE_REOPENED,
        "Case {case} reopened: {reason}",
        with_note(change, own, why),
        case=own.id,
        reason=why,
    )
    refile(change, entry.reports, case.id, own.id)
    for report in reports_of(change, own.id):
        # Its updates went to the case that it was joined to.
        if change.store.events(report.subject, kind=EventKind.REPORT_UPDATED):
            must_serve = should_send(report, change.board.models)
            tell_case(change, change.board.case(own.id), report, must_serve, is_news=False)
