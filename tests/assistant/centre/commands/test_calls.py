from datetime import timedelta

import pytest

from assistant.advice.duplicates import maybe_same_as
from assistant.centre.commands.calls import JoinCall, JoinCases, SeparateCall
from assistant.centre.commands.cases import OpenCase
from assistant.centre.commands.notes import AddNote
from assistant.centre.commands.patients import AddPatient
from assistant.centre.commands.retention import EraseExpired
from assistant.centre.commands.statuses import SetStatus
from assistant.domain.cases import Call, Case, Ending, News, Priority
from assistant.domain.needs import Care
from assistant.domain.reports import Report
from assistant.domain.units import Status
from assistant.errors import RefusedError
from tests.support import WEST, east


def flagged(town, id):
    return maybe_same_as(town.board, town.board.case(id))


@pytest.mark.parametrize(
    ("one", "other", "is_same"),
    [
        ("16th and Mission", "Mission & 16th", True),
        ("16TH ST/MISSION ST", "corner of Mission Street and Sixteenth", True),
        ("410 Elm St, Springfield", "410 elm street apt 3", True),
        ("Hauptstr. 5", "5 Hauptstraße", True),
        ("16th and Mission", "16 Mission", False),
        ("410 Elm St", "410 Elm Ave", False),
        ("410 Elm St", "412 Elm St", False),
        ("Safeway, Market St", "Safeway, Marina Blvd", False),
        ("", "", False),
    ],
)
def test_a_place_is_known_by_its_words_in_any_order(town, one, other, is_same):
    first, second = town.open(at=None, place=one), town.open(at=None, place=other)
    assert flagged(town, second) == [first] * is_same


def test_a_position_or_a_number_flags_too_but_the_same_words_in_another_town_do_not(town):
    first = town.open(caller="+1 (415) 555-0142")
    assert flagged(town, town.open(at=east(8))) == []
    assert flagged(town, town.open(at=east(0.1), place="By the bank")) == [first]
    assert flagged(town, town.open(at=None, place="", caller="555 0142")) == [first]
    assert len(town.board.cases) == 4


def test_joining_keeps_the_greater_needs_and_all_that_was_said_and_sent(town):
    first = town.open("Fall", caller="555-0101", notes="On the stairs")
    town.wait(1)
    second = town.open("Chest pain", caller="555-0102", notes="Grey", age=70, units_needed=2)
    town.take("M1", second, Status.EN_ROUTE)
    town.do(JoinCases(second, first))
    (case,) = town.board.cases.values()
    assert (case.id, case.priority, case.care) == (first, Priority.HIGH, Care.ALS)
    assert (case.call.type, case.call.age, len(case.needs)) == ("Chest pain", 70, 1)
    assert case.personal.numbers == ("555-0101", "555-0102")
    assert [note.text for note in case.notes[:2]] == ["On the stairs", "Grey"]
    assert town.board.unit("M1").case == first
    assert town.alarms() == [(first, News.UPGRADED)]


def test_undoing_gives_each_call_back_its_own_case_unit_and_waiting_time(town):
    first = town.opened("Fall")
    town.wait(1)
    second = town.opened("Chest pain", age=70)
    town.take("M1", second.id, Status.EN_ROUTE)
    town.do(JoinCases(first.id, second.id))
    town.wait(2)
    town.do(SeparateCall(first.id, second.id))
    for before in (first, second):
        now = town.board.case(before.id)
        assert (now.call, now.priority) == (before.call, before.priority)
        assert now.waiting_since == before.opened_at
        assert flagged(town, before.id) == []
    assert town.board.unit("M1").case == second.id
    assert town.board.case(first.id).is_waiting


def test_undoing_lowers_nothing_once_more_has_been_said(town):
    first = town.open("Fall")
    town.do(JoinCall(Call("Chest pain", location=WEST), first), AddNote(first, "Now grey"))
    town.do(SeparateCall(first, "1002"))
    assert town.board.case(first).priority is Priority.HIGH


def test_a_case_whose_crew_has_left_swallows_no_call(town):
    first = town.open()
    town.take("M1", first, Status.TRANSPORTING)
    town.do(JoinCall(Call("Injury", location=WEST), first))
    assert town.board.case("1002").is_waiting
    assert flagged(town, "1002") == []
    with pytest.raises(RefusedError, match="has left"):
        town.do(JoinCases(first, "1002"))


def test_every_callers_name_and_number_are_erased(town):
    first = town.open(caller="555-0101", caller_name="Ada Quill", notes="Ada Quill waits outside")
    town.edit(first, caller_name="Ada Quillon")
    call = Call("Fall", location=WEST, caller="555-0102", caller_name="Bo Tarn")
    town.do(JoinCall(call, first))
    town.close(first, Ending.CANCELLED)
    town.wait(401 * 24 * 60)
    # A batch ends after a set time, so a busy machine takes several.
    while town.do(EraseExpired()):
        pass
    stored = repr([town.centre.store.events(), town.centre.store.records(Case)])
    assert not [word for word in ("555-01", "Quill", "Tarn") if word in stored]


def test_a_call_joined_by_mistake_does_not_keep_the_first_patient_at_its_address(town):
    first = town.open(place="Farm on Mill Lane", at=None)
    town.do(JoinCall(Call("Fall", place="9 Oak St", location=east(8)), first))
    case = town.board.case(first)
    assert case.call.location == east(8)
    assert "Farm on Mill Lane" in case.notes[-1].text
    town.do(SeparateCall(first, case.joined[0].case))
    places = [(each.call.place, each.call.location) for each in town.board.cases.values()]
    assert places == [("Farm on Mill Lane", None), ("9 Oak St", east(8))]


def test_a_place_corrected_since_the_join_stays_when_the_calls_part(town):
    first = town.open(place="Farm on Mill Lane", at=None)
    town.do(JoinCall(Call("Fall", place="9 Oak St", location=east(8)), first))
    town.edit(first, place="2 Mill Lane", location=east(3))
    town.do(SeparateCall(first, town.board.case(first).joined[0].case))
    assert town.board.case(first).call.location == east(3)


@pytest.mark.parametrize("is_saved_first", [True, False])
def test_a_crash_report_follows_its_call_into_the_joined_case_and_back(town, is_saved_first):
    first, report = town.open(), town.report(id="car-7")
    call = Call("Fall", location=WEST)
    town.wait(1)
    if is_saved_first:
        town.do(OpenCase(call, report), JoinCases(first, "1002"))
    else:
        town.do(JoinCall(call, first, report))
    town.report({"rollover": True, "age": 71}, id="car-7")
    assert not town.board.reports
    assert town.board.case(first).notes[-1].text.startswith(f"From {report}")
    town.do(SeparateCall(first, "1002"))
    assert town.centre.store.record(Report, report).case == "1002"
    assert town.board.case(first).report is None


@pytest.mark.parametrize("hours", [-24, 24])
def test_a_call_that_is_parted_after_the_clock_was_set_keeps_its_true_wait(town, hours):
    first, second = town.open(), town.open()
    town.wait(1)
    town.do(JoinCases(first, second))
    town.wait(2)
    town.clock.step(timedelta(hours=hours))
    town.do(SeparateCall(first, second))
    assert town.clock.now() - town.board.case(second).waiting_since == timedelta(minutes=3)


def test_a_crew_that_has_left_is_no_answer_to_a_graver_call(town):
    first = town.open("Fall", units_needed=2)
    town.take("M1", first, Status.ON_SCENE)
    town.take("M2", first, Status.ON_SCENE)
    town.do(SetStatus("M1", Status.FREE))
    assert not town.board.case(first).is_waiting
    town.do(JoinCall(Call("Chest pain", location=WEST), first))
    assert len(town.board.case(first).needs) == 1


def test_a_call_leaves_with_the_one_that_it_was_joined_to(town):
    oldest, middle, gravest = town.open("Fall"), town.open("Fall"), town.open("Cardiac arrest")
    town.do(JoinCases(middle, gravest), JoinCases(oldest, middle), SeparateCall(oldest, middle))
    assert town.board.case(oldest).joined == ()
    assert [each.case for each in town.board.case(middle).joined] == [gravest]
    town.do(SeparateCall(middle, gravest))
    assert town.board.case(gravest).priority is Priority.HIGH


def test_a_second_callers_age_is_given_to_none_of_several_patients(town):
    case = town.open("Fall")
    town.do(AddPatient(case, 2), JoinCall(Call("Fall", location=WEST, age=6), case))
    assert town.board.case(case).call.age is None
    assert "age 6" in town.board.case(case).notes[-1].text


def test_the_first_callers_wait_goes_on_when_the_later_case_is_the_one_that_stays(town):
    first = town.opened()
    town.wait(8)
    later = town.opened()
    town.do(AddPatient(later.id, 2), JoinCases(first.id, later.id))
    joined = town.board.case(later.id)
    assert joined.first_called_at == joined.waiting_since == first.opened_at
    town.do(SeparateCall(later.id, first.id))
    parted = town.board.case(later.id)
    assert parted.first_called_at == parted.waiting_since == later.opened_at


def test_a_need_that_a_joined_call_brings_has_waited_since_that_call_and_a_later_one_has_not(town):
    town.take("M1", reached := town.open(), Status.ON_SCENE)
    town.wait(1)
    second = town.opened(units_needed=2)
    town.wait(8)
    town.do(JoinCases(reached, second.id))
    assert town.board.case(reached).waiting_since == second.opened_at
    town.take("M2", reached, Status.ON_SCENE)
    town.wait(5)
    town.edit(reached, units_needed=3)
    assert town.board.case(reached).waiting_since == town.clock.now()
