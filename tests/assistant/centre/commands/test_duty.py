from datetime import UTC, datetime, time

import pytest

from assistant.centre.commands.dispatch import AssignUnit
from assistant.centre.commands.duty import EndBreak, SetShiftEnd, StartBreak, TakeOutOfService
from assistant.centre.commands.statuses import SetStatus
from assistant.domain.alarms import Signal
from assistant.domain.cases import Ending, Priority
from assistant.domain.units import Status, call_sign_among
from assistant.errors import RefusedError
from assistant.pages.shift import handover
from tests.support import east


def options(town, case):
    return {option.unit: option for option in town.advice(case).units}


def advised(town, case):
    return [unit for unit, option in options(town, case).items() if option.advised]


def test_a_break_is_spared_until_it_ends_by_itself(town):
    town.do(StartBreak("M1", 20))
    town.wait(8)
    case = town.open(priority=Priority.MEDIUM)
    assert advised(town, case) == ["M2"]
    assert options(town, case)["M1"].why == "On break for 12 more min"
    town.wait(12)
    assert advised(town, case) == ["M1"]


@pytest.mark.parametrize(
    ("command", "caution"),
    [
        (StartBreak("M1", 12), "On break for 12 more min"),
        (SetShiftEnd("M1", minutes=10), "Shift ends in 10 min"),
    ],
)
def test_high_priority_and_a_last_resort_take_a_spared_crew_and_say_so(town, command, caution):
    town.do(command)
    urgent = town.open(priority=Priority.HIGH)
    assert advised(town, urgent) == ["M1"]
    assert caution in options(town, urgent)["M1"].cautions
    town.close(urgent, "cancelled")
    town.do(TakeOutOfService("M2", "flat tyre"))
    minor = options(town, town.open(priority=Priority.LOW))
    assert minor["M1"].advised
    assert minor["M1"].why.startswith("Last resort")
    assert caution in minor["M1"].cautions
    assert minor["M2"].why == "Out of service: flat tyre"


def test_a_break_that_is_lost_anyway_is_lost_to_the_more_urgent_case(town):
    town.do(StartBreak("M1", 30))
    medium = town.open(priority=Priority.MEDIUM)
    low = town.open(at=east(1), priority=Priority.LOW)
    assert (advised(town, medium), advised(town, low)) == (["M1"], ["M2"])


def test_a_case_ends_a_break_and_a_busy_unit_cannot_start_one(town):
    town.do(StartBreak("M1", 30), AssignUnit("M1", town.open()))
    with pytest.raises(RefusedError, match="when it is free"):
        town.do(StartBreak("M1", 30))
    town.do(SetStatus("M1", Status.FREE))
    with pytest.raises(RefusedError, match="not on a break"):
        town.do(EndBreak("M1"))


@pytest.mark.parametrize("minutes", [0, -5, 1e9, float("nan")])
def test_a_break_has_a_sensible_length(town, minutes):
    with pytest.raises(RefusedError, match="from 1 to 240"):
        town.do(StartBreak("M1", minutes))


def test_a_shift_ends_at_the_centres_next_such_time_though_the_clocks_change(town):
    town.set(timezone="America/Chicago")
    town.clock.set(datetime(2026, 3, 8, 1, tzinfo=UTC))
    (event,) = town.do(SetShiftEnd("M1", time(7)))
    assert event.text == "M1's shift ends at 07:00, in 11 h 0 min"


def test_a_shifts_end_sounds_once_after_any_case_and_again_if_it_is_put_off(town):
    town.do(SetShiftEnd("M1", minutes=5), SetShiftEnd("M2", minutes=5))
    town.do(TakeOutOfService("M2", "gone home"))
    assert town.alarms() == []
    town.wait(5)
    case = town.open("Chest pain")
    assert [id for id, _ in town.alarms()] == [case, "M1"]
    town.close(case, Ending.CANCELLED)
    town.acknowledge()
    town.wait(60)
    assert town.alarms() == []
    town.do(SetShiftEnd("M1", minutes=30))
    town.wait(30)
    assert town.alarms() == [("M1", Signal.SHIFT_ENDED)]


def test_the_handover_has_them_all_and_a_new_crew_starts_afresh(town):
    town.do(StartBreak("M1", 30), SetShiftEnd("M2", minutes=5), TakeOutOfService("M2", "restock"))
    town.wait(10)
    page = handover(town.board, town.centre.store, town.clock.now()).html()
    for words in ("M1 for 20 more min", "M2 at 12:05 (5 min over)", "M2 (restock)", "0 of 2"):
        assert words in page
    town.do(SetStatus("M2", Status.FREE))
    assert (town.board.unit("M2").shift_ends, town.board.unit("M2").out_reason) == (None, "")


@pytest.mark.parametrize("written", ["Medic 86", "medic 86", "MEDIC86", "Medic_86"])
def test_a_tracker_may_write_a_call_sign_without_its_space(written):
    assert call_sign_among(["Medic 8", "Medic 86"], written) == "Medic 86"
