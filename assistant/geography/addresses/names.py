"""Which names a few typed words may mean, and how good each guess is."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from assistant.domain.spelling import (
    Form,
    forms_of,
    identity,
    squash,
    standard,
    tails_of,
    without_umlauts,
    words_of,
)
from assistant.domain.vocabulary import KINDS
from assistant.geography.addresses.arrays import whole
from models.runtime.encoding import Vector


class Fit(NamedTuple):
    """How far a guess is from what was typed. A doubtful one is never taken unasked."""

    cost: float = 0
    doubtful: bool = False

    def plus(self, other: "Fit") -> "Fit":
        return Fit(self.cost + other.cost, self.doubtful or other.doubtful)


EXACT = Fit()
_UNSAID = Fit(0.1)
_PLAIN_SLIP = Fit(0.6)
_HALF_TYPED = Fit(0.8, True)
_PART_OF_THE_NAME = Fit(1.0, True)
_INITIALS = Fit(1.05, True)
_NOT_IN_THE_NAME = Fit(1.1, True)
_SLIP = Fit(1.1, True)
_CONTRADICTED = Fit(1.5, True)
_TWO_SLIPS = Fit(1.9, True)

_MOST_COMPLETIONS = 300
_MOST_SLIPS = 12
_NOT_DIGITS = re.compile(r"\D")
_LIKE_INITIALS = re.compile("([a-z]{3,4})(?:junior)?")
_SWAPPED = {
    word[:at] + word[at + 1] + word[at] + word[at + 2 :]: word
    for word in (*KINDS, "the")
    for at in range(len(word) - 1)
}


@dataclass(frozen=True, eq=False)
class Names:
    """Each name as `shown`, and a row for each of its forms, sorted by key.

    `kind` and `directions` index `parts`. `letters` has a bit for each letter of the key, which
    rules out most keys before RapidFuzz sees them. Names of more `weight` are offered first.
    """

    shown: list[str]
    weight: Vector
    keys: list[str]
    name: Vector
    kind: Vector
    directions: Vector
    is_tail: Vector
    parts: list[str]
    letters: Vector
    length: Vector

    @classmethod
    def build(cls, shown: Sequence[str], weight: Vector | None = None) -> Self:
        found = set()
        for name, text in enumerate(shown):
            for words in filter(None, map(words_of, {text, without_umlauts(text)})):
                found |= {(*form, name, False) for form in forms_of(words)}
                found |= {(*form, name, True) for form in tails_of(words)}
        table = sorted(found)
        keys, kinds, directions, names, tails = ([row[n] for row in table] for n in range(5))
        parts = {str(part): at for at, part in enumerate(sorted({*kinds, *directions}))}
        return cls(
            list(shown),
            whole(np.ones(len(shown)) if weight is None else weight),
            list(map(str, keys)),
            whole(names),
            np.array([parts[str(kind)] for kind in kinds], np.int16),
            np.array([parts[str(each)] for each in directions], np.int16),
            np.array(tails, bool),
            list(parts),
            np.array([_letters(str(key)) for key in keys], np.uint64),
            np.array([len(str(key)) for key in keys], np.int16),
        )

    def called(self, text: str) -> int | None:
        key = identity(text)
        names = (self.name.item(row) for row in self._equal(key))
        return next((name for name in names if identity(self.shown[name]) == key), None)

    def meant_by(self, text: str, *, unfinished: bool, slips: bool) -> dict[int, Fit]:
        """The names that the text may mean, the likeliest first."""
        if not (words := words_of(text)):
            return {}
        best: dict[int, Fit] = {}
        for row, fit in self._guesses(words, unfinished, slips):
            if self.is_tail[row]:
                fit = fit.plus(_PART_OF_THE_NAME)
            name = self.name.item(row)
            if name not in best or fit < best[name]:
                best[name] = fit
        return dict(sorted(best.items(), key=lambda each: (each[1], -self.weight.item(each[0]))))

    def _guesses(
        self, words: list[str], unfinished: bool, slips: bool
    ) -> Iterator[tuple[int, Fit]]:
        forms = forms_of(words)
        for form in forms:
            for row in self._equal(form.key):
                yield row, self._agreement(form, row)
        if unfinished:
            for key in {standard(words), squash(words), standard(words[:-1]) + words[-1]}:
                yield from ((row, _HALF_TYPED) for row in self._completions(key))
        if not slips:
            return
        for form in forms:
            for row, fit in self._slips(form.key):
                yield row, fit.plus(self._agreement(form, row))
            for row in self._with_initials(form.key):
                yield row, _INITIALS.plus(self._agreement(form, row))
        mended = [word if word in KINDS else _SWAPPED.get(word, word) for word in words]
        if mended != words:
            for row, fit in self._guesses(
                words_of(" ".join(mended)), unfinished=False, slips=False
            ):
                yield row, fit.plus(_PLAIN_SLIP)

    def _equal(self, key: str) -> range:
        return range(bisect_left(self.keys, key), bisect_left(self.keys, key + "\0"))

    def _completions(self, start: str) -> list[int]:
        found = np.arange(self._equal(start).stop, bisect_left(self.keys, start + "\uffff"))
        if len(found) > _MOST_COMPLETIONS:
            weights = np.where(self.is_tail[found], 0, self.weight[self.name[found]])
            found = found[np.argpartition(-weights, _MOST_COMPLETIONS)[:_MOST_COMPLETIONS]]
        if start[-1].isdigit():
            # Whoever types 3rd does not mean 30th.
            return [row for row in found.tolist() if not self.keys[row][len(start)].isdigit()]
        return list(found.tolist())

    def _with_initials(self, key: str) -> list[int]:
        """As MLK stands for Martin Luther King, with or without his Jr."""
        if not (found := _LIKE_INITIALS.fullmatch(key)) or self._equal(key):
            return []
        initials, needed = found[1], np.uint64(_letters(found[1]))
        rows = np.arange(self._equal(key[0]).stop, bisect_left(self.keys, key[0] + "\uffff"))
        rows = rows[self.letters[rows] & needed == needed]
        spelled = re.compile(r"\b" + r"\w*\W+".join(initials), re.IGNORECASE)
        return [row for row in rows.tolist() if spelled.search(self.shown[self.name.item(row)])]

    def _slips(self, key: str) -> Iterator[tuple[int, Fit]]:
        from rapidfuzz import process
        from rapidfuzz.distance import OSA

        if len(key) < 3:
            return
        most = 1 if len(key) < 5 else 2
        differing = np.bitwise_count(self.letters ^ np.uint64(_letters(key)))
        near = np.flatnonzero(differing <= most + 1)
        near = near[np.abs(self.length[near] - len(key)) <= most]
        keys = [self.keys[row] for row in near.tolist()]
        digits = _NOT_DIGITS.sub("", key)
        for other, edits, at in process.extract(
            key, keys, scorer=OSA.distance, score_cutoff=most, limit=4 * _MOST_SLIPS
        ):
            is_swap = sorted(other) == sorted(key)
            if not edits or _NOT_DIGITS.sub("", other) != digits:
                continue
            if edits == 1:
                yield near.item(at), _PLAIN_SLIP if is_swap and len(key) > 4 else _SLIP
            elif is_swap or len(key) > 6:
                yield near.item(at), _TWO_SLIPS

    def _agreement(self, typed: Form, row: int) -> Fit:
        kind = _compare(typed.kind, self.parts[self.kind[row]])
        return kind.plus(_compare(typed.directions, self.parts[self.directions[row]]))


def _compare(typed: str, mapped: str) -> Fit:
    if typed == mapped:
        return EXACT
    if not typed:
        return _UNSAID
    return _CONTRADICTED if mapped else _NOT_IN_THE_NAME


def _letters(key: str) -> int:
    return sum({1 << ord(letter) % 59 for letter in key})
