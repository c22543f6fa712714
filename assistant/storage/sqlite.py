"""The default store: one SQLite file."""

import math
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from assistant.domain.record import Record
from assistant.errors import StorageError
from assistant.importing import hidden_from_import
from assistant.storage.case_index import CaseIndex, schema
from assistant.storage.sql import (
    EVENT_COLUMNS,
    FORMAT,
    INDEXES,
    RECORD_COLUMNS,
    TRIAL_WRITES,
    UNERASED_INDEX,
    SqlStore,
)

# sqlite-utils loads pandas if it can, to name its types. That costs a console 0.5 s and 90 MB.
with hidden_from_import("pandas"):
    from sqlite_utils import Database, Migrations

# Rebuilding a larger file would keep dispatch waiting, so that is left until the centre stops.
_MOST_BYTES_REBUILT = 2_000_000
# This empty table exists from an erasure until the next rebuild, so a crash forgets nothing.
_REBUILD_DUE = "rebuild_due"
_UPDATE_ONLY_BODY = """
    UPDATE records SET body = ?
    WHERE kind = ? AND id = ? AND active = ? AND sensitive = ? AND dated IS ? AND lookup = ?
"""

migrations = Migrations("centre")


@migrations()
def format_1(db: Database) -> None:
    db.create_table("events", EVENT_COLUMNS, pk="number")
    db.create_table("records", RECORD_COLUMNS, pk=("kind", "id"))
    for statement in INDEXES:
        db.execute(statement)
    db.execute("PRAGMA user_version = 1")


@migrations()
def format_2(db: Database) -> None:
    """The tables are the same. An earlier release would drop what records now hold."""
    db.execute("PRAGMA user_version = 2")


@migrations()
def case_index(db: Database) -> None:
    """Part of format 2. It starts empty, and a running centre fills it."""
    for statement in schema("TEXT"):
        db.execute(statement)


class SqliteStore(SqlStore):
    def __init__(self, path: Path | None = None, read_only: bool = False) -> None:
        """Without a path, nothing outlives the store."""
        self._path = path
        self._name = str(path or "The drill's database")
        self._may_hold_traces = True
        self._has_backlog: dict[type[Record], bool] = {}
        with self._explained(), ExitStack() as opened:
            if path and read_only:
                uri = _readable(path, opened)
            else:
                uri = _uri(path, "mode=rwc") if path else ""
            connection = sqlite3.connect(uri, check_same_thread=False, uri=True)
            self._db = Database(connection, execute_plugins=False)
            opened.callback(self._db.close)
            self._prepare(read_only, durable=path is not None)
            self._opened = opened.pop_all()

    def run(self, sql: str, *parameters: object) -> list[Any]:
        with self._explained():
            return self._db.execute(sql, parameters).fetchall()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        # SQLite would go on writing to a deleted file, and all of it would be lost.
        if self._path and not self._path.exists():
            raise StorageError(f"{self._name} has disappeared.")
        with self._explained(), self._db.atomic():
            yield

    def check(self) -> None:
        with self.transaction():
            for statement in TRIAL_WRITES:
                self.run(statement)

    def erase(self, kind: type[Record], before: datetime) -> int:
        if not self._path:
            return super().erase(kind, before)
        with self.transaction():
            changes = self._db.conn.total_changes
            erased = super().erase(kind, before)
            self._has_backlog[kind] = self._db.conn.total_changes > changes
            if self._has_backlog[kind]:
                self.run(f"CREATE TABLE IF NOT EXISTS {_REBUILD_DUE} (unused)")
                self._may_hold_traces = True
        # Once for a whole backlog, when every kind has come up empty.
        if self._may_hold_traces and not any(self._has_backlog.values()):
            self._may_hold_traces = not self._remove_traces(_MOST_BYTES_REBUILT)
        return erased

    def close(self) -> None:
        # Only the centre's writer erases, so nobody is dispatching once this store closes.
        if self._has_backlog:
            self._has_backlog.clear()
            with suppress(StorageError):
                self._remove_traces(math.inf)
        self._opened.close()

    def _put_row(self, *row: object) -> None:
        """SQLite rewrites a page of each index whose column is set, even to the value it had."""
        *indexed, body = row
        changes = self._db.conn.total_changes
        self.run(_UPDATE_ONLY_BODY, body, *indexed)
        if self._db.conn.total_changes == changes:
            super()._put_row(*row)

    def _remove_traces(self, most_bytes: float) -> bool:
        """False if someone else is in the way, as dispatch does not wait for them."""
        patience, pages, page_bytes = (
            self.run(f"PRAGMA {name}")[0][0] for name in ("busy_timeout", "page_count", "page_size")
        )
        is_due = self.run("SELECT 1 FROM sqlite_master WHERE name = ?", _REBUILD_DUE)
        self.run("PRAGMA busy_timeout = 0")
        try:
            # Even with secure_delete, a row that moved can leave a copy in a page's unused part.
            if is_due and pages * page_bytes <= most_bytes:
                self.run("VACUUM")
                self.run(f"DROP TABLE {_REBUILD_DUE}")
            # The write-ahead log holds pages as they were.
            return not self.run("PRAGMA wal_checkpoint(TRUNCATE)")[0][0]
        except StorageError:
            return False
        finally:
            self.run(f"PRAGMA busy_timeout = {patience:d}")

    def _prepare(self, read_only: bool, durable: bool) -> None:
        if (found := self.run("PRAGMA user_version")[0][0]) > FORMAT:
            raise StorageError(f"{self._name} has format {found}. Upgrade to open it.")
        if found == 0 and (read_only or "events" in self._db.table_names()):
            raise StorageError(f"{self._name} is not a Dispatch Assistant database.")
        if read_only:
            return
        if durable:
            self._db.enable_wal()
            # FULL makes a commit wait for the disk, so that a power cut loses nothing confirmed.
            self.run("PRAGMA synchronous = FULL")
            self.run("PRAGMA secure_delete = ON")
        migrations.apply(self._db)
        self.run(UNERASED_INDEX)
        self.index = CaseIndex(self)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise StorageError(f"{self._name}: {error}.") from error


def _uri(path: Path, options: str) -> str:
    return f"{path.resolve().as_uri()}?{options}"


def _readable(path: Path, opened: ExitStack) -> str:
    """To read a database in WAL mode, SQLite makes files beside it, which a folder may forbid."""
    try:
        with closing(sqlite3.connect(_uri(path, "mode=ro"), uri=True)) as trial:
            trial.execute("PRAGMA user_version")
    except sqlite3.OperationalError as error:
        if not error.sqlite_errorname.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY")):
            raise
    else:
        return _uri(path, "mode=ro")
    log = Path(f"{path.resolve()}-wal")
    if not (log.exists() and log.stat().st_size):
        return _uri(path, "mode=ro&immutable=1")
    # Opened as immutable, it would lack the latest events, which are still in that log.
    copy = Path(opened.enter_context(tempfile.TemporaryDirectory()), "centre.db")
    shutil.copyfile(path, copy)
    shutil.copyfile(log, f"{copy}-wal")
    return _uri(copy, "mode=ro")
