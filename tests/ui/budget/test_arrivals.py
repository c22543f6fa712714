from assistant.centre.commands.dispatch import AssignUnit, QueueCase, Shown
from assistant.centre.commands.statuses import SetStatus
from assistant.centre.queries import Handover, ReviewArrivals
from assistant.domain.units import Status
from models.calls.durations import Minutes
from tests.support import east, on_the_grid

SHOWN = Shown("M1", arrival=Minutes(5, 3, 8))


def answer_calls(town, minutes):
    for taken in minutes:
        case = town.open(at=east(1))
        town.do(AssignUnit("M1", case, SHOWN))
        town.wait(taken)
        town.do(SetStatus("M1", Status.ON_SCENE), SetStatus("M1", Status.FREE))
        town.close(case)


@on_the_grid
def test_the_time_on_screen_is_marked_uncalibrated_and_kept_with_the_decision(town, operator):
    case = operator.meanwhile(lambda: town.open(at=east(2)))
    operator.desk.select(case)
    operator.is_offered("Assign M1")
    predicted = operator.desk.detail.units[0].arrival.expected
    assert operator.console.advice.options.basis.text() == "by road, uncalibrated"
    operator.command(f"assign M1 {case}")
    operator.until(lambda: operator.board.unit("M1").case)
    operator.meanwhile(lambda: town.wait(6) or town.do(SetStatus("M1", Status.ON_SCENE)))
    assert operator.meanwhile(lambda: ReviewArrivals().answer(town.centre)).latest == (
        (predicted, 6),
    )


def test_a_queued_run_is_timed_from_when_it_was_queued(town):
    town.take("M1", town.open(), Status.ON_SCENE)
    town.do(QueueCase("M1", town.open(at=east(1)), SHOWN))
    for status in (Status.FREE, Status.ON_SCENE):
        town.wait(3)
        town.do(SetStatus("M1", status))
    assert ReviewArrivals().answer(town.centre).latest == ((5, 6),)


def test_a_few_statuses_pressed_late_are_not_drift(town):
    answer_calls(town, [4, 4.5, 5, 5.5, 6, 7, 40] * 5)
    review = ReviewArrivals().answer(town.centre)
    assert (review.groups[0].runs, review.warning) == (35, "")


def test_a_supervisor_is_told_when_units_arrive_later_than_predicted(town, operator):
    operator.meanwhile(lambda: answer_calls(town, [6, 7, 7.5, 8, 11] * 6))
    operator.press("F3")
    view = operator.console.pages["budget"]
    operator.until(lambda: "2.5 min later than predicted" in view.arrivals.verdict.text())
    assert view.tabs.tabText(view.tabs.indexOf(view.arrivals)) == "Arrivals: drifting"
    assert "2.5 min later" in operator.meanwhile(lambda: Handover().answer(town.centre))


def test_each_row_s_name_can_be_read_on_a_small_screen(town, operator):
    operator.meanwhile(lambda: answer_calls(town, [6]))
    operator.press("F3")
    view = operator.console.pages["budget"]
    view.tabs.setCurrentWidget(view.arrivals)
    table = view.arrivals.groups
    operator.until(lambda: table.isVisible() and table.model().rowCount() == 3)
    # What is left of 1366 pixels beside the work lists and the budget's rule.
    table.setFixedWidth(730)
    operator.until(lambda: table.horizontalHeader().length() <= 730)
    assert table.columnWidth(0) > table.fontMetrics().horizontalAdvance("Medium priority, 30 days")


def test_with_no_runs_there_are_words_and_no_bare_axes(operator):
    operator.press("F3")
    arrivals = operator.console.pages["budget"].arrivals
    operator.until(lambda: "No runs" in arrivals.plot.empty)
    assert arrivals.groups.isHidden()
