"""The store, in SQL that every supported database speaks."""

import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager
from datetime import UTC, datetime
from itertools import islice
from typing import Any

import msgspec

from assistant.domain.cases import Case
from assistant.domain.events import AnyRecord, Event, EventKind
from assistant.domain.record import Record
from assistant.errors import RefusedError, StorageError
from assistant.storage.case_index import CaseIndex
from assistant.storage.erasure import erase_record, must_wait
from assistant.storage.store import E, R, Sought
from assistant.storage.terms import clues_in, time_clue, unit_clue

FORMAT = 2

EVENT_COLUMNS = {"number": int, "at": str, "kind": str, "subject": str, "request": str}
EVENT_COLUMNS |= {"words": str, "body": str}
RECORD_COLUMNS = {"kind": str, "id": str, "active": int, "sensitive": int, "dated": str}
RECORD_COLUMNS |= {"lookup": str, "body": str}
INDEXES = (
    "CREATE INDEX events_by_subject ON events (subject)",
    "CREATE INDEX events_by_kind ON events (kind, at)",
    "CREATE INDEX events_by_request ON events (request) WHERE request IS NOT NULL",
    "CREATE INDEX active_records ON records (dated, id) WHERE active = 1",
    "CREATE INDEX sensitive_records ON records (kind, dated) WHERE sensitive = 1",
    "CREATE INDEX records_by_date ON records (kind, dated)",
    "CREATE INDEX records_by_lookup ON records (kind, lookup, dated)",
)
# The column `sensitive` is 2 once a record's whole history is erased, and otherwise 0 or 1.
_ERASED = 2
_UNERASED = f"sensitive <> {_ERASED}"
# This index only saves time, so a database has the same format with it or without.
UNERASED_INDEX = (
    f"CREATE INDEX IF NOT EXISTS unerased_records ON records (kind, dated) WHERE {_UNERASED}"
)
# These change nothing, and fail wherever a real write would not be allowed.
TRIAL_WRITES = (
    "INSERT INTO events SELECT * FROM events WHERE FALSE",
    "INSERT INTO records SELECT * FROM records WHERE FALSE",
    "UPDATE events SET body = body WHERE FALSE",
    "UPDATE records SET body = body WHERE FALSE",
)

Decoder = msgspec.json.Decoder[Any]

_events = msgspec.json.Decoder(Event)
_records = msgspec.json.Decoder(AnyRecord)
_INSERT_EVENT = "INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?)"
_UPSERT_RECORD = """
    INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (kind, id) DO UPDATE
    SET active = excluded.active, sensitive = excluded.sensitive, dated = excluded.dated,
        lookup = excluded.lookup, body = excluded.body
"""
_ERASED_AT_ONCE = 10
# Dispatch waits meanwhile, and a turn erases several kinds of record. One is always finished.
_ERASING_SECONDS = 0.01
# With more clues than this, reading every event is quicker than searching for them.
_MOST_CLUES = 20
# How many events after a record's last one are searched for a mention of it.
_AFTERMATH = 500
# Dispatch waits for this too.
_INDEXED_AT_ONCE = 250
_NO_INDEX = "Cases cannot be searched: the hub's database role may not create or write the index."


class SqlStore(ABC):
    # None where it cannot be written, or is not wanted.
    index: CaseIndex | None = None

    @abstractmethod
    def run(self, sql: str, *parameters: object) -> list[Any]:
        """Run one statement, with `?` for each parameter. Failures raise `StorageError`."""

    @abstractmethod
    def transaction(self) -> AbstractContextManager[object]:
        """Reads inside it see one moment, and writes land together or not at all."""

    @abstractmethod
    def check(self) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    def append(self, events: Sequence[Event], private: Sequence[Record] = ()) -> None:
        with self.transaction():
            for event in events:
                keys = (
                    event.number,
                    _stamp(event.at),
                    event.kind,
                    event.subject,
                    event.request or None,
                )
                self.run(_INSERT_EVENT, *keys, _words(event), _json(event))
            # Of a record's versions in these events, only the last need be indexed.
            latest = {(type(r), r.id): r for event in events for r in event.records}
            for record in (*latest.values(), *private):
                self.rewrite_record(record, is_erased=False)
            if self.index and events:
                self.index.follow(events[0].number, events[-1].number)

    def last_event(self) -> int:
        return int(self.run("SELECT max(number) FROM events")[0][0] or 0)

    def active(self) -> list[Record]:
        return self._decoded("records", {}, "ORDER BY dated, id", "active = 1")

    def record(self, kind: type[R], id: str) -> R | None:
        found = self._decoded("records", {"kind = ?": _kind(kind), "id = ?": id})
        return found[0] if found else None

    def records(
        self, kind: type[R], since: datetime | None = None, lookup: str | None = None
    ) -> list[R]:
        where = {"kind = ?": _kind(kind), "lookup = ?": lookup, "dated >= ?": _stamp(since)}
        return self._decoded("records", where, "ORDER BY dated")

    def events(
        self,
        subject: str | None = None,
        kind: str | None = None,
        since: datetime | None = None,
        after: int | None = None,
        request: str | None = None,
    ) -> list[Event]:
        where = {"subject = ?": subject, "kind = ?": kind, "at >= ?": _stamp(since)}
        return self._decoded(
            "events", where | {"number > ?": after, "request = ?": request}, "ORDER BY number"
        )

    def records_between(self, kind: type[R], since: datetime, until: datetime) -> list[R]:
        where = {"kind = ?": _kind(kind), "dated >= ?": _stamp(since), "dated < ?": _stamp(until)}
        return self._decoded("records", where, "ORDER BY dated, id")

    def record_before(self, kind: type[R], moment: datetime, lookup: str | None = None) -> R | None:
        where = {"kind = ?": _kind(kind), "lookup = ?": lookup, "dated < ?": _stamp(moment)}
        found = self._decoded("records", where, "ORDER BY dated DESC LIMIT 1")
        return found[0] if found else None

    def records_from(self, kind: type[R], lookup: str, moment: datetime) -> list[R]:
        before = self.record_before(kind, moment, lookup)
        return [*([before] if before else []), *self.records(kind, moment, lookup)]

    def events_between(
        self, kinds: Sequence[str], since: datetime, until: datetime | None = None
    ) -> list[Event]:
        return self._logged_between(_events, kinds, since, until)

    def outlines_between(self, outline: type[E], since: datetime, until: datetime) -> list[E]:
        return self._logged_between(msgspec.json.Decoder(outline), list(EventKind), since, until)

    def date_after(self, kind: type[Record], since: datetime, count: int) -> datetime | None:
        sql = "SELECT dated FROM records WHERE kind = ? AND dated > ? ORDER BY dated LIMIT 1"
        found = self.run(f"{sql} OFFSET {count:d}", _kind(kind), _stamp(since))
        return datetime.fromisoformat(found[0][0]) if found else None

    def event_before(self, subject: str, moment: datetime) -> Event | None:
        where = {"subject = ?": subject, "at < ?": _stamp(moment)}
        found = self._decoded("events", where, "ORDER BY number DESC LIMIT 1")
        return found[0] if found else None

    def search(self, text: str, first: int, last: int, most: int) -> list[Event]:
        literal = text.casefold().replace("!", "!!").replace("%", "!%").replace("_", "!_")
        where = {
            "number >= ?": first,
            "number <= ?": last,
            "words LIKE ? ESCAPE '!'": f"%{literal}%",
        }
        return self._decoded("events", where, f"ORDER BY number DESC LIMIT {most:d}")

    def find_cases(self, sought: Sought, most: int) -> list[Case]:
        if self.index is None:
            raise RefusedError(_NO_INDEX)
        text, unit, since, until = sought
        clues = clues_in(text)
        if text.strip() and not clues:
            return []
        filters = [unit_clue(unit)] if unit else []
        if since or until:
            filters.append(time_clue(since, until))
        numbers = self.index.numbers([*clues, *filters])
        # A mirrored case has its own id, whatever number it is filed under.
        exact = None if filters else self.record(Case, text.strip().removeprefix("#"))
        found = [exact] if exact else []
        while len(found) < most and (batch := list(islice(numbers, most))):
            ids = self.index.ids(batch)
            marks = ", ".join("?" * len(ids))
            sql = f"SELECT body FROM records WHERE kind = 'case' AND id IN ({marks})"
            cases = _decode("records", self.run(sql, *ids))
            found += (
                case
                for case in sorted(cases, key=lambda case: ids.index(case.id))
                if case != exact
                and not (since and case.opened_at < since)
                and not (until and case.opened_at >= until)
            )
        return found[:most]

    def build_index(self, most: int = _INDEXED_AT_ONCE) -> bool:
        with self.transaction():
            return self.index is None or self.index.build(most)

    def erase(self, kind: type[Record], before: datetime) -> int:
        where = {"kind = ?": _kind(kind), "dated < ?": _stamp(before)}
        erased, deadline = 0, time.monotonic() + _ERASING_SECONDS
        with self.transaction():
            # Each record on the board can keep one waiting, and those must not fill the batch.
            most = _ERASED_AT_ONCE + self.run("SELECT count(*) FROM records WHERE active = 1")[0][0]
            old = self._decoded("records", where, f"LIMIT {most:d}", f"{_UNERASED} AND active <> 1")
            for record in old:
                if not must_wait(self, record):
                    erased += erase_record(self, record)
                    if time.monotonic() > deadline:
                        break
        return erased

    def events_around(self, record: Record, clues: Sequence[str] = ()) -> list[Event]:
        """Those filed under the record, and others of its time that hold its id or a clue."""
        span = "SELECT min(number + 0), max(number + 0) FROM events WHERE subject = ?"
        first, last = self.run(span, record.subject)[0]  # The sums keep it on the subject's index.
        if first is None:
            return []
        sought = (_json(record.id), *clues) if len(clues) <= _MOST_CLUES else ("",)
        texts = [f"%{text}%" for text in sought]
        mentions = " OR ".join(["subject = ?", *["body LIKE ?"] * len(texts)])
        sql = f"SELECT body FROM events WHERE number BETWEEN ? AND ? AND ({mentions})"
        return _decode("events", self.run(sql, first, last + _AFTERMATH, record.subject, *texts))

    def rewrite_event(self, event: Event) -> None:
        sql = "UPDATE events SET words = ?, body = ? WHERE number = ?"
        self.run(sql, _words(event), _json(event), event.number)

    def rewrite_record(self, record: Record, is_erased: bool) -> None:
        flags = (int(record.is_active), _ERASED if is_erased else int(record != record.forgotten()))
        key = (_kind(type(record)), record.id)
        self._put_row(*key, *flags, _stamp(record.dated), record.lookup, _json(record))
        if self.index and isinstance(record, Case):
            self.index.put([record])

    def _put_row(self, *row: object) -> None:
        """The values come in the order of `RECORD_COLUMNS`."""
        self.run(_UPSERT_RECORD, *row)

    def _logged_between(
        self, decoder: Decoder, kinds: Sequence[str], since: datetime, until: datetime | None
    ) -> list[Any]:
        """The index is by kind and time. Asked to sort, a database may read the whole log."""
        marks, span = ", ".join("?" * len(kinds)), [_stamp(at) for at in (since, until) if at]
        sql = f"SELECT body FROM events WHERE kind IN ({marks}) AND at >= ?"
        rows = self.run(f"{sql} AND at < ?" if until else sql, *kinds, *span)
        return sorted(_decode("events", rows, decoder), key=lambda event: event.number)

    def _decoded(
        self, table: str, where: dict[str, Any], ending: str = "", always: str = "TRUE"
    ) -> list[Any]:
        """Conditions whose parameter is None are left out. `always` is for partial indexes."""
        where = {condition: value for condition, value in where.items() if value is not None}
        sql = f"SELECT body FROM {table} WHERE {' AND '.join([*where, always])} {ending}"
        return _decode(table, self.run(sql, *where.values()))


def _decode(table: str, rows: list[Any], decoder: Decoder | None = None) -> list[Any]:
    decoder = decoder or (_events if table == "events" else _records)
    try:
        return [decoder.decode(body) for (body,) in rows]
    except msgspec.DecodeError as error:
        raise StorageError(f"One of the stored {table} is damaged: {error}.") from error


def _words(event: Event) -> str:
    return f"{event.actor} {event.subject} {event.text}".casefold()


def _stamp(moment: datetime | None) -> str | None:
    """UTC text of fixed width, which sorts as time does."""
    return moment.astimezone(UTC).isoformat(timespec="microseconds") if moment else None


def _kind(record_type: type[Record]) -> str:
    return str(record_type.__struct_config__.tag)


def _json(value: object) -> str:
    return msgspec.json.encode(value).decode()
