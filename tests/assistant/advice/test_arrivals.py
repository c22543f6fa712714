import numpy as np
import pytest

from assistant.advice.arrivals import Arrivals
from assistant.advice.posting.demand import Demand
from assistant.advice.posting.posts import PostAdvisor
from assistant.centre.commands.posts import PostUnit
from assistant.centre.commands.setup import Retire
from assistant.centre.commands.statuses import SetStatus
from assistant.centre.queries import Advise
from assistant.domain.cases import Priority
from assistant.domain.units import Status
from assistant.geography.roads.pace import ROAD_PACE, RoadClass, edge_minutes
from models.trips.spread import draw
from models.trips.turnout import Start
from tests.support import east, on_the_grid


def arrivals(town):
    return Arrivals(town.board, town.clock.now())


def test_a_crew_on_the_road_beats_a_slightly_nearer_one_at_rest(town):
    town.take("M2", town.open(at=east(1.2)), Status.ON_SCENE)
    town.do(SetStatus("M2", Status.RETURNING))
    first, second = town.advice(town.open(at=east(0.5))).units
    assert (first.unit, second.unit) == ("M2", "M1")
    assert first.arrival.expected == pytest.approx(0.2 + 0.7 / 28 * 60, abs=0.01)


def test_a_busy_crew_has_its_own_turnout(town):
    town.take("M1", town.open(at=east(3)), Status.ASSIGNED)
    town.wait(0.5)
    unit = town.board.unit("M1")
    assert arrivals(town).start(unit) is Start.QUEUED
    assert arrivals(town).turnout_if_diverted(unit, Priority.HIGH).expected == pytest.approx(0.83)


def test_a_crew_called_out_from_a_post_has_the_same_turnout_as_at_home(town):
    town.do(PostUnit("M1", "East"), SetStatus("M1", Status.FREE))
    town.take("M1", town.open(at=east(3)), Status.ASSIGNED)
    town.wait(0.5)
    left = arrivals(town).turnout_if_diverted(town.board.unit("M1"), Priority.HIGH)
    assert left.expected == pytest.approx(0.83)


def leave_m1_far_from_the_calls(town):
    town.do(Retire("unit", "M2"))
    demand = Demand(np.array([east(10)]), np.array([[50.0]] * 24), "a test")
    town.centre.advisor.post_advisor = PostAdvisor(demand)


@on_the_grid
def test_the_drive_to_a_post_is_timed_without_a_siren(town):
    leave_m1_far_from_the_calls(town)
    post = Advise("").answer(town.centre).post
    (to_a_minor_case,) = town.advice(town.open("Sick person", at=east(10))).units
    assert post.drive_minutes == pytest.approx(to_a_minor_case.arrival.expected - 1.33, abs=0.01)


def test_a_crew_is_not_posted_away_from_a_crash_that_it_is_advised_for(town):
    leave_m1_far_from_the_calls(town)
    assert Advise("").answer(town.centre).post.unit == "M1"
    town.report()
    briefing = Advise("").answer(town.centre)
    assert ([pick.unit for pick in briefing.picks.values()], briefing.post) == (["M1"], None)


def test_a_siren_saves_much_in_town_and_little_on_the_open_road(town):
    def saving(km):
        high, low = (
            arrivals(town).drive(10, [east(0)], east(km), priority).median[0]
            for priority in (Priority.HIGH, Priority.LOW)
        )
        return 1 - high / low

    assert saving(4) > 0.4
    assert saving(14) < 0.15


@pytest.mark.parametrize(
    ("road", "km", "limit", "slowest", "fastest"),
    [
        (RoadClass.STREET, 0.1, 0, 30, 40),
        (RoadClass.STREET, 0.1, 30, 25, 30),
        (RoadClass.STREET, 2, 0, 50, 65),
        (RoadClass.MAIN, 2, 90, 75, 90),
        (RoadClass.FREEWAY, 0.1, 0, 90, 110),
        (RoadClass.FREEWAY, 3, 130, 105, 130),
    ],
)
def test_roads_that_the_runs_do_not_show_have_a_likely_speed(road, km, limit, slowest, fastest):
    (minutes,) = edge_minutes(*(np.array([each]) for each in (km, road, limit, 1)), ROAD_PACE)
    assert slowest < 60 * km / minutes < fastest


def test_draws_follow_the_fitted_range_which_is_shown_wider_until_calibrated(town):
    now, random = arrivals(town), np.random.default_rng(0)
    drives = now.drives(4, [east(0)], east(2), Priority.HIGH)
    fitted, shown = drives.fitted.one(), drives.shown.one()
    drawn = [draw(random, fitted) for _ in range(1500)]
    assert np.quantile(drawn, [0.5, 0.1, 0.9]) == pytest.approx(fitted, rel=0.06)
    assert shown.low < fitted.low < fitted.high < shown.high
