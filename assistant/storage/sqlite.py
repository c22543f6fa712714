"""The default store: one SQLite file."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from assistant.errors import StorageError
from assistant.importing import hidden_from_import
from assistant.storage.sql import EVENT_COLUMNS, FORMAT, INDEXES, RECORD_COLUMNS, SqlStore

# sqlite-utils loads pandas if it can, to name its types. That costs a console 0.5 s and 90 MB.
with hidden_from_import("pandas"):
    from sqlite_utils import Database, Migrations

migrations = Migrations("centre")


@migrations()
def format_1(db: Database) -> None:
    db.create_table("events", EVENT_COLUMNS, pk="number")
    db.create_table("records", RECORD_COLUMNS, pk=("kind", "id"))
    for statement in INDEXES:
        db.execute(statement)
    db.execute("PRAGMA user_version = 1")


class SqliteStore(SqlStore):
    def __init__(self, path: Path | None = None, read_only: bool = False) -> None:
        """Without a path, nothing outlives the store."""
        self._path = path
        self._name = str(path or "The drill's database")
        with self._explained():
            uri = f"{path.resolve().as_uri()}?mode={'ro' if read_only else 'rwc'}" if path else ""
            self._db = Database(sqlite3.connect(uri, check_same_thread=False, uri=True))
            try:
                self._prepare(read_only, durable=path is not None)
            except BaseException:
                self._db.close()
                raise

    def run(self, sql: str, *parameters: object) -> list[Any]:
        with self._explained():
            return self._db.execute(sql, parameters).fetchall()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.check()
        with self._explained(), self._db.atomic():
            yield

    def check(self) -> None:
        # SQLite would go on writing to a deleted file, and all of it would be lost.
        if self._path and not self._path.exists():
            raise StorageError(f"{self._name} has disappeared.")

    def close(self) -> None:
        self._db.close()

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

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise StorageError(f"{self._name}: {error}.") from error
