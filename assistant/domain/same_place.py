"""Whether two callers mean the same place, however each of them put it."""

import re
from functools import lru_cache
from typing import NamedTuple, Protocol

from assistant.domain.places import Precision
from assistant.domain.spelling import fold, standard, words_of
from assistant.domain.vocabulary import DIRECTIONS, FLATS, JOINERS, KINDS, LEAD_INS
from assistant.points import Point

# Further apart than this, the same words name two places, as Main St does in two towns.
ELSEWHERE_KM = 1.0

_JOINER = re.compile(rf"[&@/+]|(?<=\w )(?:{JOINERS})(?= \w)")
_LEAD_IN = re.compile(rf"^(?:the )?(?:{LEAD_INS}) ")
_FLAT = re.compile(rf"(?:\b(?:{FLATS})\b\.? ?#?|#) ?(?:\d\w*|\w)\b")
_NO_PLACE = re.compile(
    r"\W*(?:(?:location|address|place) )?(?:unknown|unk|not known|not given|none|null|n/?a|tbd|no)"
    r"(?: (?:location|address|place))?\W*"
)
_PLAIN_NUMBER = re.compile(r"\b\d+[a-z]?\b")


class Placed(Protocol):
    @property
    def place(self) -> str: ...
    @property
    def location(self) -> Point | None: ...
    @property
    def precision(self) -> Precision | None: ...


class _Wording(NamedTuple):
    names: frozenset[str]
    kinds: frozenset[str]
    # It tells 16 Mission from 16th and Mission.
    has_house_number: bool

    def agrees_with(self, other: "_Wording") -> bool:
        """A kind of street may go unsaid, but an avenue is not a street."""
        return (
            bool(self.names)
            and (self.names, self.has_house_number) == (other.names, other.has_house_number)
            and (self.kinds <= other.kinds or other.kinds <= self.kinds)
        )


def is_same_place(one: Placed, other: Placed, within_km: float) -> bool:
    """By exact positions that close together, or by the same words in any order."""
    km = km_apart(one, other)
    if km is not None and not within_km < km <= ELSEWHERE_KM:
        return km <= within_km
    (whole, start), (other_whole, other_start) = _wordings(one.place), _wordings(other.place)
    return any(map(whole.agrees_with, (other_whole, other_start))) or start.agrees_with(other_whole)


def km_apart(one: Placed, other: Placed) -> float | None:
    """None unless both positions are exact."""
    here, there = exact_position(one), exact_position(other)
    return here.km_to(there) if here and there else None


def exact_position(placed: Placed) -> Point | None:
    return None if placed.precision and placed.precision.is_approximate else placed.location


def telling_words(place: str) -> str:
    """The words to search for: those that any way of writing the place would have."""
    streets = _JOINER.sub(" ", _plain(place).partition(",")[0])
    return " ".join(w for w in re.findall(r"\w+", streets) if w not in KINDS | DIRECTIONS)


def _plain(place: str) -> str:
    return _FLAT.sub(" ", _LEAD_IN.sub("", fold(place)))


@lru_cache(maxsize=8192)
def _wordings(place: str) -> tuple[_Wording, _Wording]:
    """All of it, and what comes before a comma, since the town is often left unsaid."""
    text = _plain(place)
    return _wording(text), _wording(text.partition(",")[0])


def _wording(text: str) -> _Wording:
    streets = _JOINER.split(text)
    words = [word for street in streets for word in words_of(street)]
    if _NO_PLACE.fullmatch(text.strip()):
        words = []
    return _Wording(
        frozenset(standard([word]) for word in words if word not in KINDS),
        frozenset(KINDS[word] for word in words if word in KINDS),
        len(streets) == 1 and bool(_PLAIN_NUMBER.search(text)),
    )
