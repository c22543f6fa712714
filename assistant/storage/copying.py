"""Copying a whole centre from one store to another: backup, restore, and the move to PostgreSQL."""

from assistant.errors import StorageError
from assistant.storage.sql import EVENT_COLUMNS, RECORD_COLUMNS, SqlStore

_BATCH = 1000


def copy_centre(source: SqlStore, target: SqlStore) -> int:
    """Copies one moment of the source, which may be in use. Returns the number of events."""
    with source.transaction(), target.transaction():
        if target.last_event():
            raise StorageError("The destination already holds a centre. Nothing was copied.")
        _copy_table(source, target, "events", len(EVENT_COLUMNS), "number", (0,))
        _copy_table(source, target, "records", len(RECORD_COLUMNS), "kind, id", ("", ""))
        return target.last_event()


def _copy_table(
    source: SqlStore, target: SqlStore, table: str, width: int, key: str, after: tuple[object, ...]
) -> None:
    select = (
        f"SELECT * FROM {table} WHERE ({key}) > {_marks(len(after))} ORDER BY {key} LIMIT {_BATCH}"
    )
    while rows := source.run(select, *after):
        values = ", ".join([_marks(width)] * len(rows))
        target.run(f"INSERT INTO {table} VALUES {values}", *(cell for row in rows for cell in row))
        after = tuple(rows[-1][: len(after)])


def _marks(count: int) -> str:
    return f"({', '.join('?' * count)})"
