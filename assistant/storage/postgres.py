"""The store on PostgreSQL, for a centre with a standby hub."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psycopg

from assistant.errors import StorageError
from assistant.storage.sql import EVENT_COLUMNS, FORMAT, INDEXES, RECORD_COLUMNS, SqlStore

_WRITER_LOCK, _SCHEMA_LOCK = 0xD15_0001, 0xD15_0002
_TYPES = {int: "BIGINT", str: 'TEXT COLLATE "C"'}
# Each end gives up on a silent peer within about five seconds, which frees the writer's lock.
_IMPATIENT: dict[str, Any] = {"connect_timeout": 3, "tcp_user_timeout": 5000}
_IMPATIENT |= {"keepalives_idle": 2, "keepalives_interval": 1, "keepalives_count": 3}
_SESSION = (
    "SET tcp_keepalives_idle = 2; SET tcp_keepalives_interval = 1; SET tcp_keepalives_count = 3; "
    "SET tcp_user_timeout = 5000; SET default_transaction_isolation = 'repeatable read'"
)


class PostgresStore(SqlStore):
    """The writer's lock belongs to the connection that writes, so losing one is losing both."""

    def __init__(self, url: str, as_writer: bool = False) -> None:
        with _explained():
            self._connection = psycopg.connect(url, autocommit=True, **_IMPATIENT)
        try:
            self._prepare(as_writer)
        except BaseException:
            self.close()
            raise

    def run(self, sql: str, *parameters: object) -> list[Any]:
        storable = [p.replace("\0", " ") if isinstance(p, str) else p for p in parameters]
        with _explained():
            cursor = self._connection.execute(sql.replace("?", "%s").encode(), storable or None)
            return cursor.fetchall() if cursor.description else []

    @contextmanager
    def transaction(self) -> Iterator[None]:
        with _explained(), self._connection.transaction():
            yield

    def check(self) -> None:
        self.run("SELECT 1")

    def close(self) -> None:
        self._connection.close()

    def _prepare(self, as_writer: bool) -> None:
        self.run(_SESSION)
        if as_writer:
            # A frozen hub keeps its connection open. An active one speaks every second.
            self.run(
                "SET idle_session_timeout = 7000; SET idle_in_transaction_session_timeout = 7000"
            )
            if not self.run("SELECT pg_try_advisory_lock(?)", _WRITER_LOCK)[0][0]:
                raise StorageError("Standing by: another hub is active.")
        self.run("SELECT pg_advisory_lock(?)", _SCHEMA_LOCK)
        if not self.run("SELECT to_regclass('centre_format')")[0][0]:
            self._create_format_1()
        self.run("SELECT pg_advisory_unlock(?)", _SCHEMA_LOCK)
        if (found := self.run("SELECT format FROM centre_format")[0][0]) > FORMAT:
            raise StorageError(f"The database has format {found}. Upgrade to open it.")

    def _create_format_1(self) -> None:
        with self.transaction():
            for table, columns, key in (
                ("events", EVENT_COLUMNS, "number"),
                ("records", RECORD_COLUMNS, "kind, id"),
            ):
                listed = ", ".join(f"{name} {_TYPES[kind]}" for name, kind in columns.items())
                self.run(f"CREATE TABLE {table} ({listed}, PRIMARY KEY ({key}))")
            for statement in (*INDEXES, "CREATE TABLE centre_format AS SELECT 1 AS format"):
                self.run(statement)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except psycopg.Error as error:
        # Later lines can quote the row, and so a patient's details.
        raise StorageError(f"PostgreSQL: {str(error).partition(chr(10))[0]}") from None
