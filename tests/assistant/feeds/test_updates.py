import json
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import msgspec
import pytest

from assistant.domain.updates import CaseUpdate, HospitalUpdate, UnitUpdate, Unreadable
from assistant.feeds.updates import read_updates
from assistant.points import Point

AT, MOMENT = "2026-03-01T14:00:00Z", datetime(2026, 3, 1, 14, tzinfo=UTC)
SENT = [
    {"at": AT, "case": "A17", "place": "Café Elm", "latitude": 44.0, "longitude": -101.0},
    {"at": AT, "unit": "M1", "status": "assigned", "case": "A17"},
    {"at": AT, "hospital": "General", "diverting": True},
]
MEANT = [
    CaseUpdate(at=MOMENT, id="A17", place="Café Elm", location=Point(44, -101)),
    UnitUpdate(at=MOMENT, id="M1", status="assigned", case="A17"),
    HospitalUpdate(at=MOMENT, id="General", diverting=True),
]
LINES = [json.dumps(each, ensure_ascii=False) for each in SENT]
LAYOUTS = {
    "lines": "\n".join(LINES),
    "windows lines with gaps": "\r\n\r\n".join(LINES) + "\r\n",
    "list": json.dumps(SENT),
    "indented list": json.dumps(SENT, indent=2),
    "indented objects": "\n".join(json.dumps(each, indent=4) for each in SENT),
}


def read(text, encoding="utf-8"):
    return read_updates(text.encode(encoding), ZoneInfo("America/Chicago"))


def one(**fields):
    (update,) = read(json.dumps({"at": AT} | fields))
    return update


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_updates_are_the_same_however_they_were_saved(encoding):
    for text in (*LAYOUTS.values(), json.dumps({"updates": SENT})):
        assert read(text, encoding) == MEANT


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_damaged_update_is_kept_and_costs_no_other(layout):
    first, damaged, last = read(LAYOUTS[layout].replace('"assigned"', '"assigned'))
    assert [first, last] == [MEANT[0], MEANT[2]]
    assert "M1" in damaged.text
    assert "cannot be read as JSON" in damaged.problem


def test_an_object_of_any_length_is_read_whole():
    assert read(json.dumps({"updates": SENT * 500})) == MEANT * 500


def test_a_line_cut_short_does_not_swallow_the_next():
    cut, *rest = read("\n".join(['{"at": "2026", "case":', *LINES]))
    assert isinstance(cut, Unreadable)
    assert rest == MEANT


@pytest.mark.parametrize("at", ["2026-03-01 08:00", "2026-03-01T15:00+01:00", 1772373600])
def test_times_have_an_offset_or_the_centres_zone_or_count_from_1970(at):
    assert one(at=at, case="A").at == MOMENT


def test_ids_may_be_numbers_and_numbers_may_be_text():
    update = one(case=17.0, priority=1, age="54", Lat="44,5", lon=" -101 ", units_needed="2")
    assert update == CaseUpdate(
        at=MOMENT, id="17", priority="1", age=54, location=Point(44.5, -101), units_needed=2
    )


def test_a_bad_field_or_an_unknown_key_is_shown_and_the_rest_is_used():
    update = one(case="A", type="Fall", age="old", beat="7", latitude=-101, longitude=44)
    assert (update.type, update.age, update.location) == ("Fall", None, None)
    swapped, age, beat = update.unread
    assert "swapped" in swapped
    assert age == "'age' must be a number of years: old"
    assert beat == "'beat' is not known for a case: 7"


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"at": None, "case": "A"}, "no time"),
        ({"at": "01/03/2026 14:00", "case": "A"}, "not a time"),
        ({"status": "free"}, "names no"),
        ({"unit": ["M1"]}, "'unit' must be text"),
    ],
)
def test_what_has_no_time_or_subject_says_so(fields, cause):
    assert cause in one(**fields).problem


def test_whatever_is_read_can_be_stored():
    updates = [one(case="A\ud800", notes="x\0y", odd="\udfff"), *read('{"a":' * 5000)]
    assert updates[0].notes == ("x y",)
    assert b"\\u0000" not in msgspec.json.encode(updates)
