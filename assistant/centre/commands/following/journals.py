"""The journals that one batch of updates reads and writes."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any, TypeVar

from msgspec.structs import replace

from assistant.centre.change import Change
from assistant.domain.cases import Case
from assistant.domain.mirror.calls import episodes_in
from assistant.domain.mirror.journals import CaseJournal, Standing, Step, Stint, Trail
from assistant.domain.mirror.steps import step_after
from assistant.domain.mirror.words import Words
from assistant.domain.record import Record
from assistant.domain.updates import UnitUpdate

R = TypeVar("R", bound=Record)
_Key = tuple[datetime, str, str]


class Journals:
    """Storage has none of a batch until its end, so what the batch wrote is read from here."""

    def __init__(self, change: Change, words: Words) -> None:
        self._change, self._words = change, words
        self._known: dict[tuple[type, str], Any] = {}
        self._written: dict[tuple[type, str], Record] = {}
        self._steps: dict[str, tuple[datetime, list[Step]]] = {}
        # The stints that are a further assignment, and not an earlier one told better.
        self.begun: list[Stint] = []

    def get(self, kind: type[R], id: str) -> R | None:
        if (kind, id) not in self._known:
            self._known[kind, id] = self._change.store.record(kind, id)
        return self._known[kind, id]  # type: ignore[no-any-return]

    def put(self, record: Record) -> None:
        key = (type(record), record.id)
        if self._known.get(key) != record:
            self._known[key] = self._written[key] = record

    def written(self, kind: type[R]) -> Iterator[R]:
        return (each for each in self._written.values() if isinstance(each, kind))

    def save(self) -> None:
        """Cases are stored by their events."""
        self._change.private += (each for each in self._written.values() if each.is_private)

    def case(self, id: str) -> Case | None:
        return self._change.board.cases.get(id) or self.get(Case, id)

    def of_case(self, id: str) -> CaseJournal:
        if journal := self.get(CaseJournal, id):
            return journal
        taken = self.case(id)
        return CaseJournal(id, f"{id} (theirs)" if taken and not taken.is_mirrored else id)

    def has_ended(self, id: str) -> bool:
        """By the other system's own word."""
        journal = self.of_case(id)
        return journal.is_erased or bool(episodes_in(journal, self._words)[-1].last_endings)

    def has_grown(self, id: str) -> bool:
        """This batch has said more of the case, or sent it another unit."""
        now, before = self.of_case(id), self._change.store.record(CaseJournal, id)
        before = before or CaseJournal(id, id)
        return len(now.updates) > len(before.updates) or len(now.stints) > len(before.stints)

    def standing(self, unit: str) -> Standing | None:
        """After the last that was said of the unit."""
        if unit in self._steps:
            steps = self._steps[unit][1]
        else:
            steps = self._steps_from(unit, self._change.now)
        return steps[-1].standing if steps else None

    def retrace(self, unit: str, at: datetime, said: Iterable[UnitUpdate] = ()) -> set[str]:
        """Add what was said at a moment, and work out the unit's steps again from there.

        Gives the cases whose stints have changed.
        """
        steps, trail = self._steps_from(unit, at), self.get(Trail, unit)
        fixes, said = trail.fixes if trail else (), tuple(said)
        start = bisect_left(steps, at, key=lambda step: step.at)
        standing = steps[start - 1].standing if start else None
        told = {step.at: step.updates for step in steps[start:]}
        if said:
            if set(said) <= set(told.get(at, ())):
                return set()
            told[at] = (*told.get(at, ()), *said)
        old = {step.at: step for step in steps[start:]}
        first = [standing.stint] if standing and standing.stint else []
        were, are = list(first), list(first)
        for moment in sorted(told):
            step, was = step_after(standing, told[moment], fixes, self._words), old.get(moment)
            standing = step.standing
            were += was.stints if was else ()
            are += step.stints
            if step != was:
                old[moment] = step
                self.put(step)
            elif said and standing.stint is None:
                break
        steps[start:] = (old[moment] for moment in sorted(old))
        return self._restint(_latest(were), _latest(are))

    def _steps_from(self, unit: str, at: datetime) -> list[Step]:
        """From the last one before the moment."""
        read_from, steps = self._steps.get(unit, (None, []))
        if read_from is None or at < read_from:
            stored = self._change.store.records_from(Step, unit, at)
            by_time = {step.at: step for step in (*stored, *steps)}
            steps = [by_time[moment] for moment in sorted(by_time)]
            self._steps[unit] = (at, steps)
        return steps

    def _restint(self, were: dict[_Key, Stint], are: dict[_Key, Stint]) -> set[str]:
        changed = {key for key in were.keys() | are.keys() if were.get(key) != are.get(key)}
        cases = {case for _, _, case in changed}
        for case in cases:
            journal = self.of_case(case)
            kept = {key: s for key, s in _latest(journal.stints).items() if key not in changed}
            kept |= {key: are[key] for key in changed & are.keys() if are[key].case == case}
            self.put(replace(journal, stints=tuple(kept[key] for key in sorted(kept))))
            if more := max(0, len(kept) - len(journal.stints)):
                self.begun += [kept[key] for key in sorted((kept.keys() & changed) - were.keys())][
                    :more
                ]
        return cases


def _latest(stints: Iterable[Stint]) -> dict[_Key, Stint]:
    return {(stint.began, stint.unit, stint.case): stint for stint in stints}
