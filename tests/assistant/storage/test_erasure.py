"""After the retention period, a search of the database's bytes finds nothing personal."""

import shutil
from contextlib import closing
from urllib.parse import urlencode

import pytest
from msgspec.structs import replace

from assistant.centre.commands.calls import JoinCases
from assistant.centre.commands.cases import EditCase, OpenCase
from assistant.centre.commands.intake import MatchReport, MergeReports, SplitReport, SubmitMessage
from assistant.centre.commands.notes import AddNote, GiveReason
from assistant.centre.commands.reports import CloseReport, DecideReport
from assistant.centre.commands.retention import EraseExpired
from assistant.centre.commands.warnings import AddWarning, LiftWarning
from assistant.centre.deployment import Deployment
from assistant.centre.home import Home
from assistant.domain.board import Board
from assistant.domain.cases import Call, Case, Ending
from assistant.domain.events import Event, EventKind
from assistant.domain.recommendation import Recommendation
from assistant.domain.record import Personal
from assistant.domain.reports import Message, Report
from assistant.domain.units import Status
from assistant.storage import sql, sqlite
from assistant.storage.scrubbing import Scrubber
from assistant.storage.sqlite import SqliteStore
from tests.postgres import tool
from tests.support import ROOT, WEST, Town

DAY = 24 * 60
MEDICAL = ("Ada Sample", "epilepsy", "7700900999", "blood_group")
VEDS = b"""<AutomatedCrashNotification><Crash/><Person>
<PersonOtherConditionsText>haemophilia</PersonOtherConditionsText>
</Person></AutomatedCrashNotification>"""


def phone(number, latitude=44, **more):
    fields = {"device_number": number, "location_latitude": latitude, "location_longitude": -101}
    fields |= {"med_info_name": "Ada Sample", "med_info_conditions": "epilepsy, gout"}
    fields |= {"econtact_0_phone_number": "+447700900999", "blood_group": "O+"}
    return SubmitMessage(urlencode(fields | {"location_floor": 3} | more).encode())


@pytest.fixture(params=["sqlite", "postgresql"])
def deployment(request, tmp_path):
    database = request.getfixturevalue("postgres")() if request.param == "postgresql" else None
    return Deployment(Home.at(tmp_path), database=database)


@pytest.fixture
def town(deployment, models):
    with deployment.store(as_writer=True) as store:
        town = Town(models, store)
        town.set(keep_raw_messages_days=10, keep_caller_numbers_days=30)
        yield town


@pytest.fixture
def found(deployment):
    def search(*texts):
        if deployment.database:
            stored = tool("pg_dump", deployment.database)
        else:
            stored = b"".join(f.read_bytes() for f in deployment.home.folder.glob("centre.db*"))
        return [text for text in texts if text.lower().encode() in stored.lower()]

    return search


def notes_of(town, case):
    return [note.text for note in town.centre.store.record(Case, case).notes]


def pass_days(town, days):
    town.wait(days * DAY)
    left = None
    while left != (left := town.centre.store.run("SELECT sum(sensitive) FROM records")):
        town.do(EraseExpired())
    rebuilt = Board()
    for event in town.centre.store.events():
        rebuilt = rebuilt.after(event)
    assert rebuilt == town.board


def test_a_number_goes_though_it_was_edited_away_or_quoted(town, found):
    case = town.opened(caller="+447700900123")
    town.do(
        EditCase(case.id, case.call, replace(case.call, caller="")),
        AddNote(case.id, "Ring 07700 900123. Door code 4471, since 2026-03-01 10:00."),
        GiveReason(case.id, "7700900123 rang again"),
        CloseReport(town.report(), "same as 447700900123"),
    )
    town.close(case.id, Ending.TREATED)
    pass_days(town, 29)
    assert found("900123")
    pass_days(town, 2)
    assert not found("900123")
    assert notes_of(town, case.id) == ["Ring (erased). Door code 4471, since 2026-03-01 10:00."]
    (edit,) = town.centre.store.events(kind=EventKind.CASE_EDITED)
    assert edit.text == "Case 1001 edited: caller from (erased) to none"
    assert (edit.values["caller_was"], edit.values["caller_now"]) == ("(erased)", "none")


def test_a_number_goes_from_an_event_filed_under_something_else(town, found):
    case = town.opened(caller="5550142777")
    number, now = town.board.last_event + 1, town.clock.now()
    event = Event(
        number, now, "a", EventKind.STATUS_SET, "unit M1", "M1 rings 555 014 2777", (case,)
    )
    town.centre.store.append([event])
    town.centre.catch_up()
    town.close(case.id, Ending.TREATED)
    pass_days(town, 31)
    assert not found("5550142777", "014 2777")


def test_numbers_go_after_a_merge_and_a_split(town, found):
    town.do(phone("+447700900111"), phone("+447700900222", 45), MergeReports("R2", "R1"))
    town.do(SplitReport("R1", 2), CloseReport("R1", "drill"), CloseReport("R3", "drill"))
    pass_days(town, 11)
    assert not found("7700900111", "7700900222", *MEDICAL)
    assert town.centre.store.record(Report, "R1").crash.details == (("Floor", "3"),)


def test_medical_details_go_from_the_cases_that_quote_them(town, found):
    town.do(phone("+447700900111"), DecideReport("R1", Recommendation.SEND, reason="Epilepsy"))
    town.do(SubmitMessage(VEDS), MatchReport("R2", other := town.open()))
    town.do(AddNote("1001", "Crew told of epilepsy"))
    town.close("1001", Ending.TREATED)
    assert len(found(*MEDICAL)) == len(MEDICAL)
    pass_days(town, 11)
    assert found(*MEDICAL, "haemophilia") == ["haemophilia"], "An open case keeps what it has."
    assert town.centre.store.record(Case, "1001").call.caller == "+447700900111"
    town.close(other, Ending.TREATED)
    pass_days(town, 20)
    assert not found("haemophilia", "7700900111")


def test_a_later_call_from_the_same_number_keeps_it(town):
    town.close(town.open(caller="5550142777"), Ending.TREATED)
    town.wait(20 * DAY)
    town.close(later := town.open(caller="5550142777"), Ending.TREATED)
    pass_days(town, 11)
    assert [case.id for case in town.centre.store.records(Case, lookup="5550142777")] == [later]


def test_what_was_only_half_erased_is_finished(town, found):
    """Here the numbers are gone from their fields, and the records are marked as not sensitive."""
    town.do(phone(""), DecideReport("R1", Recommendation.SEND, reason="rang 07700 900111"))
    town.do(AddNote("1001", "Ring (605) 555-0142"))
    town.close("1001", Ending.TREATED)
    town.centre.store.run("UPDATE records SET sensitive = 0")
    pass_days(town, 31)
    assert not found("900111", "555-0142", *MEDICAL)


def test_no_page_of_a_busy_database_keeps_a_number(town, found):
    numbers = [f"60555{each * 7919 % 100_000:05}" for each in range(300)]
    for start in range(0, len(numbers), 10):
        cases = [town.open(caller=number) for number in numbers[start : start + 10]]
        town.do(*(AddNote(case, "x" * (int(case) * 37 % 500 + 1)) for case in cases))
        for case in cases:
            town.close(case, Ending.TREATED)
    pass_days(town, 31)
    assert not found(*numbers)


def test_a_database_of_format_1_is_erased(tmp_path, models):
    shutil.copy(ROOT / "tests/formats/1/centre.db", tmp_path)
    with closing(SqliteStore(tmp_path / "centre.db")) as store:
        town = Town(models, store)
        pass_days(town, 4000)
        assert store.record(Case, "1001").call.caller == ""
        assert {message.content for message in store.records(Message)} == {b""}


def test_everyday_answers_the_scene_and_the_centres_wording_stay(town, found):
    place, typed = "12 Elm St, Springfield", "Pulse: none. Downtime unknown. 12 Elm St closed."
    answers = {"allergies": "None", "notes": "Unknown, closed, opened", "address": place}
    town.do(phone("+447700900111", **{f"med_info_{name}": each for name, each in answers.items()}))
    town.do(OpenCase(Call("Injury", place=place, location=WEST), "R1"))
    town.do(AddNote("1001", f"{typed} Has gout."))
    town.close("1001", Ending.TREATED)
    before = [event.text for event in town.centre.store.events(subject="case 1001")]
    pass_days(town, 31)
    after = [event.text for event in town.centre.store.events(subject="case 1001")]
    assert after == [text.replace("gout", "(erased)") for text in before]
    assert notes_of(town, "1001") == [f"{typed} Has (erased)."]
    assert town.centre.store.record(Case, "1001").call.place == place
    assert not found("gout", *MEDICAL)


def test_a_place_loses_only_known_numbers(town, found):
    case = town.opened(place="305-1200 Main St", caller="5550142777")
    typed = replace(case.call, place="Grid 530047 180422, ring 555 014 2777", caller="5550142888")
    town.do(EditCase(case.id, case.call, replace(typed, notes="Or 2345 6789"), same_position=True))
    town.close(case.id, Ending.TREATED)
    pass_days(town, 31)
    place = "Grid 530047 180422, ring (erased)"
    (edit,) = town.centre.store.events(kind=EventKind.CASE_EDITED)
    assert town.centre.store.record(Case, case.id).call.place == edit.values["place_now"] == place
    assert edit.text == (
        f"Case 1001 edited: place from 305-1200 Main St to {place}; "
        "caller from (erased) to (erased); note: Or (erased)"
    )
    assert not found("5550142777", "014 2777", "5550142888", "2345 6789")


def test_an_open_case_keeps_its_history_until_its_own_time(town, found):
    town.close(town.open(caller="5550142777"), Ending.TREATED)
    town.do(GiveReason(later := town.open(), "crew to ring 5550142777"))
    history = town.centre.store.events(subject=f"case {later}")
    pass_days(town, 31)
    assert town.centre.store.events(subject=f"case {later}") == history
    town.close(later, Ending.TREATED)
    pass_days(town, 1)
    assert not found("5550142777")


def test_absurd_numbers_and_hundreds_of_contacts_are_erased(town, found):
    contacts = {f"econtact_{each}_phone_number": f"+44770091{each:04}" for each in range(700)}
    town.do(phone("", **contacts), CloseReport("R1", "drill"))
    town.do(AddNote(case := town.open(caller="1" * 60), f"ref {'1' * 52}2, ring {'1' * 60}"))
    town.close(case, Ending.TREATED)
    pass_days(town, 31)
    assert notes_of(town, case) == [f"ref {'1' * 52}2, ring (erased)"]
    assert not found("44770091")


def test_a_turn_that_runs_out_of_time_leaves_the_rest_for_the_next(town, monkeypatch):
    monkeypatch.setattr(sql, "_ERASING_SECONDS", -1)
    for _ in range(3):
        town.close(town.open(caller="5550142777"), Ending.TREATED)
    town.wait(31 * DAY)
    assert [town.centre.store.erase(Case, town.clock.now()) for _ in range(4)] == [1, 1, 1, 0]


def test_a_large_file_is_rebuilt_at_the_next_normal_stop(tmp_path, models, monkeypatch):
    monkeypatch.setattr(sqlite, "_MOST_BYTES_REBUILT", 0)
    path, crashed = tmp_path / "centre.db", tmp_path / "crashed.db"
    with closing(SqliteStore(path)) as store:
        town = Town(models, store)
        town.close(town.open(caller="5550142777"), Ending.TREATED)
        pass_days(town, 4000)
        content = bytearray(path.read_bytes())
        page = store.run("SELECT rootpage FROM sqlite_master WHERE name = 'records_by_date'")[0][0]
    # A stray copy, in the unused part of a page.
    stray = (page - 1) * 4096 + 500
    content[stray : stray + 10] = b"5550142777"
    crashed.write_bytes(content)
    SqliteStore(crashed).close()
    assert b"5550142777" in crashed.read_bytes(), "Administration leaves it to the writer."
    with closing(SqliteStore(crashed)) as store:
        store.erase(Case, town.clock.now())
    assert b"5550142777" not in crashed.read_bytes()


@pytest.mark.parametrize(
    "number",
    [
        *("020.7946.0958", "06.12.34.56.78", "0171/1234567", "2345 6789", "07700900555"),
        *("+44 (0)20 7946 0958", "(605) 555-0142", "605.555.0142", "555-0142"),
    ],
)
def test_a_number_goes_from_a_note_however_it_is_written(number):
    for scrubber in (Scrubber([], any_number=True), Scrubber([Personal((number,))])):
        note = scrubber.scrubbed(f"Wife on {number}, or tel-{number}.", "text")
        assert note == "Wife on (erased), or tel-(erased)."


@pytest.mark.parametrize(
    "text",
    ["BP 120/80 98 16", "Now at 44.123456, -101.123456.", "01.03.2026 1030", "2026-03-01 10:00"],
)
def test_what_only_resembles_a_number_stays(text):
    assert Scrubber([], any_number=True).scrubbed(text, "text") == text


def test_a_lifted_warning_goes_from_the_log_and_from_the_notes_that_told_crews(town, found):
    first, second = town.open(), town.open()
    town.take("M1", first, Status.EN_ROUTE), town.take("M2", second, Status.EN_ROUTE)
    town.do(AddWarning(second, "Door code Q4471"), AddWarning(second, "Loose dog"))
    town.do(JoinCases(first, second), LiftWarning("W1"))
    (kept,) = town.board.cases
    pass_days(town, 11)
    assert "Q4471" in str(notes_of(town, kept))
    town.close(kept, Ending.CANCELLED)
    pass_days(town, 0)
    assert found("Q4471", "Loose dog") == ["Loose dog"]
    assert town.centre.store.events("placewarning W1")[0].text.endswith("180 days: (erased)")
