import pytest

from assistant.centre.commands.crew import LinkCrew
from assistant.centre.commands.dispatch import AssignUnit
from assistant.hub.crew_view import crew_view


def test_phone_numbers_stay_in_the_centre_and_door_codes_and_addresses_reach_the_crew(town):
    case = town.open(
        place="100-1200 Main St",
        caller="+1 415 555 0142",
        access="Key safe 4471 2290, or ring (415) 555-0199",
        notes="Daughter on 555-0177, caller on 415.555.0142. Door code 4471, BP 180/110 at 12:05",
    )
    town.do(LinkCrew("M1", "hash"), AssignUnit("M1", case))
    job = crew_view(town.board, town.board.phone("M1"), is_drill=False).job
    assert job.place == "100-1200 Main St"
    assert job.access == "Key safe 4471 2290, or ring (number: ask dispatch)"
    assert job.notes[0].text == (
        "Daughter on (number: ask dispatch), caller on (number: ask dispatch). "
        "Door code 4471, BP 180/110 at 12:05"
    )
    assert "555-0177" in town.board.case(case).notes[0].text


def shown_of(town, note):
    case = town.open(caller="415 555 0142", notes=note)
    town.do(LinkCrew("M1", "hash"), AssignUnit("M1", case))
    return crew_view(town.board, town.board.phone("M1"), is_drill=False).job.notes[0].text


@pytest.mark.parametrize(
    "note",
    [
        "Door code 44712290",
        "Gate code is #0451 2290, then left",
        "Key safe: 123-456-789",
        "Patient is now at 100-1200 Main St",
        "go to 1201 1400 van ness ave",
        "Apt 1201 1400 Market",
        "Код 4471 2290",
    ],
)
def test_a_way_in_or_an_address_in_a_note_reaches_the_crew_whole(town, note):
    assert shown_of(town, note) == note


@pytest.mark.parametrize(
    "note",
    ["For the door ring 555-0177", "Gate 415 555 0142", "Son is 415-555-0177 on Main St"],
)
def test_a_phone_number_is_withheld_though_a_door_or_a_street_is_named(town, note):
    assert "555" not in shown_of(town, note)


def test_the_crew_sees_where_a_bare_number_was_withheld(town):
    assert shown_of(town, "Use 44712290 at the back") == "Use (number: ask dispatch) at the back"
