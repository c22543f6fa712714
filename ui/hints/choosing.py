"""Which hint fits what is on screen. Nothing is remembered, so things can be done in any order."""

from assistant.advice.duplicates import maybe_same_as
from assistant.domain.cases import Case, News
from assistant.domain.joined import has_been_left
from assistant.domain.needs import Care
from assistant.domain.reports import Report, ReportState
from ui.desk import Desk
from ui.forms.case_form import CaseForm
from ui.forms.draft import Draft
from ui.forms.drafts import Drafts
from ui.hints.words import ADDRESS, Hint, Step

_FIRST_TYPE, _WORSE_TYPE = "injury", "unconscious"


def on_the_board(desk: Desk, drafts: Drafts) -> Hint:
    case = _first_case(desk)
    if case and _is_complete(case) and not case.news:
        return Hint(Step.DONE)
    if desk.alarms:
        return _about_the_alarm(desk, case)
    if report := next((each for each in desk.reports if each.state is ReportState.NEW), None):
        return _once_selected(desk, report, _about_the_report(report))
    if crash := next((each for each in desk.cases if each.report and each.is_waiting), None):
        return _once_selected(desk, crash, Hint(Step.DECIDE))
    if any(not draft.is_an_edit for draft in drafts.waiting) and not (case and case.joined):
        return Hint(Step.RESUME)
    return _about_the_case(desk, case) if case else Hint(Step.FIRST_CALL)


def in_the_form(desk: Desk, form: CaseForm, draft: Draft) -> Hint:
    case, fields = _first_case(desk), form.fields
    if case and draft.case == case.id:
        if case.call.location is None:
            return _finding_the_place(form, draft) or Hint(Step.SAVE)
        if case.joined and case.care is not Care.ALS:
            return Hint(Step.WORSEN, {"type": _WORSE_TYPE})
    if draft.is_an_edit or draft.report:
        return Hint(Step.LEAVE_FORM)
    if fields.type.hasFocus() or not draft.typed.type.strip():
        step = Step.TYPE if fields.type.hasFocus() else Step.TO_TYPE
        return Hint(step, {"type": _WORSE_TYPE if case else _FIRST_TYPE})
    if case is None or case.call.location is None:
        return _finding_the_place(form, draft) or Hint(Step.SAVE)
    if form.hints.offered:
        return Hint(Step.JOIN, {"id": form.hints.offered})
    if not fields.where.place.hasFocus():
        return Hint(Step.TO_PLACE)
    place = case.call.place or str(case.call.location)
    step = Step.SAME_PLACE if _is_begun(place, draft) else Step.RETYPE
    return Hint(step, {"place": place})


def _first_case(desk: Desk) -> Case | None:
    """Of the calls that the newcomer has taken, the one that has come furthest."""
    own = (
        case
        for case in desk.cases
        if case.id in desk.opened_here and not case.report and not has_been_left(case)
    )
    return min(own, key=lambda case: (not case.joined, case.opened_at, case.id), default=None)


def _is_complete(case: Case) -> bool:
    return bool(case.joined) and case.care is Care.ALS and not _lacks_a_unit(case)


def _lacks_a_unit(case: Case) -> bool:
    return case.is_waiting and not case.queued_on


def _once_selected(desk: Desk, record: Case | Report, hint: Hint) -> Hint:
    """A key acts on the selection, so it is never named while something else is selected."""
    return hint if desk.selected == record.id else Hint(Step.SELECT, {"id": record.id})


def _about_the_alarm(desk: Desk, case: Case | None) -> Hint:
    kind, record, _ = desk.alarms[0]
    if isinstance(record, Report) and _severe_chance(record) and not record.acknowledged:
        return Hint(Step.CRASH)
    if case and case.joined and record is case and kind is News.UPGRADED:
        return Hint(Step.UPGRADED, {"id": case.id})
    return Hint(Step.ALARM)


def _about_the_report(report: Report) -> Hint:
    chance = _severe_chance(report)
    return Hint(Step.SEND_SEVERE, {"chance": f"{chance:.0%}"}) if chance else Hint(Step.DECIDE)


def _severe_chance(report: Report) -> float | None:
    """Only if it is enough to send ALS."""
    score = report.score
    if score and score.severe and score.severe.estimate >= score.severe_from:
        return score.severe.estimate
    return None


def _about_the_case(desk: Desk, case: Case) -> Hint:
    if case.call.location is None:
        step = Step.NO_POSITION
    elif not case.joined and (twins := maybe_same_as(desk.board, case)):
        if desk.selected in twins:
            return Hint(Step.JOIN, {"id": case.id})
        return _once_selected(desk, case, Hint(Step.JOIN, {"id": twins[0]}))
    elif _lacks_a_unit(case):
        step = Step.SEND_ALS if case.is_attended and case.care is Care.ALS else Step.SEND
    elif case.joined:
        step = Step.NOT_WORSE
    else:
        return Hint(Step.SECOND_CALL)
    return _once_selected(desk, case, Hint(step, {"id": case.id}))


def _finding_the_place(form: CaseForm, draft: Draft) -> Hint | None:
    """None once there is a position. Any address in town will do."""
    where = form.fields.where
    if draft.typed.where.position:
        return None
    if not where.place.hasFocus():
        return Hint(Step.TO_PLACE)
    if _is_begun(ADDRESS, draft):
        return Hint(Step.PLACE, {"place": ADDRESS})
    return Hint(Step.CHOOSE if where.candidates.matches else Step.RETYPE, {"place": ADDRESS})


def _is_begun(place: str, draft: Draft) -> bool:
    return place.casefold().startswith(draft.typed.where.place.strip().casefold())
