import csv
from datetime import date, timedelta

import msgspec
import pytest

from assistant.centre.commands.budget import SetBudget
from assistant.centre.commands.calls import JoinCall, JoinCases
from assistant.centre.commands.corrections import CorrectStatus
from assistant.centre.commands.dispatch import AssignUnit, QueueCase, Shown
from assistant.centre.commands.following.feed import FollowUpdates
from assistant.centre.commands.patients import AddPatient
from assistant.centre.commands.posts import PostUnit
from assistant.centre.commands.reports import DecideReport, RecordNeed
from assistant.centre.commands.statuses import SetStatus, Transport
from assistant.centre.commands.traffic import ReportTraffic
from assistant.centre.queries import Audit, Handover, ReviewBudget
from assistant.centre.reviews.period.export import write_cases
from assistant.centre.reviews.period.page import period_page
from assistant.centre.reviews.period.reading import read_period
from assistant.centre.reviews.period.summary import missed, summarise
from assistant.centre.reviews.spending import Outcome, verdict
from assistant.domain.cases import Call, Ending, Priority
from assistant.domain.decisions import Tally
from assistant.domain.recommendation import Recommendation
from assistant.domain.timings import Step
from assistant.domain.traffic import Condition, Course
from assistant.domain.units import ON_A_CASE, Status
from assistant.domain.updates import CaseUpdate, UnitUpdate
from assistant.errors import ForbiddenError
from assistant.link.wire import ANY_QUERY, answer_type
from models.budget.rules import Budget
from tests.support import GRAVE, OPERATOR, SLIGHT, START, SUPERVISOR, WEST, east, on_the_grid

DAY = START.date()


def period(town, first=DAY, last=None, actor=SUPERVISOR):
    """Each query and its answer go through JSON, as they do between a console and a hub."""

    def ask(query):
        heard = msgspec.json.decode(msgspec.json.encode(query), type=ANY_QUERY)
        answer = msgspec.json.encode(heard.answer_for(actor, town.centre))
        return msgspec.json.decode(answer, type=answer_type(type(query)))

    return read_period(ask, first, last or first, town.clock.now())


def summary(town, *days):
    return summarise(period(town, *days))


def work(town, minutes=(1, 2, 5, 12, 9, 20), unit="M1", **call):
    """The minutes pass before each status in turn, and the last before the case is closed."""
    case = town.open(**call)
    for status, wait in zip(ON_A_CASE, minutes[:-1], strict=False):
        town.wait(wait)
        town.do(AssignUnit(unit, case) if status is Status.ASSIGNED else SetStatus(unit, status))
    town.wait(minutes[-1])
    town.close(case, Ending.TREATED)


def test_each_step_is_timed_between_its_own_statuses(town):
    work(town)
    overall = summary(town).overall
    assert [overall[step].median for step in Step] == [1, 2, 5, 12, 20, 8]


def test_each_priority_is_held_to_its_own_target(town):
    for travel in (2, 7, 12):
        work(town, (2, 1, travel, 5), type="Stroke")
    work(town, (2, 1, 12, 5), type="Injury")
    high, medium, low = summary(town).by_priority.values()
    assert (high.cases, high.response.median, high.response.p90) == (3, 10, 14)
    assert (high.response.within_target, medium.response.within_target) == (2 / 3, 1)
    assert (high.call_handling.within_target, medium.call_handling.within_target) == (0, 1)
    assert (low.cases, low.response.median) == (0, None)


def test_days_and_hours_are_the_centres_own_when_the_clocks_change(town):
    town.set(timezone="America/Chicago")
    midnight = START.replace(day=8, hour=6)
    for minutes in (-1, 0, 23 * 60 - 1, 23 * 60):
        town.clock.set(midnight + timedelta(minutes=minutes))
        town.open()
    short_day = summary(town, date(2026, 3, 8))
    assert [hour for hour, group in short_day.by_hour.items() if group.cases] == [0, 23]
    assert (short_day.cases, summary(town, date(2026, 3, 7), date(2026, 3, 9)).cases) == (2, 4)


def test_a_period_read_in_many_stretches_has_each_case_once(town):
    for number in range(130):
        town.wait(number % 2)
        town.close(town.open(), Ending.CANCELLED)
    assert [case.id for case in period(town).cases] == [str(1001 + n) for n in range(130)]


def test_the_area_is_the_calls_own_or_else_the_nearest_station(town):
    town.open(area="Harbour"), town.open(at=east(6)), town.open(at=None)
    assert list(summary(town).by_area) == ["(no position)", "East", "Harbour"]


def test_a_second_crew_has_its_own_times_but_not_the_response(town):
    case = town.open(units_needed=2)
    town.take("M1", case, Status.EN_ROUTE), town.take("M2", case, Status.EN_ROUTE)
    for unit in ("M2", "M1"):
        town.wait(4)
        town.do(SetStatus(unit, Status.ON_SCENE))
    units = summary(town).by_unit.values()
    assert [(each.travel.median, each.response.median) for each in units] == [(8, None), (4, 4)]


def test_every_case_has_a_response_time_or_a_reason_for_none(town):
    work(town)
    for ending in (Ending.DUPLICATE, Ending.CANCELLED, Ending.NO_PATIENT):
        town.close(town.open(), ending)
    town.open()
    town.take("M1", town.open(), Status.EN_ROUTE)
    town.wait(50)
    town.do(CorrectStatus("M1", Status.ON_SCENE, "never pressed"))
    found = summary(town)
    assert (found.cases, found.overall.response.count, found.corrected_runs) == (5, 1, 1)
    assert set(found.left_out.values()) == {1}
    assert "mean 8.0 min, longest 8.0" in Handover().answer(town.centre)


def test_further_calls_are_not_cases_and_the_wait_runs_from_the_first(town):
    first = town.open()
    town.wait(3)
    town.take("M1", second := town.open(), Status.EN_ROUTE)
    town.do(JoinCases(first, second))
    (kept,) = town.board.cases
    town.do(JoinCall(Call("Injury", location=WEST), kept))
    town.wait(4)
    town.do(SetStatus("M1", Status.ON_SCENE))
    found = summary(town)
    assert (found.cases, found.duplicates, found.overall.response.median) == (1, 2, 7)
    assert "1: 1 medium" in Handover().answer(town.centre)


def test_a_case_that_still_waits_is_a_miss_once_it_is_past_its_target(town):
    work(town, (0, 1, 5, 5), type="Stroke")
    waiting = town.open("Stroke")
    town.take("M2", town.open("Stroke"), Status.EN_ROUTE)
    town.do(CorrectStatus("M2", Status.TRANSPORTING, "never pressed"))
    town.wait(9)
    overall = summary(town).overall
    assert (overall.response.within_target, overall.call_handling.missed) == (1, 1)
    town.wait(2)
    read = period(town)
    response = summarise(read).overall.response
    assert (response.count, response.judged, response.within_target) == (1, 2, 0.5)
    assert [(case.id, wait) for case, wait in missed(read)] == [(waiting, 11)]
    page = period_page(read, summarise(read), None).html()
    assert all(words in page for words in ("over 11", "1 still waiting", "not over yet"))


def test_updates_that_came_late_count_on_the_day_that_they_tell_of(town):
    def at(hours):
        return START - timedelta(days=2) + timedelta(hours=hours)

    updates = (
        UnitUpdate(at=at(0), id="X1", kind="ALS", status="free", location=WEST),
        CaseUpdate(at=at(1), id="A", type="Fall", location=WEST),
        UnitUpdate(at=at(1.01), id="X1", status="assigned", case="A"),
        UnitUpdate(at=at(2.01), id="X1", status="free"),
        UnitUpdate(at=at(4), id="X1", status="out of service"),
    )
    town.do(FollowUpdates(updates))
    found = summary(town, DAY - timedelta(days=2), DAY)
    assert msgspec.structs.astuple(found.utilisation) == (4, 1, 0.25)
    assert found.advice_compared.advised + found.advice_compared.unadvised == 1


def test_each_patient_is_counted_and_exported(town, tmp_path):
    case = town.open()
    town.do(AddPatient(case, 2))
    town.take("M1", case, Status.ON_SCENE)
    town.do(Transport("M1", "General"), SetStatus("M1", Status.AT_HOSPITAL))
    write_cases(tmp_path / "cases.csv", period(town))
    (row,) = csv.DictReader((tmp_path / "cases.csv").read_text("utf-8-sig").splitlines())
    assert (row["outcomes"], row["hospitals"]) == ("transported / none", "General / none")
    assert (row["patients"], summary(town).patients, row["day"]) == ("2", 2, str(DAY))


def test_an_arrival_pressed_too_soon_and_put_right_counts_at_its_true_time(town):
    town.take("M1", town.open(), Status.ON_SCENE)
    town.wait(1)
    town.do(CorrectStatus("M1", Status.EN_ROUTE, "wrong button"))
    town.wait(6)
    town.do(SetStatus("M1", Status.ON_SCENE))
    assert summary(town).overall.response.median == 7


def test_utilisation_leaves_out_time_out_of_service_and_splits_a_run_at_midnight(town):
    town.do(SetStatus("M2", Status.OUT_OF_SERVICE))
    town.wait(3 * 24 * 60 - 13 * 60)
    work(town, (0, 0, 0, 7 * 60))
    town.do(SetStatus("M2", Status.FREE))
    town.wait(48 * 60)
    town.open()
    units = summary(town, DAY + timedelta(days=3)).utilisation_by_unit.values()
    assert [(each.hours_in_service, each.share) for each in units] == [(24, 0.25), (18, 0)]


def test_the_period_the_handover_the_budget_review_and_the_audit_trail_agree(town):
    town.do(PostUnit("M2", "West", Shown("East")))
    town.do(DecideReport(town.report(GRAVE), Recommendation.SEND))
    town.do(AssignUnit("M1", town.open(), Shown("M1")), SetStatus("M1", Status.ON_SCENE))
    town.do(Transport("M1", "General", Shown("Mercy")), SetStatus("M1", Status.AT_HOSPITAL))
    town.do(QueueCase("M1", town.open("Stroke"), Shown("M2")), SetStatus("M1", Status.FREE))
    town.do(AssignUnit("M2", town.open()))
    audited = [
        len(Audit(words).answer(town.centre).events) for words in ("as advised", "overriding")
    ]
    found = summary(town)
    assert audited == [2, 3]
    assert found.advice == Tally(*audited, unadvised=1)
    assert "3 of 5 times" in Handover().answer(town.centre)
    reviewed = {each.name: each.seen for each in ReviewBudget().answer(town.centre).findings}
    for question, counts in found.advice_by_question.items():
        seen = reviewed[f"Overrides of {question} advice, 7 days"]
        assert seen.endswith(f"{counts.overridden} of {counts.advised}")


def test_the_budget_is_that_of_the_period_with_sends_by_rule_beside_it(town):
    for facts, needed in ((GRAVE, True), (GRAVE, False), (SLIGHT | {"fire": True}, False)):
        town.wait(30)
        id = town.report(facts, time=town.clock.now().isoformat())
        town.do(DecideReport(id, Recommendation.SEND), RecordNeed(id, needed))
    town.wait(24 * 60)
    town.do(SetBudget(Budget(value=0.2), "winter"))
    budget = summary(town).budget
    assert (budget.rule, budget.sent, budget.sent_by_rule) == (str(Budget()), 3, 1)
    assert budget.findings[0].seen.endswith("1 for 1 in need")
    assert summary(town, DAY, DAY + timedelta(days=1)).budget.rule == str(Budget(value=0.2))


@pytest.mark.parametrize(
    ("extra", "in_need", "words"),
    [(0, 0, "cannot be judged"), (1, 40, "held,"), (1, 4, "chance"), (20, 40, "did not hold")],
)
def test_the_page_says_whether_the_budget_held(extra, in_need, words):
    outcomes = [Outcome(True, False, None)] * extra + [Outcome(False, True, None)] * in_need
    assert words in verdict(outcomes, Budget(value=0.05))


def test_the_export_is_safe_in_a_spreadsheet_and_names_no_caller(town, tmp_path):
    work(town, type="=1+1", priority=Priority.LOW, area="@A", caller="555-0142", notes="Mrs Oak")
    write_cases(tmp_path / "cases.csv", period(town))
    text = (tmp_path / "cases.csv").read_text("utf-8-sig")
    (row,) = csv.DictReader(text.splitlines())
    assert (row["type"], row["area"], row["response_min"]) == ("'=1+1", "'@A", "8.0")
    assert not any(detail in text for detail in ("555", "Oak", "Main St", "44.0"))


def test_only_a_supervisor_reads_a_period(town):
    with pytest.raises(ForbiddenError):
        period(town, actor=OPERATOR)


@on_the_grid
def test_the_handover_lists_the_closures_that_feeds_have_in_force(town):
    course, until = Course(((east(1), east(2)),)), START + timedelta(hours=1)
    town.do(ReportTraffic({"a": Condition(course, until), "b": Condition(course, until, 20)}))
    assert Handover().answer(town.centre).count("until 03 Mar 13:00") == 1
    town.wait(61)
    assert "traffic feeds" not in Handover().answer(town.centre)


def test_a_miss_stays_a_miss_when_the_case_is_cancelled(town):
    work(town, (0, 1, 5, 5), type="Stroke")
    early, late = town.open("Stroke"), town.open("Stroke")
    town.wait(9)
    town.close(early, Ending.CANCELLED)
    town.wait(3)
    town.close(late, Ending.CANCELLED)
    town.wait(60)
    found = summarise(read := period(town))
    response = found.overall.response
    assert (response.count, response.judged, response.missed) == (1, 2, 1)
    assert (response.cancelled_late, found.left_out["cancelled"]) == (1, 2)
    assert [(case.id, wait) for case, wait in missed(read)] == [(late, 12)]
    page = period_page(read, found, None).html()
    assert "That includes 1 cancelled after the target had passed." in page
    assert "waiting" not in page
