import pytest
from hypothesis import given
from hypothesis import strategies as st

from assistant.centre.commands.calls import JoinCases
from assistant.centre.commands.dispatch import AssignUnit
from assistant.centre.commands.patients import AddPatient
from assistant.centre.commands.setup import Retire
from assistant.centre.commands.statuses import ReportPositions, SetStatus, Transport
from assistant.centre.queries import Advise
from assistant.domain.cases import Priority
from assistant.domain.units import Fix, Status, UnitKind
from models.trips.turnout import USUAL_TURNOUT, Start
from tests.support import WEST, Town, east


def picks(town):
    return {case: pick.unit for case, pick in Advise().answer(town.centre).picks.items()}


def advised(town, case):
    return [(option.unit, option.why) for option in town.advice(case).units if option.advised]


@pytest.fixture
def mixed(town):
    """B1, without ALS, is at West. The only ALS unit is M2, 10 km away."""
    town.do(Retire("unit", "M1"))
    town.add_unit("B1", WEST, UnitKind.BLS)
    return town


def test_a_long_wait_never_outranks_a_higher_priority(town):
    town.take("M2", town.open(at=east(10)), Status.ON_SCENE)
    pain = town.open("Abdominal pain")
    town.wait(42)
    arrest = town.open("Cardiac arrest", at=east(1))
    assert list(picks(town).items()) == [(arrest, "M1"), (pain, "M2")]


def test_within_a_priority_the_longer_wait_comes_first(town):
    town.do(Retire("unit", "M2"))
    older = town.open(at=east(4))
    town.wait(10)
    town.open()
    assert picks(town) == {older: "M1"}


def test_a_case_keeps_its_turn_when_it_is_joined_to_a_later_call(town):
    town.do(Retire("unit", "M2"))
    first = town.open(at=east(4))
    town.wait(10)
    town.open()
    again = town.open(at=east(4))
    town.do(AddPatient(again, 2), JoinCases(first, again))
    assert picks(town) == {again: "M1"}


def test_als_is_not_spared_from_one_case_to_be_given_to_a_less_urgent_one(town):
    town.add_unit("B1", east(0.3), UnitKind.BLS)
    injury, sick = town.open("Injury"), town.open("Sick person")
    assert picks(town) == {injury: "M1", sick: "B1"}


KM = st.integers(0, 150).map(lambda tenths: east(tenths / 10))


@given(
    st.lists(st.tuples(KM, st.sampled_from([UnitKind.ALS, UnitKind.BLS])), max_size=3),
    st.lists(st.tuples(KM, st.sampled_from(["Injury", "Sick person"])), min_size=1, max_size=4),
    st.lists(st.tuples(KM, st.sampled_from(["Stroke", "Cardiac arrest"])), min_size=1, max_size=3),
)
def test_less_urgent_cases_make_no_difference_to_the_most_urgent(models, units, lesser, urgent):
    town = Town(models)
    for number, (at, kind) in enumerate(units):
        town.add_unit(f"U{number}", at, kind)
    cases = [town.open(kind, at) for at, kind in urgent]
    alone = [advised(town, case) for case in cases]
    for at, kind in lesser:
        town.open(kind, at)
    assert [advised(town, case) for case in cases] == alone
    town.centre.store.close()


def test_an_arrest_is_advised_the_nearest_crew_and_then_als(mixed):
    case = mixed.open("Cardiac arrest", at=east(4))
    assert advised(mixed, case) == [("B1", "First response; ALS follows"), ("M2", "First with ALS")]
    mixed.do(AssignUnit(picks(mixed)[case], case))
    assert advised(mixed, case) == [("M2", "ALS to follow the first response")]


@pytest.mark.parametrize(("km", "units"), [(4, ["M2"]), (1, ["B1", "M2"])])
def test_other_als_calls_get_a_first_response_only_if_it_is_far_sooner(mixed, km, units):
    case = mixed.open("Seizure", at=east(km))
    assert [unit for unit, _ in advised(mixed, case)] == units


def test_with_no_als_to_be_had_the_nearest_crew_goes_and_the_lack_is_said(mixed):
    mixed.do(SetStatus("M2", Status.OUT_OF_SERVICE))
    case = mixed.open("Seizure")
    assert advised(mixed, case) == [("B1", "First response; ALS still needed")]
    assert mixed.advice(case).shortage == "No ALS unit is available."


def test_a_crew_waiting_for_als_is_offered_hospitals_too(mixed):
    case = mixed.open("Cardiac arrest")
    mixed.take("B1", case, Status.ON_SCENE)
    assert advised(mixed, case) == [("M2", "ALS for the crew on scene")]
    assert mixed.advice(case).hospitals[0].advised


def test_a_case_with_nobody_comes_before_a_backup_of_the_same_priority(mixed):
    mixed.take("B1", mixed.open("Cardiac arrest"), Status.ON_SCENE)
    mixed.wait(5)
    stroke = mixed.open("Stroke", at=east(9))
    assert picks(mixed) == {stroke: "M2"}


def test_a_backup_comes_before_a_lower_priority(mixed):
    mixed.set(soon_free_units="off")
    mixed.open("Injury", at=east(10), priority=Priority.MEDIUM)
    mixed.take("B1", arrest := mixed.open("Cardiac arrest"), Status.ON_SCENE)
    assert picks(mixed) == {arrest: "M2"}


def test_relief_is_advised_to_the_broken_down_unit(town):
    case = town.open()
    town.add_unit("M3", east(-1))
    town.take("M1", case, Status.ON_SCENE)
    town.do(Transport("M1", "General"), ReportPositions({"M1": Fix(east(7), town.clock.now())}))
    town.do(SetStatus("M1", Status.OUT_OF_SERVICE))
    assert advised(town, case) == [("M2", "Relief: the patient is aboard M1")]
    assert town.advice(case).route[-1] == east(7)


def test_a_unit_without_a_tracker_is_ranked_from_where_it_should_be_by_now(town):
    town.take("M1", town.open(at=east(9)), Status.ON_SCENE)
    town.do(SetStatus("M1", Status.RETURNING))
    town.wait(60)
    option = town.advice(town.open()).units[0]
    only_turnout = USUAL_TURNOUT[Start.AT_REST]
    assert (option.unit, option.estimated) == ("M1", True)
    assert option.arrival == pytest.approx(only_turnout)
    assert not any("old" in caution for caution in option.cautions)
