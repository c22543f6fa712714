import json
from contextlib import closing

import pytest

from assistant.cli.main import main
from assistant.domain.units import Status
from assistant.storage.postgres import PostgresStore
from assistant.storage.sqlite import SqliteStore
from tests.support import Town, run

MARCH = ("--from", "2026-03-01", "--to", "2026-03-31")


def figures(*arguments):
    return json.loads(run(main, "report", *arguments, "--json").stdout)


@pytest.fixture
def running(models, tmp_path):
    with closing(SqliteStore(tmp_path / "centre.db")) as store:
        yield Town(models, store)


def test_it_reads_beside_a_running_centre_and_writes_the_page_and_the_rows(running, tmp_path):
    running.take("M1", running.open(area="<b>Docks"), Status.ON_SCENE)
    page, rows = tmp_path / "march.html", tmp_path / "march.csv"
    found = figures("--data", tmp_path, *MARCH, "--out", page, "--csv", rows)
    assert (found["cases"], found["by_priority"]["medium"]["response"]["count"]) == (1, 1)
    assert (page.read_text().count("<img"), "&lt;b&gt;Docks" in page.read_text()) == (2, True)
    assert len(rows.read_text().splitlines()) == 2
    assert running.centre.store.last_event() == running.board.last_event


def test_an_empty_period_is_no_error(running, tmp_path):
    page = tmp_path / "empty.html"
    assert figures("--data", tmp_path, *MARCH, "--out", page)["cases"] == 0
    assert "No cases in this period." in page.read_text()


@pytest.mark.parametrize(
    ("first", "last", "cause"),
    [
        ("03/01/2026", "2026-03-31", "is not a date"),
        ("2026-03-01", "9999-12-31", "is not a date"),
        ("2026-03-02", "2026-03-01", "before it starts"),
    ],
)
def test_bad_days_are_explained(running, tmp_path, first, last, cause):
    days = ("--from", first, "--to", last)
    assert cause in run(main, "report", "--data", tmp_path, *days, expect=1).stderr


def test_a_mistyped_folder_is_not_made(tmp_path):
    assert "no centre" in run(main, "report", "--data", tmp_path / "x", *MARCH, expect=1).stderr
    assert not (tmp_path / "x").exists()


def test_it_reads_postgresql_and_makes_no_centre_there(models, postgres):
    url = postgres()
    assert "no centre" in run(main, "report", "--database", url, *MARCH, expect=1).stderr
    with closing(PostgresStore(url, as_writer=True)) as store:
        town = Town(models, store)
        town.take("M1", town.open(), Status.ON_SCENE)
        assert figures("--database", url, *MARCH)["by_unit"]["M1"]["response"]["count"] == 1


def test_the_last_releases_centre_is_read_and_left_as_it_was(shared, tmp_path):
    run(main, "restore", shared / "released/5044fae/backup.db", "--data", tmp_path)
    before = (tmp_path / "centre.db").read_bytes()
    found = figures("--data", tmp_path, "--from", "2026-12-20", "--to", "2026-12-21")
    assert (found["cases"], found["duplicates"], found["advice"]["overridden"]) == (7, 2, 3)
    assert (tmp_path / "centre.db").read_bytes() == before
