import shutil
from contextlib import closing
from datetime import timedelta

import pytest
from msgspec.structs import replace

from assistant.centre.commands.calls import JoinCall
from assistant.centre.commands.patients import AddPatient
from assistant.centre.commands.retention import EraseExpired
from assistant.centre.commands.statuses import Transport
from assistant.centre.queries import FindCases
from assistant.domain.cases import Call, Case, Ending, Priority
from assistant.domain.units import Status
from assistant.errors import RefusedError
from assistant.storage.copying import copy_centre
from assistant.storage.postgres import PostgresStore
from assistant.storage.sqlite import SqliteStore
from assistant.storage.store import Sought
from tests.support import ROOT, START, Town, east


@pytest.fixture(params=["SQLite", "UTF8", "WIN1252"])
def store(request):
    if request.param == "SQLite":
        opened = SqliteStore()
    else:
        opened = PostgresStore(request.getfixturevalue("postgres")(request.param))
    with closing(opened):
        yield opened


def found(town, *arguments, **filters):
    return [case.id for case in FindCases(*arguments, **filters).answer(town.centre).cases]


def test_a_case_is_found_by_any_of_its_patients(town):
    case, _ = town.open(age=54, sex="male"), town.open(age=30)
    town.do(AddPatient(case, 2, age=7.5, sex="female"))
    town.take("M1", case, Status.ON_SCENE)
    town.do(Transport("M1", "General"))
    for sought in ("54 male", "female 7y", "general"):
        assert found(town, sought) == [case]


def test_a_case_is_found_by_whatever_the_operator_remembers(store, models):
    town = Town(models, store)
    first = town.open(place="410 O'Farrell St", caller="(415) 555-0142", notes="Große Tür, Łódź")
    town.take("M1", first, Status.ON_SCENE)
    town.close(first, Ending.TREATED)
    town.wait(48 * 60)
    notes = f"მესამე ΟΔΌΣ 患者は意識がない, as in {first}. Son on 020 7946 0958"
    second = town.open("Chest pain", place="16th & Peña St", caller="555-0199", notes=notes)
    expected = {
        (first,): "farrell|OFARR|410 o'farrell street|0142|+1 415.555.0142|grosse TUR|lodz|m1|٠١٤٢",
        (second,): "pena and 16th|chest|მესა|οδος|意識|意識がない|+44 20 7946 0958|415 555 0199",
        (second, first): "|st",
        (first, second): f"{first}|#{first}",
        (): "farrell chest|arrell|%|_|'; --|st OR zz|\\|\0|\ud800|212 555 0142|" + "9" * 5000,
    }
    for cases, texts in expected.items():
        for text in texts.split("|"):
            assert found(town, text) == list(cases), text
    assert (found(town, unit="m 1"), found(town, unit="M")) == ([first], [])
    day = START.astimezone(town.board.zone).date()
    assert found(town, "st", first_day=day, last_day=day) == [first]
    assert found(town, first_day=day + timedelta(days=1)) == [second]
    assert found(town, first_day=day.min, last_day=day.max) == [second, first]
    town.edit(second, place="9 Elm St", location=east(1))
    assert (found(town, "elm"), found(town, "16th")) == ([second], [])


def test_a_joined_caller_leads_to_the_case_that_was_kept(town):
    kept = town.open(caller="555-0142")
    town.do(JoinCall(Call("Injury", place="Corner shop", caller_name="Åsa Berg"), kept))
    assert kept in found(town, "asa corner")


def test_cases_stored_without_the_index_are_added_newest_first(store):
    index, store.index = store.index, None
    case = Case("", Call("Fall", place="Elm St"), Priority.LOW, START)
    ids = [str(number) for number in range(90_000, 10_000, -8000)]
    store.append([], [replace(case, id=id) for id in ids])
    store.index = index
    assert not store.build_index(4)
    assert [each.id for each in store.find_cases(Sought("elm"), 50)] == ids[:4]
    assert [store.build_index(4) for _ in range(3)] == [False, True, True]
    assert [each.id for each in store.find_cases(Sought("elm fall"), 50)] == ids


@pytest.mark.parametrize("sample", ["1", "2"])
def test_earlier_formats_and_their_copies_can_be_searched(sample, tmp_path, store):
    file = shutil.copy(ROOT / "tests/formats" / sample / "centre.db", tmp_path / "centre.db")
    assert store.build_index()
    with closing(SqliteStore(file)) as old:
        copy_centre(old, store)
        case = old.records(Case)[0]
        for each in (old, store):
            assert each.build_index()
            assert case in each.find_cases(Sought(case.call.place), 50)


def test_an_erased_number_leaves_the_index_and_the_file(tmp_path, models):
    with closing(SqliteStore(tmp_path / "centre.db")) as store:
        town = Town(models, store)
        id = town.open(caller="4155550142", caller_name="Zoë Quill", notes="Daughter on 6285559876")
        town.close(id, Ending.CANCELLED)
        assert found(town, "0142") == found(town, "9876") == found(town, "zoe qui") == [id]
        town.set(keep_caller_numbers_days=1)
        for _ in range(3):
            town.wait(20 * 60)
            town.do(EraseExpired())
        assert found(town, "0142") == found(town, "6285559876") == found(town, "quill") == []
        assert found(town, "daughter") == [id]
    content = b"".join(file.read_bytes() for file in tmp_path.glob("centre.db*"))
    assert b"quill" not in content.lower()
    for digits in (b"5550142", b"5559876"):
        assert digits not in content
        assert digits[::-1] not in content


def test_a_role_without_the_index_dispatches_and_the_index_catches_up(postgres, models):
    with closing(PostgresStore(url := postgres())) as owner:
        assert owner.build_index()
        owner.run("CREATE ROLE narrow LOGIN")
        owner.run("GRANT SELECT, INSERT, UPDATE ON events, records, centre_format TO narrow")
        with closing(PostgresStore(f"{url}&user=narrow", as_writer=True)) as store:
            town = Town(models, store)
            id = town.open()
            with pytest.raises(RefusedError, match="database role"):
                found(town, "main")
        assert owner.build_index()
        assert [case.id for case in owner.find_cases(Sought("main"), 5)] == [id]
