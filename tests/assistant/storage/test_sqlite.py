import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from msgspec.structs import replace

from assistant.domain.cases import Case
from assistant.errors import StorageError
from assistant.storage.sqlite import SqliteStore
from tests.support import ROOT, Town

WRITER = """
import sys
from pathlib import Path
from assistant.storage.sqlite import SqliteStore
from models.library import Models
from tests.support import Town

town = Town(Models.load(Path("nowhere")), SqliteStore(Path(sys.argv[1])))
for _ in range(100_000):
    print(town.open(), flush=True)
"""


def test_a_kill_loses_nothing_that_was_confirmed(tmp_path):
    command = [sys.executable, "-c", WRITER, tmp_path / "centre.db"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT) as writer:
        confirmed = {writer.stdout.readline().strip() for _ in range(40)}
        writer.kill()
    with closing(SqliteStore(tmp_path / "centre.db")) as store:
        assert confirmed <= {record.id for record in store.active()}


def test_a_full_disk_refuses_the_command_and_leaves_the_board_alone(town):
    town.centre.store.run("PRAGMA max_page_count = 1")
    with pytest.raises(StorageError, match="full"):
        town.open(notes="x" * 100_000)
    assert town.board.cases == {}
    town.centre.store.run("PRAGMA max_page_count = 100000")
    assert town.open() == "1001"


def test_a_database_from_a_later_release_is_left_alone(tmp_path):
    with closing(sqlite3.connect(tmp_path / "centre.db")) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(StorageError, match="format 99"):
        SqliteStore(tmp_path / "centre.db")


def test_a_file_that_is_not_a_database_is_named(tmp_path):
    (tmp_path / "centre.db").write_text("not a database, though long enough to be taken for one")
    with pytest.raises(StorageError, match=r"centre\.db: file is not a database"):
        SqliteStore(tmp_path / "centre.db")


def test_a_database_file_that_disappears_is_noticed(models, tmp_path):
    with closing(SqliteStore(tmp_path / "centre.db")) as store:
        town = Town(models, store)
        (tmp_path / "centre.db").unlink()
        with pytest.raises(StorageError, match="disappeared"):
            town.open()


def test_a_record_that_changes_only_in_its_body_leaves_the_indexes_alone(town, tmp_path):
    id = town.open()
    case = town.board.case(id)
    with closing(SqliteStore(tmp_path / "centre.db")) as store:
        store.append([], [case])
        store.run("PRAGMA wal_checkpoint(TRUNCATE)")
        store.append([], [later := replace(case, version=case.version + 1)])
        ((_, pages_written, _),) = store.run("PRAGMA wal_checkpoint")
        assert (store.record(Case, id), pages_written) == (later, 1)
