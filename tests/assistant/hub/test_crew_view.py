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
