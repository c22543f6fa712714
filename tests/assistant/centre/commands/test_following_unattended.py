"""What we joined to a mirrored case, when the other system ends that with nobody on scene."""

from datetime import timedelta

import pytest

from assistant.centre.commands.calls import JoinCases, SeparateCall
from assistant.centre.commands.following import FollowUpdates, SetFollowing
from assistant.centre.commands.intake import MatchReport, SubmitMessage
from assistant.centre.commands.reports import DecideReport
from assistant.domain.alarms import Signal
from assistant.domain.cases import Ending, News
from assistant.domain.recommendation import Recommendation
from assistant.domain.reports import Report
from assistant.domain.updates import CaseUpdate
from tests.assistant.centre.commands.test_following import advised, case, misfits, tell, unit
from tests.support import east, report_json


def joined_crash(town, **fields):
    """Gives the report, and the case that was opened for it."""
    case(town)
    report = town.report(**fields)
    town.do(DecideReport(report, Recommendation.SEND))
    own = town.centre.store.record(Report, report).case
    town.do(JoinCases(own, "A17"))
    assert list(town.board.cases) == ["A17"]
    return report, own


def end(town, ending, **fields):
    tell(town, CaseUpdate, "A17", ending=ending, **fields)


@pytest.mark.parametrize("ending", ["cancelled", "duplicate", "no patient", "closed"])
def test_a_joined_crash_that_nobody_reached_has_its_own_case_again(town, ending):
    report, own = joined_crash(town)
    unit(town, "M1", "en route", case="A17")
    end(town, ending)
    assert (town.alarms()[0], advised(town, own)) == ((own, News.NEEDS_UNIT), ["M1"])
    assert "A17 ended in the other system" in town.board.case(own).notes[-1].text
    stored = town.centre.store.record(Report, report)
    assert (stored.case, stored.needed) == (own, None)


@pytest.mark.parametrize(("status", "ending"), [("on scene", "cancelled"), ("assigned", "treated")])
def test_a_joined_crash_that_was_attended_ends_with_the_case(town, status, ending):
    joined_crash(town)
    unit(town, "M1", status, case="A17")
    end(town, ending)
    assert (town.board.cases, town.board.reports, town.alarms()) == ({}, {}, [])


def test_a_matched_report_comes_back_to_be_decided(town):
    case(town)
    town.do(MatchReport(report := town.report(), "A17"))
    end(town, "cancelled")
    assert town.alarms()[0] == (report, Signal.NEW_REPORT)
    assert f"with no unit on scene, so {report} is back" in misfits(town)


def test_a_matched_report_is_not_forgotten_when_another_is_parted(town):
    _, own = joined_crash(town)
    town.do(MatchReport(second := town.report(at=east(0.2)), "A17"), SeparateCall("A17", own))
    end(town, "cancelled")
    assert list(town.board.reports) == [second]


def test_it_comes_back_with_what_the_car_has_said_since(town):
    _, own = joined_crash(town, id="car-1")
    town.do(SubmitMessage(report_json(id="car-1", caller="555-0177")))
    end(town, "cancelled")
    assert "555-0177" in str(town.board.case(own).notes)


def test_it_comes_back_once_and_a_person_can_end_it(town):
    _, own = joined_crash(town)
    end(town, "cancelled")
    town.close(own, Ending.CANCELLED)
    end(town, "duplicate", notes=("Same as B2",))
    assert town.board.cases == {}


def test_it_stays_ended_if_a_person_here_ended_it(town):
    joined_crash(town)
    town.do(SetFollowing(on=False))
    town.close("A17", Ending.CANCELLED)
    town.do(SetFollowing(on=True))
    end(town, "cancelled")
    assert town.board.cases == {}


def test_it_comes_back_when_the_ending_is_corrected(town):
    report, own = joined_crash(town)
    end(town, "treated")
    end(town, "cancelled")
    assert list(town.board.cases) == [own]
    assert town.centre.store.record(Report, report).needed is None


def test_it_comes_back_when_the_ending_is_heard_after_the_id_was_used_again(town):
    _, own = joined_crash(town)
    ended = CaseUpdate(at=town.clock.now() + timedelta(minutes=1), id="A17", ending="cancelled")
    town.wait(180)
    case(town, type="Stroke")
    town.do(FollowUpdates((ended,)))
    assert town.board.cases.keys() == {own, "A17"}


def test_a_report_of_an_earlier_case_with_that_id_stays_ended(town):
    case(town)
    town.do(MatchReport(earlier := town.report(), "A17"))
    end(town, "treated")
    town.wait(24 * 60)
    case(town)
    town.do(MatchReport(later := town.report(), "A17"))
    end(town, "cancelled")
    assert list(town.board.reports) == [later]
    assert town.centre.store.record(Report, earlier).case == "A17 (1)"
