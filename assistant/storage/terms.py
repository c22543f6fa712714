"""The terms that a case is filed under, and the terms that a search asks for.

Terms are plain ASCII, so that every database sorts them alike, whatever its encoding.
"""

import re
import unicodedata
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import lru_cache
from typing import NamedTuple

from assistant.domain.cases import Case
from assistant.domain.patients import hospital_of, patients_of

# No word starts with one of these.
_PHONE, _UNIT, _HOUR, _ID = "#", "=", "@", "!"
_AFTER_ANY_LETTER = "\x7f"
_LONGEST_WORD, _LONGEST_PIECE, _MOST_WORDS_SOUGHT = 24, 4, 12
# The last nine digits of a number do not vary with its prefix. A local number has seven.
_FEWEST_DIGITS, _LOCAL_DIGITS, _NATIONAL_DIGITS = 4, 7, 9
_WORD = re.compile(r"[^\W_]+")
_DIGITS = re.compile(r"\d(?:[ ()./-]{0,3}\d)*")
_DIGITS_ALONE = re.compile(rf"(?<!\w){_DIGITS.pattern}(?!\w)")
# Thai, Lao, Burmese, Khmer, Japanese and Chinese put no spaces between words.
_UNSPACED = re.compile("([\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]+)")
# Unicode does not take these apart into a letter and an accent.
_PLAIN = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "æ": "ae", "œ": "oe", "þ": "th"}
_PLAIN |= {"\N{LATIN SMALL LETTER DOTLESS I}": "i", "\u2019": "'", "\u02bc": "'", "\u02bb": "'"}
_PLAIN |= dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
_SHORT_FOR = {"street": "st", "avenue": "ave av", "road": "rd", "boulevard": "blvd bl"}
_SHORT_FOR |= {"drive": "dr", "lane": "ln", "court": "ct", "highway": "hwy", "place": "pl"}
_SHORT_FOR |= {"ave": "av", "rd": "road", "blvd": "boulevard bl", "ln": "lane", "hwy": "highway"}
_JOINING_WORDS = {"and", "at", "of"}


class Span(NamedTuple):
    """The terms from `first` to `last`, both included."""

    first: str
    last: str


class Clue(NamedTuple):
    """A case fits if it has a term in each of `spans`, or in any of `others`, or this `number`."""

    spans: tuple[Span, ...]
    others: tuple[Span, ...] = ()
    number: int | None = None


def terms_of(case: Case) -> set[str]:
    calls, personal = (case.call, *(each.call for each in case.joined)), case.personal
    units = {run.unit for run in case.runs}
    notes = (note.text for note in case.notes)
    said = (text for call in calls for text in (call.type, call.place, call.access, call.notes))
    texts = (*said, *notes, *case.hazards, *personal.phrases, *units, case.mirrors)
    text = _folded("\n".join((*texts, *_patient_words(case))))
    words = set(_WORD.findall(text))
    if "'" in text:  # O'Farrell is found by "ofarrell" and by "farrell".
        words.update(_WORD.findall(text.replace("'", "")))
    if not text.isascii():
        words = {piece for word in words for piece in _pieces(word)}
    callers = _folded("\n".join(personal.numbers))
    words.update(_WORD.findall(_DIGITS.sub(" ", callers)))
    numbers = [_digits(run) for run in _DIGITS.findall(callers)]
    numbers += [_digits(run) for run in _DIGITS.findall(text) if len(run) >= _LOCAL_DIGITS]
    return {
        *map(_term, words),
        *map(_phone_term, numbers),
        *map(_unit_term, units),
        _hour_term(case.opened_at),
        *([_ID + case.id.encode().hex()] if case.is_mirrored or case.serial else []),
    }


def _patient_words(case: Case) -> Iterator[str]:
    for patient in (each for each in patients_of(case) if not each.struck_by):
        # With a letter after it, an age cannot be taken for a part of a phone number.
        age = None if patient.age is None else f"{int(patient.age)}y"
        yield from filter(
            None, (age, patient.sex, hospital_of(case, patient), case.outcome_of(patient))
        )


def filed_under(case: Case) -> int | None:
    return case.serial or case_number(case.id)


def id_among(terms: list[str]) -> str | None:
    """A mirrored case's id is not its number, so it is kept as one of its terms."""
    return next((bytes.fromhex(t[1:]).decode() for t in terms if t.startswith(_ID)), None)


def clues_in(text: str) -> list[Clue]:
    """Longest first, as those tend to leave the fewest cases. Punctuation means nothing."""
    text = _folded(text).replace("'", "")
    runs = _DIGITS_ALONE.findall(text)
    words = _WORD.findall(_UNSPACED.sub(r" \1 ", _DIGITS_ALONE.sub(" ", text)))
    if runs or set(words) - _JOINING_WORDS:
        words = [word for word in words if word not in _JOINING_WORDS]
    sought = sorted(dict.fromkeys([*runs, *words]), key=len, reverse=True)[:_MOST_WORDS_SOUGHT]
    return [_number_clue(each) if each in runs else _word_clue(each) for each in sought]


def unit_clue(call_sign: str) -> Clue:
    return Clue((_exactly(_unit_term(call_sign)),))


def time_clue(since: datetime | None, until: datetime | None) -> Clue:
    """To the hour, so it lets through a few cases on either side."""
    first = _hour_term(since) if since else _HOUR
    return Clue((Span(first, _hour_term(until) if until else _HOUR + _AFTER_ANY_LETTER),))


def _word_clue(word: str) -> Clue:
    if _UNSPACED.match(word):
        starts = range(max(1, min(len(word), _LONGEST_WORD) - _LONGEST_PIECE + 1))
        return Clue(tuple(_starting(_term(word[at : at + _LONGEST_PIECE])) for at in starts))
    return Clue((_starting(_term(word)),), tuple(map(_exactly, _SHORT_FOR.get(word, "").split())))


def _number_clue(run: str) -> Clue:
    """Digits may be a house's number, the end of a phone's, or a case's."""
    digits, phones = _digits(run), []
    if len(digits) >= _FEWEST_DIGITS:
        term = _phone_term(digits)
        # It may have been taken down without its area code.
        shorter = (term[: length + 1] for length in range(_LOCAL_DIGITS, len(term) - 1))
        phones = [_starting(term), *map(_exactly, shorter)]
    groups = sorted(_WORD.findall(run), key=len, reverse=True)[:_MOST_WORDS_SOUGHT]
    spans = tuple(_starting(_term(group)) for group in groups)
    return Clue(spans, tuple(phones), case_number(run))


def case_number(id: str) -> int | None:
    return int(id) if id.isdecimal() and len(id) <= _NATIONAL_DIGITS else None


def _pieces(word: str) -> list[str]:
    """Where no spaces show the words, one may start at any character."""
    parts = _UNSPACED.split(word)
    inside = (run[at : at + _LONGEST_PIECE] for run in parts[1::2] for at in range(len(run)))
    return [*filter(None, parts[::2]), *inside]


def _folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    return "".join(map(_plain, unicodedata.normalize("NFKD", text).casefold()))


@lru_cache(4096)
def _plain(character: str) -> str:
    if character.isdecimal():
        return str(int(character))
    is_unseen = unicodedata.category(character) in ("Mn", "Mc", "Me", "Cf")
    return "" if is_unseen else _PLAIN.get(character, character)


def _term(word: str) -> str:
    word = word[:_LONGEST_WORD]
    return word if word.isascii() else word.encode("unicode_escape").decode()


def _digits(run: str) -> str:
    return "".join(filter(str.isdecimal, run))


def _phone_term(digits: str) -> str:
    """Backwards, so that a number's last digits are the start of its term."""
    if len(digits) > _LOCAL_DIGITS:
        digits = digits.removeprefix("0")
    return _PHONE + digits[::-1][:_NATIONAL_DIGITS]


def _unit_term(call_sign: str) -> str:
    return _UNIT + _term("".join(_WORD.findall(_folded(call_sign))))


def _hour_term(moment: datetime) -> str:
    return _HOUR + moment.astimezone(UTC).isoformat()[: len("2026-03-01T14")]


def _starting(term: str) -> Span:
    return Span(term, term + _AFTER_ANY_LETTER)


def _exactly(term: str) -> Span:
    return Span(term, term)
