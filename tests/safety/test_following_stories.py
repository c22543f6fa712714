"""The safety rules from outside: short shifts as another system tells them, through `shadow`."""

import json

import pytest

from assistant.cli.main import main
from tests.assistant.cli.test_shadow import call, choices, status, told, when
from tests.support import run

FLEET = [
    told(0, 1, unit="B1", kind="BLS", status="free"),
    told(0, 4, unit="M1", kind="ALS", status="free"),
    told(0, 12, unit="M2", kind="ALS", status="free"),
]
ARREST, CHEST_PAIN = call(1, "A", 0, "Cardiac arrest"), call(1, "A", 0, "Chest pain")
ON_SCENE = [CHEST_PAIN, status(2, "M1", "assigned", "A"), status(5, "M1", "on scene")]
UPGRADED = [
    call(1, "A", 0, "Sick person"),
    status(2, "B1", "on scene", "A"),
    told(3, case="A", type="Cardiac arrest"),
]


@pytest.fixture
def shadow(tmp_path):
    def play(*updates, until=None, fleet=FLEET):
        file = tmp_path / "updates.jsonl"
        file.write_text("\n".join(map(json.dumps, [*fleet, *updates])))
        flags = ("--until", when(until)) if until else ()
        return json.loads(run(main, "shadow", file, "--json", *flags).stdout)

    return play


def last_case(result):
    return result["cases"][-1]["advised"], result["cases"][-1]["alarming"]


# What is told by minute 30, and then the units that the last case is advised. It alarms if any are.
STORIES = {
    "an upgrade leaves ALS needed": (UPGRADED, ["M1"]),
    "an upgrade that ALS has reached": ([*UPGRADED, status(8, "M1", "on scene", "A")], []),
    "a crew that has finished": ([*ON_SCENE, status(25, "M1", "free")], []),
    "a mistaken arrival": ([*ON_SCENE, status(5.2, "M1", "free")], ["M1"]),
    "an ending that is none": ([CHEST_PAIN, told(2, case="A", ending="pending")], ["M1"]),
    "no place at all": ([told(1, case="A", type="Chest pain")], ["M1"]),
    "our type within theirs": ([call(1, "A", 0, "CHEST PAIN - no history")], ["M1"]),
    "a change to an unknown type": ([CHEST_PAIN, told(2, case="A", type="10-D-2")], ["M1"]),
    "a police car at high priority": (
        [
            told(0, 0, unit="P1", kind="police", status="free"),
            call(1, "A", 0, "Minor injury", priority="high"),
            status(2, "P1", "on scene", "A"),
        ],
        ["B1"],
    ),
}


@pytest.mark.parametrize("story", STORIES)
def test_a_case_alarms_and_is_advised_for_exactly_as_long_as_it_needs_help(shadow, story):
    updates, advised = STORIES[story]
    assert last_case(shadow(*updates, until=30)) == (advised, bool(advised))


def test_an_upgrade_sounds_until_the_crew_is_heard_from(shadow):
    upgraded = [*UPGRADED[:2], told(3, case="A", priority="high"), status(9, "B1", "transporting")]
    assert [last_case(shadow(*upgraded, until=at))[1] for at in (8, 10)] == [True, False]


def test_an_assignment_said_again_is_one_decision_but_a_second_run_is_another(shadow):
    again = [status(at, "M1", "assigned", "A") for at in (2, 3, 4, 6)]
    result = shadow(CHEST_PAIN, *again, status(5, "M1", "free"))
    assert [each["at"] for each in result["decisions"]] == [when(2), when(6)]


@pytest.mark.parametrize("sent", ["B1", "M1", "M2"])
def test_whoever_is_sent_to_an_arrest_is_set_beside_the_first_als(shadow, sent):
    result = shadow(ARREST, status(2, sent, "assigned", "A"))
    assert choices(result) == [("A", sent, "M1")]
    assert result["decisions"][0]["all_advised"] == ["M1", "B1"]


def test_nobody_waits_for_a_crew_that_has_been_on_scene_all_day(shadow):
    assert last_case(shadow(*ON_SCENE, call(900, "B", 0.5, "Chest pain")))[0][-1] == "M2"


@pytest.mark.parametrize(
    ("kind", "type", "is_advised"),
    [
        ("Ambulance (ALS)", "Chest pain", True),
        ("Type II ambulance", "Fall", True),
        ("ALS engine", "Fall", False),
        ("Non-ambulance", "Fall", False),
        ("police car", "Fall", False),
        ("hovercraft", "Fall", False),
    ],
)
def test_a_kind_goes_by_the_words_in_it(shadow, kind, type, is_advised):
    only = told(0, 1, unit="X1", kind=kind, status="free")
    assert last_case(shadow(call(1, "A", 0, type), fleet=[only]))[0] == ["X1"] * is_advised


@pytest.mark.parametrize(
    ("one", "other", "flagged"),
    [
        ({"km": 0, "caller": "(605) 555-0142"}, {"km": 5, "caller": "555-0142"}, ["A"]),
        ({"km": 0, "caller": "999-9999"}, {"km": 5, "caller": "999-9999"}, []),
        ({"place": "16th and Mission"}, {"place": "Mission & 16th"}, ["A"]),
        ({"place": "Unknown"}, {"place": "UNKNOWN"}, []),
    ],
)
def test_calls_are_flagged_by_a_real_place_or_number(shadow, one, other, flagged):
    result = shadow(told(1, case="A", type="Fall", **one), told(2, case="B", type="Fall", **other))
    assert result["cases"][-1]["maybe_same_as"] == flagged
