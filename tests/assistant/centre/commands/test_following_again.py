"""What people did here to a mirrored case, once the other system speaks again."""

import pytest
from msgspec.structs import replace

from assistant.centre.commands.calls import JoinCases, SeparateCall
from assistant.centre.commands.closing import ReopenCase
from assistant.centre.commands.following import FollowUpdates, SetFollowing
from assistant.centre.commands.patients import AddPatient
from assistant.centre.commands.statuses import SetStatus
from assistant.domain.cases import Case, Ending, News, Priority
from assistant.domain.mirror.journals import CaseJournal
from assistant.domain.units import Status
from assistant.domain.updates import CaseUpdate
from assistant.errors import RefusedError
from assistant.storage.store import Sought
from tests.assistant.centre.commands.test_following import case, erase, tell, unit
from tests.assistant.centre.commands.test_following_order import (
    CALLED,
    ENDED,
    stored,
    told_and_erased,
)
from tests.assistant.centre.commands.test_following_unattended import end, joined_crash
from tests.support import east

OFF, ON = SetFollowing(on=False), SetFollowing(on=True)


def last_note(town, id="A17"):
    return town.board.case(id).notes[-1].text


def treat_from_here(town):
    town.do(OFF)
    town.take("M1", "A17", Status.ON_SCENE)
    town.wait(10)
    town.do(SetStatus("M1", Status.FREE))
    town.close("A17", Ending.TREATED)
    town.do(ON)


def test_the_caller_of_a_case_that_was_closed_here_is_erased_too(town):
    town.set(keep_caller_numbers_days=1)
    case(town, caller="555-0101", caller_name="Zed")
    town.do(OFF)
    town.close("A17", Ending.CANCELLED)
    town.wait(3 * 24 * 60)
    kept = erase(town)
    assert not any(detail in kept for detail in ("0101", "Zed"))


def test_a_journal_that_was_erased_without_saying_until_when_takes_no_repeat(town):
    told_and_erased(town, CALLED, ENDED)
    store = town.centre.store
    store.append([], [replace(store.record(CaseJournal, "A"), erased_until=None)])
    town.do(FollowUpdates((CALLED,)))
    assert (town.board.cases, "0101" in stored(town)) == ({}, False)


def test_their_ending_does_not_undo_what_our_crew_did(town):
    joined_crash(town)
    treat_from_here(town)
    end(town, "cancelled")
    end(town, "cancelled", notes=("Dealt with by radio",))
    kept = town.centre.store.record(Case, "A17")
    assert (kept.ending, [run.unit for run in kept.runs]) == (Ending.TREATED, ["M1"])
    assert (kept.notes[-1].text, town.board.cases) == ("Dealt with by radio", {})
    town.wait(24 * 60)
    case(town, type="Stroke")
    unit(town, "M2", "assigned", case="A17")
    assert town.centre.store.record(Case, "A17 (1)").runs == kept.runs


def test_the_last_statuses_of_their_crew_do_not_reopen_a_case_that_was_closed_here(town):
    case(town)
    unit(town, "M1", "assigned", "on scene", case="A17")
    town.do(OFF)
    town.close("A17", Ending.TREATED)
    town.do(ON)
    town.wait(10)
    unit(town, "M1", "free")
    assert (town.board.cases, town.board.unit("M1").status) == ({}, Status.FREE)


@pytest.mark.parametrize("is_a_note", [True, False])
def test_a_new_word_or_a_new_crew_reopens_it_aloud(town, is_a_note):
    case(town)
    treat_from_here(town)
    if is_a_note:
        tell(town, CaseUpdate, "A17", notes=("Rang again",))
    else:
        unit(town, "M2", "assigned", case="A17")
    assert "Closed here as treated, after sending M1" in last_note(town)
    tell(town, CaseUpdate, "A17", age=80)
    assert town.alarms()[0] == ("A17", News.INFORMATION)


@pytest.mark.parametrize("has_ended", [True, False])
def test_a_case_that_was_reopened_here_stays_as_our_own(town, has_ended):
    case(town)
    unit(town, "M1", "on scene", case="A17")
    town.wait(10)
    unit(town, "M1", "free")
    if has_ended:
        end(town, "treated")
    town.do(OFF, ReopenCase("A17", "Collapsed again"), ON)
    assert town.board.case("A17").is_waiting
    end(town, "treated", notes=("Paperwork done",))
    assert ("A17", News.NEEDS_UNIT) in town.alarms()
    assert "A17" in [each.id for each in town.centre.store.find_cases(Sought("Fall"), 5)]
    case(town, "B2")
    town.do(JoinCases("A17", "B2"))
    assert list(town.board.cases) == ["B2"]


def test_a_joined_case_that_they_have_ended_stays_once_it_is_back(town):
    case(town)
    case(town, "B2")
    town.do(OFF, JoinCases("A17", "B2"), ON)
    tell(town, CaseUpdate, "B2", ending="duplicate")
    end(town, "cancelled")
    tell(town, CaseUpdate, "B2", notes=("See A17",))
    assert ("B2", News.NEEDS_UNIT) in town.alarms()


def test_a_place_that_was_corrected_here_is_not_overwritten_unseen(town):
    case(town, place="1 Elm St")
    town.do(OFF)
    town.edit("A17", place="9 Oak Av", location=east(2), access="Flat 4")
    town.do(ON)
    assert all(words in last_note(town) for words in ("9 Oak Av", "Flat 4"))
    tell(town, CaseUpdate, "A17", age=80)
    assert town.alarms() == [("A17", News.INFORMATION)]


def test_a_patient_who_was_added_here_still_needs_a_unit(town):
    case(town)
    unit(town, "M1", "on scene", case="A17")
    town.do(OFF, AddPatient("A17", 2), ON)
    assert town.board.case("A17").is_waiting
    assert "2 patients" in last_note(town)


def test_a_crew_that_was_lost_here_does_not_return_in_silence(town):
    case(town)
    unit(town, "M1", "en route", case="A17")
    town.do(OFF, SetStatus("M1", Status.FREE))
    town.acknowledge()
    town.do(ON)
    assert town.alarms() == [("A17", News.INFORMATION)]


def test_the_alarm_of_resuming_outlasts_the_next_update(town):
    case(town, type="Chest pain")
    unit(town, "B1", "transporting", case="A17", kind="BLS")
    town.do(OFF, SetStatus("B1", Status.AT_HOSPITAL), ON)
    tell(town, CaseUpdate, "A17", age=80)
    assert town.alarms() == [("A17", News.NEEDS_UNIT)]


def test_resuming_says_nothing_of_a_case_that_nobody_touched(town):
    case(town, place="1 Elm St")
    unit(town, "M1", "en route", case="A17")
    before = town.board.case("A17")
    town.do(OFF, ON)
    assert town.board.case("A17") == before


def test_what_resuming_quotes_or_takes_over_is_erased_in_time(town):
    town.set(keep_caller_numbers_days=1)
    case(town, caller="555-0101")
    case(town, "B2", caller="555-0202")
    unit(town, "M1", "on scene", case="B2")
    town.wait(10)
    unit(town, "M1", "free")
    town.do(OFF, ReopenCase("B2", "Collapsed again"))
    town.edit("A17", caller="555-0303", caller_name="Zed")
    town.do(ON)
    end(town, "cancelled")
    town.close("B2", Ending.CANCELLED)
    town.wait(3 * 24 * 60)
    kept = erase(town)
    assert not any(detail in kept for detail in ("555-0", "Zed"))


def test_following_does_not_resume_over_a_unit_that_was_sent_from_here(town):
    case(town)
    town.do(OFF)
    town.take("M1", "A17", Status.EN_ROUTE)
    with pytest.raises(RefusedError, match="sent from here"):
        town.do(ON)


@pytest.mark.parametrize("is_done", [False, True])
def test_nor_over_a_run_of_ours_by_a_unit_that_they_had_sent_before(town, is_done):
    case(town)
    unit(town, "M1", "assigned", "free", case="A17")
    town.do(OFF)
    town.take("M1", "A17", Status.ON_SCENE)
    if is_done:
        town.wait(10)
        town.do(SetStatus("M1", Status.FREE))
    with pytest.raises(RefusedError, match="sent from here"):
        town.do(ON)


def test_an_upgrade_and_a_join_made_here_outlast_the_return_to_following(town):
    case(town)
    case(town, "B2", notes=("Dog",))
    town.do(OFF, JoinCases("A17", "B2"), ON)
    assert "Dog" in [note.text for note in town.board.case("A17").notes]
    town.do(OFF)
    town.edit("A17", type="Cardiac arrest")
    town.do(ON)
    assert town.board.case("A17").priority is Priority.HIGH


def test_a_need_that_their_account_brings_back_sounds_when_following_resumes(town):
    case(town, type="Chest pain")
    unit(town, "B1", "transporting", case="A17", kind="BLS")
    town.do(OFF, SetStatus("B1", Status.AT_HOSPITAL), ON)
    assert town.alarms() == [("A17", News.NEEDS_UNIT)]


def test_parting_a_call_does_not_undo_an_upgrade_made_here(town):
    case(town)
    town.do(OFF)
    town.edit("A17", type="Cardiac arrest")
    town.wait(1)
    own = town.open()
    town.do(JoinCases(own, "A17"), SeparateCall("A17", own), ON)
    assert town.board.case("A17").priority is Priority.HIGH
