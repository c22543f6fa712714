"""A centre that mirrors another dispatch system."""

from datetime import timedelta

import pytest

from assistant.centre.centre import Centre
from assistant.centre.commands.calls import JoinCases, SeparateCall
from assistant.centre.commands.dispatch import AssignUnit
from assistant.centre.commands.following import FollowUpdates, SetFollowing, SetTranslation
from assistant.centre.commands.notes import AddNote
from assistant.centre.commands.reports import DecideReport
from assistant.centre.commands.retention import EraseExpired
from assistant.centre.commands.statuses import SetStatus
from assistant.domain.alarms import Signal
from assistant.domain.cases import Case, Ending, Lateness, News, Priority
from assistant.domain.events import EventKind
from assistant.domain.following import Translation
from assistant.domain.mirror.journals import CaseJournal
from assistant.domain.needs import Care
from assistant.domain.recommendation import Recommendation
from assistant.domain.units import Status
from assistant.domain.updates import CaseUpdate, HospitalUpdate, UnitUpdate, Unreadable
from assistant.errors import RefusedError
from assistant.storage.store import Sought
from tests.support import START, WEST, east, on_the_grid


def tell(town, about, id, at=None, **fields):
    """Each update comes a second after the last."""
    town.wait(1 / 60)
    return town.do(FollowUpdates((about(at=at or town.clock.now(), id=id, **fields),)))


def case(town, id="A17", type="Fall", **fields):
    return tell(town, CaseUpdate, id, type=type, **{"location": WEST, **fields})


def unit(town, id, *statuses, **fields):
    for status in statuses:
        tell(town, UnitUpdate, id, status=status, **fields)


def advised(town, id="A17"):
    return [option.unit for option in town.advice(id).units if option.advised]


def misfits(town):
    return " ".join(misfit.text for misfit in town.board.following.misfits)


def test_a_centre_that_has_dispatched_follows_only_when_told_to(town):
    own = town.open()
    with pytest.raises(RefusedError, match="follow on"):
        case(town)
    town.do(SetFollowing(on=True))
    case(town, own, "Stroke")
    types = {id: each.call.type for id, each in town.board.cases.items()}
    assert types == {own: "Injury", f"{own} (theirs)": "Stroke"}


def test_last_months_case_keeps_its_own_times_and_the_log_keeps_ours(town):
    then = START - timedelta(days=30)
    case(town, at=then)
    unit(town, "M1", "Arrived", case="A17", at=then + timedelta(minutes=7))
    mirrored = town.board.case("A17")
    assert (mirrored.opened_at, mirrored.first(Status.ON_SCENE).minute) == (then, 7)
    assert min(event.at for event in town.centre.store.events()) == START


@pytest.mark.parametrize("status", ["free", "out of service"])
def test_a_case_that_loses_its_unit_sounds_and_waits_again(town, status):
    case(town)
    unit(town, "M1", "assigned", "en route", case="A17")
    assert town.alarms() == []
    unit(town, "M1", status)
    assert town.alarms() == [("A17", News.NEEDS_UNIT)]
    town.acknowledge()
    town.wait(4)
    tell(town, CaseUpdate, "A17", notes=("Called again",))
    assert town.alarms() == [("A17", Lateness.NO_UNIT)]


def test_a_unit_that_is_moved_without_being_freed_leaves_its_case_waiting(town):
    case(town)
    case(town, "B2")
    unit(town, "M1", "assigned", case="A17")
    unit(town, "M1", "assigned", case="B2")
    assert (advised(town), advised(town, "B2")) == (["M2"], [])
    assert "M1 was given another case" in misfits(town)


def test_a_patient_in_a_broken_down_unit_waits_for_relief(town):
    case(town)
    unit(town, "M1", "on scene", "transporting", case="A17")
    unit(town, "M1", "out of service", location=east(3))
    assert [(n.aboard, n.location) for n in town.board.case("A17").needs] == [("M1", east(3))]
    unit(town, "M2", "assigned", case="A17")
    assert not town.board.case("A17").is_waiting


def test_an_upgrade_sounds_at_once_and_bls_does_not_meet_it(town):
    case(town, priority="low")
    unit(town, "B1", "on scene", case="A17", kind="BLS")
    tell(town, CaseUpdate, "A17", type="cardiac arrest")
    upgraded = town.board.case("A17")
    assert (upgraded.priority, upgraded.needs[0].care) == (Priority.HIGH, Care.ALS)
    assert (town.alarms(), advised(town)) == ([("A17", News.UPGRADED)], ["M1"])


def test_freed_and_assigned_in_one_second_leaves_the_unit_on_the_next_case(town):
    case(town)
    case(town, "B2")
    unit(town, "M1", "on scene", case="A17")
    town.wait(10)
    at = town.clock.now() + timedelta(seconds=1)
    for fields in ({"status": "en route"}, {"case": "B2"}, {"status": "free"}):
        tell(town, UnitUpdate, "M1", at, **fields)
    assert (town.board.unit("M1").case, town.board.unit("M1").status) == ("B2", Status.EN_ROUTE)
    assert town.board.case("A17").is_finished


def test_an_assignment_said_again_changes_nothing(town):
    case(town)
    unit(town, "M1", "assigned", "on scene", "assigned", case="A17")
    assert [run.status for run in town.board.case("A17").runs] == [Status.ON_SCENE]
    assert (town.board.unit("M1").status, town.alarms()) == (Status.ON_SCENE, [])


def test_what_is_unknown_is_neither_near_nor_free_nor_an_ambulance(town):
    unit(town, "M1", "10-7")
    unit(town, "Lost", "free", kind="ALS")
    unit(town, "Boat", "free", kind="boat", location=WEST)
    tell(town, UnitUpdate, "Silent", kind="ALS", location=WEST)
    case(town, type="Minor injury")
    assert advised(town) == ["M2"]
    assert "'10-7' is not known" in misfits(town)
    town.do(SetTranslation(Translation(statuses={"10 7": Status.FREE})))
    assert advised(town) == ["M1"]


def test_ids_types_and_priorities_translate(town):
    table = Translation({"Medic 1": "M1"}, types={"CP": "Chest pain"}, priorities={"2": "medium"})
    town.do(SetTranslation(table))
    case(town, type="cp", priority="2")
    unit(town, "MEDIC-1", "Dispatched", case="A17")
    mirrored = town.board.case("A17")
    assert (mirrored.care, mirrored.priority, misfits(town)) == (Care.ALS, Priority.MEDIUM, "")
    assert mirrored.units_engaged == ("M1",)


def test_an_ending_frees_its_units_but_not_one_with_a_patient(town):
    case(town)
    unit(town, "M1", "on scene", case="A17")
    unit(town, "M2", "transporting", case="A17")
    tell(town, CaseUpdate, "A17", ending="closed")
    assert [each.status for each in town.board.units.values()] == [Status.FREE, Status.TRANSPORTING]
    tell(town, CaseUpdate, "A17", notes=("Left a bag",))
    stored = town.centre.store.record(Case, "A17")
    assert (stored.ending, stored.notes[0].text) == (Ending.TRANSPORTED, "Left a bag")
    assert "updated after it had ended" in misfits(town)


@pytest.mark.parametrize(("minutes", "ids"), [(5, ["A17"]), (24 * 60, ["A17 (1)", "A17"])])
def test_an_id_that_is_described_after_its_ending_needs_help_again(town, minutes, ids):
    case(town)
    unit(town, "M1", "assigned", "on scene", case="A17")
    tell(town, CaseUpdate, "A17", ending="treated")
    town.wait(minutes)
    case(town, type="Stroke")
    assert (advised(town), [id for id, _ in town.alarms()]) == (["M1"], ["A17"])
    assert [each.id for each in town.centre.store.records(Case)] == ids
    unit(town, "M1", "assigned", case="A17")
    assert town.board.case("A17").awaited
    assert town.board.unit("M1").case == "A17"


def test_a_time_far_ahead_does_not_outrank_later_updates_even_when_repeated(town):
    wrong = START.replace(year=2099)
    unit(town, "M1", "free", at=wrong)
    unit(town, "M1", "out of service")
    unit(town, "M1", "free", at=wrong)
    assert town.board.unit("M1").status is Status.OUT_OF_SERVICE
    assert "2099" in misfits(town)


@pytest.mark.parametrize("minutes", [20, 300])
def test_a_case_from_a_fast_clock_is_still_overdue(town, minutes):
    case(town, at=START + timedelta(minutes=minutes))
    town.wait(4)
    assert town.alarms()[0] == ("A17", Lateness.NO_UNIT)


@on_the_grid
def test_a_place_is_found_only_when_the_region_is_sure(town):
    case(town, location=None, place="Main Street and Avenue 3")
    case(town, "B2", location=None, place="Behind the barn")
    assert town.board.case("A17").location.km_to(east(3)) < 0.05
    assert town.board.case("B2").location is None


def test_a_hospital_with_no_position_keeps_its_diversion_until_it_has_one(town):
    tell(town, HospitalUpdate, "Mercy", diverting=True)
    assert "Mercy, which is on diversion, has no position" in misfits(town)
    tell(town, HospitalUpdate, "Mercy", location=east(2))
    assert town.board.hospital("Mercy").diverting


def test_a_quiet_feed_sounds_again_and_heartbeats_are_not_logged(town):
    town.do(FollowUpdates())
    for _ in range(3):
        town.wait(4)
        assert (town.alarms(), town.do(FollowUpdates())) == ([], [])
    for _ in range(2):
        town.wait(6)
        assert town.alarms() == [("centre", Signal.FEED_QUIET)]
        town.acknowledge()
        assert town.alarms() == []


def test_a_restart_does_not_put_off_the_alarm_for_a_feed_that_never_spoke(town, models):
    town.do(SetFollowing(on=True))
    town.wait(4)
    town.set(name="Renamed")
    town.centre = Centre(town.centre.store, town.clock, models)
    town.wait(2)
    assert town.alarms() == [("centre", Signal.FEED_QUIET)]


def test_misfits_sound_until_read_and_the_log_has_all_without_callers(town):
    lines = [Unreadable(f'{{"caller_name": "Zed", "n": {n}', "No end.") for n in range(80)]
    town.do(FollowUpdates(tuple(lines)))
    logged = town.centre.store.events(kind=EventKind.UPDATE_MISFITTED)
    assert len(logged) == 80 > len(town.board.following.misfits)
    assert "Zed" not in str(logged)
    assert town.alarms() == [("centre", Signal.UPDATE_MISFIT)]
    town.acknowledge()
    town.do(FollowUpdates(tuple(lines[-1:])))
    assert town.alarms() == []


def test_operators_add_notes_but_dispatch_only_once_following_is_off(town):
    case(town)
    unit(town, "New", "at hospital", station="Unknown")
    town.do(AddNote("A17", "Dog"))
    tell(town, CaseUpdate, "A17", notes=("Gate",))
    assert [note.text for note in town.board.case("A17").notes] == ["Dog", "Gate"]
    with pytest.raises(RefusedError, match="another dispatch system"):
        town.do(AssignUnit("M1", "A17"))
    with pytest.raises(RefusedError, match="Change it there"):
        town.close("A17", Ending.CANCELLED)
    town.do(
        SetFollowing(on=False), SetStatus("New", Status.RETURNING), SetStatus("New", Status.FREE)
    )
    town.take("New", "A17", Status.AT_HOSPITAL)
    town.close("A17")
    with pytest.raises(RefusedError, match="follow on"):
        case(town, "B2")


def test_a_crash_that_is_sent_for_sounds_until_it_is_joined_and_keeps_its_priority(town):
    town.do(FollowUpdates())
    town.do(DecideReport(town.report(), Recommendation.SEND, dispatch=AssignUnit("M1", "")))
    (own,) = town.board.cases
    assert town.alarms() == [(own, News.URGENT_CASE)]
    case(town, priority="low")
    town.do(JoinCases(own, "A17"))
    tell(town, CaseUpdate, "A17", age=40)
    assert [(c.id, c.priority) for c in town.board.cases.values()] == [("A17", Priority.HIGH)]
    assert town.alarms() == [("A17", News.UPGRADED)]


def test_a_finished_case_that_is_never_ended_leaves_but_a_waiting_one_stays(town):
    case(town)
    case(town, "B2")
    unit(town, "M1", "on scene", case="A17")
    town.wait(10)
    unit(town, "M1", "free")
    town.wait(7 * 60)
    unit(town, "M2", "free")
    assert list(town.board.cases) == ["B2"]
    town.close("B2", Ending.CANCELLED)


def test_mirrored_cases_have_a_history_are_found_and_are_erased(town):
    for id in ("F-26-0001", "260000002"):
        case(town, id, place="4 Mill Lane", caller="555-0142", notes=("Ring 555-0142",))
    assert town.board.case("260000002").caller_history["recent_calls"] == 1
    store = town.centre.store
    assert [each.id for each in store.find_cases(Sought("mill"), 5)] == ["260000002", "F-26-0001"]
    assert [each.id for each in store.find_cases(Sought("f-26-0001"), 5)] == ["F-26-0001"]
    for id in list(town.board.cases):
        tell(town, CaseUpdate, id, ending="cancelled")
    town.set(keep_caller_numbers_days=1)
    town.wait(25 * 60)
    while town.do(EraseExpired()):
        pass
    assert "0142" not in str([store.events(), store.records(Case), store.records(CaseJournal)])


def erase(town):
    while town.do(EraseExpired()):
        pass
    store = town.centre.store
    return str([store.events(), store.records(Case), store.records(CaseJournal)])


def test_each_use_of_an_id_is_erased_in_its_own_time_and_stays_on_file(town):
    town.set(keep_caller_numbers_days=3)
    for number in ("555-0111", "555-0222", "555-0333"):
        case(town, caller=number, notes=(f"Ring {number}",))
        tell(town, CaseUpdate, "A17", ending="cancelled")
        town.wait(30 * 60)
    stored = erase(town)
    assert [number in stored for number in ("0111", "0222", "0333")] == [False, True, True]
    town.wait(4 * 24 * 60)
    assert "555-" not in erase(town)
    case(town, type="Stroke")
    unit(town, "M1", "assigned", case="A17")
    cases = [(each.id, each.ending) for each in town.centre.store.records(Case)]
    assert cases == [*((f"A17 ({n})", Ending.CANCELLED) for n in (1, 2, 3)), ("A17", None)]


def test_a_free_unit_with_no_position_is_advised_last_and_with_no_time(town):
    unit(town, "Lost", "free", kind="ALS")
    case(town, type="Chest pain")
    options = {option.unit: option for option in town.advice("A17").units}
    assert (options["Lost"].advised, options["Lost"].why) == (False, "Its position is not known")
    for id in ("M1", "M2"):
        unit(town, id, "out of service")
    first = town.advice("A17").units[0]
    assert (first.unit, first.advised, first.arrival, first.cautions) == ("Lost", True, None, ())


def test_a_crash_that_is_parted_again_takes_its_priority_with_it(town):
    town.do(FollowUpdates())
    town.do(DecideReport(town.report(), Recommendation.SEND))
    (own,) = town.board.cases
    case(town, priority="low")
    town.do(JoinCases(own, "A17"), SeparateCall("A17", own))
    tell(town, CaseUpdate, "A17", age=40)
    assert town.board.case("A17").priority is Priority.LOW
    assert town.board.case(own).priority is Priority.HIGH


def test_a_unit_that_is_sent_and_lost_in_one_second_sounds(town):
    case(town)
    at = town.clock.now() + timedelta(seconds=1)
    unit(town, "M1", "assigned", "out of service", case="A17", at=at)
    assert town.alarms() == [("A17", News.NEEDS_UNIT)]


def test_a_further_crew_after_a_handover_sounds_if_it_is_not_enough(town):
    case(town, type="Chest pain")
    unit(town, "B1", "assigned", "at hospital", case="A17", kind="BLS")
    unit(town, "B2", "assigned", case="A17", kind="BLS")
    assert town.alarms() == [("A17", News.NEEDS_UNIT)]


def test_a_description_that_asks_for_more_than_was_already_sent_sounds(town):
    unit(town, "B1", "assigned", case="A17", kind="BLS")
    case(town, type="Chest pain")
    assert town.alarms() == [("A17", News.NEEDS_UNIT)]
