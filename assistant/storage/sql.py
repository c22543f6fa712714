"""The store in SQL that every supported database speaks."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager
from datetime import UTC, datetime
from typing import Any

import msgspec

from assistant.centre.events import AnyRecord, Event
from assistant.centre.record import Record
from assistant.errors import StorageError
from assistant.storage.store import R

FORMAT = 1

_events = msgspec.json.Decoder(Event)
_records = msgspec.json.Decoder(AnyRecord)

_UPSERT_RECORD = """
    INSERT INTO records (kind, id, active, dated, lookup, body) VALUES (?, ?, ?, ?, ?, ?)
    ON CONFLICT (kind, id) DO UPDATE
    SET active = excluded.active, lookup = excluded.lookup, body = excluded.body
"""


class SqlStore(ABC):
    @abstractmethod
    def run(self, sql: str, *parameters: object) -> list[Any]:
        """Run one statement, with `?` for each parameter. Failures raise `StorageError`."""

    @abstractmethod
    def transaction(self) -> AbstractContextManager[object]: ...

    @abstractmethod
    def close(self) -> None: ...

    def append(self, events: Sequence[Event]) -> None:
        with self.transaction():
            for event in events:
                self.run(
                    "INSERT INTO events (number, at, kind, subject, body) VALUES (?, ?, ?, ?, ?)",
                    *(event.number, stamp(event.at), event.kind, event.subject, _json(event)),
                )
                for record in event.records:
                    self._index(record)

    def last_event(self) -> int:
        return int(self.run("SELECT max(number) FROM events")[0][0] or 0)

    def active(self) -> list[Record]:
        return self._decoded(_records, "records", {"active = ?": 1}, "dated, id")

    def record(self, kind: type[R], id: str) -> R | None:
        found = self._decoded(_records, "records", {"kind = ?": _kind(kind), "id = ?": id}, "id")
        return found[0] if found else None

    def records(
        self, kind: type[R], since: datetime | None = None, lookup: str | None = None
    ) -> list[R]:
        where = {"kind = ?": _kind(kind), "lookup = ?": lookup, "dated >= ?": stamp(since)}
        return self._decoded(_records, "records", where, "dated")

    def events(
        self, subject: str | None = None, kind: str | None = None, since: datetime | None = None
    ) -> list[Event]:
        where = {"subject = ?": subject, "kind = ?": kind, "at >= ?": stamp(since)}
        return self._decoded(_events, "events", where, "number")

    def _index(self, record: Record) -> None:
        key = (_kind(type(record)), record.id)
        columns = (int(record.is_active), stamp(record.dated), record.lookup, _json(record))
        self.run(_UPSERT_RECORD, *key, *columns)

    def _decoded(
        self, decoder: msgspec.json.Decoder[Any], table: str, where: dict[str, Any], order: str
    ) -> list[Any]:
        """Conditions whose parameter is None are left out."""
        where = {condition: value for condition, value in where.items() if value is not None}
        sql = f"SELECT body FROM {table} WHERE {' AND '.join(where) or 'TRUE'} ORDER BY {order}"
        try:
            return [decoder.decode(body) for (body,) in self.run(sql, *where.values())]
        except msgspec.DecodeError as error:
            raise StorageError(f"One of the stored {table} is damaged: {error}.") from error


def stamp(moment: datetime | None) -> str | None:
    """UTC text of fixed width, which sorts as time does."""
    return moment.astimezone(UTC).isoformat(timespec="microseconds") if moment else None


def _kind(record_type: type[Record]) -> str:
    return str(record_type.__struct_config__.tag)


def _json(value: object) -> str:
    return msgspec.json.encode(value).decode()
