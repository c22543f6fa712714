import json
from datetime import UTC, datetime

import msgspec
import pytest

from assistant.domain.updates import Unreadable
from assistant.feeds.eido import updates_in
from assistant.feeds.updates import read_updates
from tests.eido import INCIDENT, eido, location, objects_in, resource
from tests.support import START, WEST, east


def case_in(*args, **fields):
    return updates_in(eido(0, *args, **fields))[0]


def test_nenas_example_is_a_call_with_a_doubtful_place(shared):
    (case,) = read_updates((shared / "standards/eido-call-transfer.json").read_bytes(), UTC)
    assert case.at == datetime(2021, 4, 30, 18, 43, 49, 439000, UTC)
    assert (case.place, case.caller) == ("42 W Cellular Street, Wilmington, DE", "8195551212")
    assert (case.type, case.location, case.ending) == (None, None, None)
    assert ("only routed the call" in case.notes[0], len(case.notes)) == (True, 2)
    assert case.unread == ("A location (Caller) came only as a link, which is never fetched.",)


def test_documents_and_plain_updates_share_a_file():
    lines = (eido(), {"at": "2026-03-03T12:01:00Z", "unit": "M1", "case": INCIDENT})
    case, unit = read_updates("\n".join(map(json.dumps, lines)).encode(), UTC)
    assert (case.id, case.at, case.type, unit.case) == (INCIDENT, START, "Chest pain", INCIDENT)


def test_the_scene_outranks_the_caller_and_a_units_position_is_never_the_scene():
    others = [location("UnitLocation", at=east(9)), location("Caller", "Oak", east(2))]
    case = case_in(location=[*others, location(street="Elm"), location(at=WEST)])
    assert (case.place, case.location, case.notes) == ("7 Elm", WEST, ("Way in: floor 2",))
    assert case_in(location=others).notes[0].startswith("The place is the caller's")
    assert case_in(location=others[:1]).location is None


def test_a_damaged_location_is_shown_and_the_next_best_is_used():
    case = case_in(location=[location(locationByValue="<presence>"), location("Caller", "Oak")])
    assert (case.place, "malformed" in case.unread[0]) == ("7 Oak", True)


@pytest.mark.parametrize(
    ("code", "own", "type", "notes"),
    [
        ("RESP", "Asthma attack", "Asthma attack", ()),
        ("RESP", "SOB/DIB", "Difficulty breathing", ("Type as sent: SOB/DIB",)),
        ("BITE", "Dog bite", "Dog bite", ()),
        ("BITE", "", "BITE", ()),
    ],
)
def test_a_common_code_stands_in_for_words_that_are_not_ours(code, own, type, notes):
    case = case_in({"incidentTypeCommonRegistryText": code, "incidentTypeInternalText": own})
    assert (case.type, case.notes) == (type, notes)


@pytest.mark.parametrize(
    ("number", "own", "priority"),
    [(10, "P1", "high"), (0, "", "low"), (5, "High", "high"), (None, "P1", "P1"), (99, "", "99")],
)
def test_priorities(number, own, priority):
    told = {"incidentCommonPriorityNumber": number, "incidentPriorityInternalText": own}
    assert case_in(told).priority == priority


@pytest.mark.parametrize(
    ("statuses", "code", "ending"),
    [
        (["Closed"], "45", "transported"),
        ([], "42", "refused"),
        (["Active"], "10", None),
        (["ResourcesOnscene"], "21", None),
        (["Cancelled"], "", "cancelled"),
        (["Closed"], "03", "03"),
        ([], "03", None),
    ],
)
def test_only_an_incident_that_is_over_ends(statuses, code, ending):
    dispositions = [{"dispositionCommonRegistryCode": code}] if code else []
    told = {"incidentStatusCommonRegistryText": statuses, "dispositionComponent": dispositions}
    assert case_in(told).ending == ending


@pytest.mark.parametrize(
    ("codes", "primary", "status", "case"),
    [
        (["Dispatched"], "ConditionallyAvailable", "assigned", INCIDENT),
        (["Enroute"], "NotAvailable", "en route", INCIDENT),
        (["EnRoute", "Hospital"], "NotAvailable", "transporting", INCIDENT),
        (["Hospital", "Arrived"], "NotAvailable", "at hospital", INCIDENT),
        (["EnRoute", "Station"], "Available", "returning", None),
        (["Cleared"], "Available", "free", None),
        (["Cleared"], "NotAvailable", None, None),
        (["Delayed"], "NotAvailable", "Delayed", INCIDENT),
    ],
)
def test_a_units_codes_combine_into_one_status(codes, primary, status, case):
    _, unit = updates_in(eido(9, emergencyResource=[resource("M1", 0, *codes, primary=primary)]))
    assert (unit.id, unit.at, unit.kind) == ("M1", START, "ALS")
    assert (unit.status, unit.case) == (status, case)


def test_notes_lose_their_markup_and_keep_their_figures():
    texts = ("<p>Dog &amp; <b>gate</b></p><p>Code 12</p>", "BP <90, pulse >120, <unknown>")
    case = case_in(notes=[{"notesActionComments": text} for text in texts])
    assert case.notes == ("Dog & gate\nCode 12", texts[1])


def test_a_document_without_a_time_is_kept_with_what_it_says():
    document = eido(location=[location(street="Elm")]) | {"lastUpdateTimeStamp": "soon"}
    assert updates_in(document) == [
        Unreadable(f"{INCIDENT}, Chest pain, 7 Elm", "An EIDO needs a lastUpdateTimeStamp.")
    ]


@pytest.mark.parametrize("wrong", [None, 7, True, "\0\ud800", [[]], {"$ref": {}}, [{}]])
def test_no_value_of_the_wrong_shape_stops_the_reading(wrong):
    document = eido(
        incident={"dispositionComponent": [{"dispositionCommonRegistryCode": "45"}]},
        location=[location(street="Elm", at=WEST)],
        emergencyResource=[resource("M1", 0, "OnScene")],
        notes=[{"notesActionComments": "A note"}],
        callback=[{"callBackInformationUri": ["tel:555%00"]}],
    )
    for part in list(objects_in(document)):
        for name, right in list(part.items()):
            part[name] = wrong
            stored = msgspec.json.encode(updates_in(document))
            assert stored != b"[]"
            assert b"u0000" not in stored
            part[name] = right
