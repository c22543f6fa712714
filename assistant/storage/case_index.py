"""Which cases have which terms, in plain tables that work alike on every database.

Cases are taken in blocks by their numbers. A row lists the cases of one block that have one term,
so a common word is a few hundred rows among a million cases, and the newest can be read alone.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, Protocol

import msgspec
import numpy as np
from numpy.typing import NDArray

from assistant.domain.cases import Case
from assistant.storage.terms import Clue, Span, filed_under, id_among, terms_of

Numbers = NDArray[np.int64]

TABLES = ("cases_by_term", "terms_by_case", "index_progress")
_BLOCK = 2048
_FIRST_BLOCKS, _GROWTH = 2, 4
_ROWS_AT_ONCE = 500
# Cases are indexed from the newest back. These are later and earlier than any date.
_NOT_BEGUN, _FINISHED = "9", ""
_cases = msgspec.json.Decoder(Case)


def schema(text: str) -> tuple[str, ...]:
    """`text` is the database's type for text that sorts by its bytes."""
    return (
        f"CREATE TABLE cases_by_term (block INTEGER, term {text}, cases {text},"
        " PRIMARY KEY (block, term))",
        f"CREATE TABLE terms_by_case (number INTEGER PRIMARY KEY, terms {text})",
        f"CREATE TABLE index_progress (last_event BIGINT, dated {text}, id {text})",
        f"INSERT INTO index_progress VALUES (0, '{_NOT_BEGUN}', '')",
    )


class Sql(Protocol):
    def run(self, sql: str, *parameters: object) -> list[Any]: ...

    def last_event(self) -> int: ...


class CaseIndex:
    """Whatever writes is called inside the store's transaction."""

    def __init__(self, store: Sql) -> None:
        self._store, self._run = store, store.run

    def put(self, cases: Iterable[Case]) -> None:
        """Writes only what has changed, which for most events is nothing."""
        new = {n: terms_of(case) for case in cases if (n := filed_under(case)) is not None}
        if not new:
            return
        sql = f"SELECT number, terms FROM terms_by_case WHERE number IN ({_listed(new)})"
        old = {number: set(terms.split()) for number, terms in self._run(sql)}
        changed = {number: terms for number, terms in new.items() if terms != old.get(number)}
        added: dict[tuple[int, str], str] = defaultdict(str)
        for number, terms in changed.items():
            had, block, entry = old.get(number, set()), number // _BLOCK, f" {number:08x}"
            for term in terms - had:
                added[block, term] += entry
            for term in had - terms:
                self._remove(block, term, entry)
        self._upsert(
            "cases_by_term",
            [(*key, entries) for key, entries in added.items()],
            "(block, term) DO UPDATE SET cases = cases_by_term.cases || excluded.cases",
        )
        self._upsert(
            "terms_by_case",
            [(number, " ".join(terms)) for number, terms in changed.items()],
            "(number) DO UPDATE SET terms = excluded.terms",
        )

    def follow(self, first_event: int, last_event: int) -> None:
        """If events ever reach the log without passing here, the gap stays and shows."""
        sql = "UPDATE index_progress SET last_event = ? WHERE last_event = ?"
        self._run(sql, last_event, first_event - 1)

    def build(self, most: int) -> bool:
        """Index some of the cases that were stored without it. True once none is left."""
        followed, dated, id = self._run("SELECT last_event, dated, id FROM index_progress")[0]
        if followed != (last_event := self._store.last_event()):
            dated, id = _NOT_BEGUN, ""
        if dated == _FINISHED:
            return True
        rows = self._run(
            "SELECT dated, id, body FROM records WHERE kind = 'case' AND dated <= ?"
            f" AND (dated < ? OR id < ?) ORDER BY dated DESC, id DESC LIMIT {most:d}",
            *(dated, dated, id),
        )
        self.put(_readable(body for _, _, body in rows))
        dated, id = rows[-1][:2] if len(rows) == most else (_FINISHED, "")
        sql = "UPDATE index_progress SET last_event = ?, dated = ?, id = ?"
        self._run(sql, last_event, dated, id)
        return len(rows) < most

    def numbers(self, clues: Sequence[Clue]) -> Iterator[int]:
        """The cases that fit every clue, highest first. Older blocks are read only if need be."""
        last = self._run("SELECT max(number) FROM terms_by_case")[0][0] or 0
        end, size = last // _BLOCK + 1, _FIRST_BLOCKS
        while end > 0:
            start = max(0, end - size)
            found = np.arange(start * _BLOCK, end * _BLOCK, dtype=np.int64)
            for clue in clues:
                found = self._fitting(found, clue)
            yield from map(int, found[::-1])
            end, size = start, min(size * _GROWTH, _ROWS_AT_ONCE)

    def ids(self, numbers: Sequence[int]) -> list[str]:
        sql = f"SELECT number, terms FROM terms_by_case WHERE number IN ({_listed(numbers)})"
        terms = dict(self._run(sql))
        return [id_among(terms.get(number, "").split()) or str(number) for number in numbers]

    def _fitting(self, numbers: Numbers, clue: Clue) -> Numbers:
        fitting = numbers
        for span in clue.spans:
            fitting = fitting[self._have(fitting, [span])]
        if not clue.others and clue.number is None:
            return fitting
        fits = np.isin(numbers, fitting, kind="table") | self._have(numbers, clue.others)
        if clue.number is not None:
            fits |= numbers == clue.number
        return numbers[fits]

    def _have(self, numbers: Numbers, spans: Sequence[Span]) -> NDArray[np.bool_]:
        """Which of these cases, in rising order, have a term in any of the spans."""
        if not (len(numbers) and spans):
            return np.zeros(len(numbers), dtype=bool)
        first, last = int(numbers[0]) // _BLOCK, int(numbers[-1]) // _BLOCK
        edges = np.searchsorted(numbers, np.arange(first, last + 2) * _BLOCK)
        blocks = _listed(first + np.flatnonzero(np.diff(edges)))
        sql = f"SELECT cases FROM cases_by_term WHERE block IN ({blocks}) AND term BETWEEN ? AND ?"
        entries = "".join(cases for span in spans for (cases,) in self._run(sql, *span))
        has = np.zeros((last + 1 - first) * _BLOCK, dtype=bool)
        has[np.frombuffer(bytes.fromhex(entries), ">u4") - first * _BLOCK] = True
        return has.take(numbers - first * _BLOCK)

    def _remove(self, block: int, term: str, entry: str) -> None:
        where = "WHERE block = ? AND term = ?"
        self._run(f"DELETE FROM cases_by_term {where} AND cases = ?", block, term, entry)
        sql = f"UPDATE cases_by_term SET cases = replace(cases, ?, '') {where}"
        self._run(sql, entry, block, term)

    def _upsert(self, table: str, rows: Sequence[tuple[object, ...]], conflict: str) -> None:
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            batch = rows[start : start + _ROWS_AT_ONCE]
            values = ", ".join([f"({', '.join('?' * len(batch[0]))})"] * len(batch))
            cells = (cell for row in batch for cell in row)
            self._run(f"INSERT INTO {table} VALUES {values} ON CONFLICT {conflict}", *cells)


def _readable(bodies: Iterable[str]) -> Iterator[Case]:
    """One damaged case must not keep all the older ones from being found."""
    for body in bodies:
        with suppress(msgspec.DecodeError):
            yield _cases.decode(body)


def _listed(numbers: Iterable[int]) -> str:
    return ", ".join(f"{number:d}" for number in numbers)
