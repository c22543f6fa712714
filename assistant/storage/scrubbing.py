"""Taking personal values out of a record or an event, and leaving the rest as it was.

Known numbers go from any text. Phrases and unknown numbers go only from free text, which people
typed or which quotes a report: never from a place, or from the centre's own wording.
"""

import re
from collections.abc import Iterable
from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from assistant.domain.events import Event, EventKind
from assistant.domain.record import Personal
from assistant.storage.mentions import KnownNumbers, any_numbers, folded, phrases_in, replaced

T = TypeVar("T")

ERASED = "(erased)"

# These fields hold keys and the centre's own terms, never what someone typed or a phone sent.
_KEYS = {"id", "kind", "subject", "request", "actor", "case", "report", "message", "queued_on"}
_KEYS |= {"unit", "hospital", "wanted_hospital", "type", "code", "area", "zone", "sex", "format"}
_KEYS |= {"question", "advised", "chosen", "facts", "model", "author", "struck_by", "score"}
_KEYS |= {"location", "location_was", "location_now"}
# A record gives up its `caller` when its own time comes.
_LEFT_ALONE = _KEYS | {"caller", "caller_name", "lent", "units", "apart_from"}
_FREE_TEXT = {"text", "note", "notes", "reason", "problem", "caller_name_was", "caller_name_now"}
_EDITED_NUMBERS = {"caller_was", "caller_now"}
# In an event of these kinds that has no values, what follows the first colon was typed.
_ENDS_IN_FREE_TEXT = {
    EventKind.NOTE_ADDED,
    EventKind.REASON_GIVEN,
    EventKind.REPORT_CLOSED,
    EventKind.CASE_REOPENED,
    EventKind.STATUS_CORRECTED,
    EventKind.EMERGENCY_CLEARED,
}
# Away from its label, an answer made only of these words says nothing about anyone.
_EVERYDAY = re.compile(
    r"""(?:\W|\b(?:
    a|n|no|not|nil|none|null|nothing|never|yes|true|false|ok|okay|unknown|known|unsure|other|any|all
    |applicable|available|given|listed|provided|reported|specified|stated|set|see|above|below|same
    |normal|good|fine|well|high|medium|low|mild|moderate|severe|positive|negative|open|closed|erased
    |male|female|adult|child|home|work|mobile|phone|wife|husband|partner|mother|father|son|daughter
    |brother|sister|parent|friend|family|doctor|patient|hospital|general|under|care|of|to|from|at
    |the|and|allergies|conditions|medication|medications|injury|vehicle|position|update|case|fire
    )\b)*""",
    re.VERBOSE,
)


class Scrubber:
    """With `any_number`, whatever is shaped like a phone number goes from free text too.

    `places` are where help was wanted. They stay, even if the patient's address is the same.
    """

    def __init__(
        self, personal: Iterable[Personal], places: Iterable[str] = (), any_number: bool = False
    ) -> None:
        personal = set(personal)
        self._callers = {number for each in personal for number in each.numbers if number}
        self.numbers = KnownNumbers(self._callers)
        scenes = {folded(place) for place in places}
        phrases = {folded(phrase.strip()) for each in personal for phrase in each.phrases}
        self._phrases = [phrase for phrase in phrases if _is_telling(phrase, scenes)]
        self._any_number = any_number
        # Every version of a record repeats the texts of the one before.
        self._done: dict[tuple[str, bool], str] = {}

    def scrubbed(self, value: T, field: str = "") -> T:
        result: Any = value
        if field in _LEFT_ALONE:
            return value
        if type(result) is str:
            is_number = field in _EDITED_NUMBERS and value in self._callers
            result = ERASED if is_number else self._text(result, is_free=field in _FREE_TEXT)
        elif isinstance(value, Struct):
            fields = {name: getattr(value, name) for name in value.__struct_fields__}
            result = replace(value, **self.scrubbed(fields))
        elif isinstance(value, dict):
            result = {key: self.scrubbed(each, key) for key, each in value.items()}
        elif isinstance(value, tuple | list | set | frozenset):
            rebuilt = getattr(value, "_make", type(value))
            result = rebuilt(self.scrubbed(each, field) for each in value)
        return result  # type: ignore[no-any-return]

    def scrubbed_event(self, event: Event) -> Event:
        """Its sentence changes where its values do. Its records are left to the caller."""
        values, decision = self.scrubbed(event.values), self.scrubbed(event.decision)
        changes = [(str(old), str(values[name])) for name, old in event.values.items()]
        if event.decision and decision:
            changes.append((event.decision.reason, decision.reason))
        text = _refilled(event.text, changes)
        if not event.values:
            wording, colon, rest = text.partition(": ")
            rest = self._text(rest, is_free=event.kind in _ENDS_IN_FREE_TEXT)
            text = self._text(wording, is_free=False) + colon + rest
        return replace(event, text=text, values=values, decision=decision)

    def _text(self, text: str, is_free: bool) -> str:
        if (text, is_free) not in self._done:
            spans = list(self.numbers.spans(text))
            if is_free:
                spans += phrases_in(text, self._phrases)
            clean = replaced(text, spans, ERASED)
            if is_free and self._any_number:
                clean = replaced(clean, any_numbers(clean), ERASED)
            self._done[text, is_free] = clean
        return self._done[text, is_free]


def without_value(event: Event, name: str) -> Event:
    """The value goes whole, from the event's sentence too."""
    if name not in event.values:
        return event
    text = _refilled(event.text, [(str(event.values[name]), ERASED)])
    return replace(event, text=text, values=event.values | {name: ERASED})


def _is_telling(phrase: str, places: set[str]) -> bool:
    is_address = any(map(str.isdecimal, phrase))
    is_scene = any(
        phrase in (place, *map(str.strip, place.split(",")))
        or (is_address and any(phrases_in(place, [phrase])))
        for place in places
    )
    return not (is_scene or _EVERYDAY.fullmatch(phrase))


def _refilled(sentence: str, changes: list[tuple[str, str]]) -> str:
    """Works from the end, where typed values are, so the same words in the wording stay."""
    limit = len(sentence)
    for old, new in reversed(changes):
        start = sentence.rfind(old, 0, limit)
        if start < 0 and old != new:
            start = sentence.rfind(old)
        if start >= 0:
            sentence, limit = sentence[:start] + new + sentence[start + len(old) :], start
    return sentence
