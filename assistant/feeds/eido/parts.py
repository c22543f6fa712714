"""Finding things in a document. A value of the wrong shape is unknown, and the rest is used."""

import html
import re
from collections.abc import Iterable
from datetime import UTC, datetime, tzinfo
from typing import Any, TypeVar

from assistant.feeds import values

T = TypeVar("T", bound=str)

_UNSTORABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
# Notes should be HTML, and are often plain: "BP <90, pulse >120" has no tag in it.
_BREAK = re.compile(r"</?(?:br|p|div|li|tr|h[1-6])(?:\s[^<>]*)?/?>", re.IGNORECASE)
_TAG = re.compile(
    r"</\w+>|<!doctype html>|<\w+\s+[\w-]+=[^<>]*>"
    r"|<(?:html|head|body|span|b|i|u|s|em|strong|mark|small|pre|ul|ol|table|tbody|td|th)>",
    re.IGNORECASE,
)


class Part:
    """A component. One value and a list of one are read alike, as senders mix them up."""

    def __init__(self, fields: object = None) -> None:
        self._fields: dict[str, Any] = fields if isinstance(fields, dict) else {}

    def __bool__(self) -> bool:
        return bool(self._fields)

    def parts(self, name: str) -> list["Part"]:
        return [Part(each) for each in self._all(name) if isinstance(each, dict)]

    def part(self, name: str) -> "Part":
        return next(iter(self.parts(name)), Part())

    def texts(self, name: str) -> list[str]:
        """NIEM's own components wrap each text as a `value`."""
        found = (each.get("value") if isinstance(each, dict) else each for each in self._all(name))
        texts = (storable(str(each)) for each in found if type(each) in (str, int, float))
        return [text for text in texts if text]

    def text(self, name: str) -> str:
        return next(iter(self.texts(name)), "")

    def has(self, name: str, *codes: str) -> bool:
        return not {*map(folded, self.texts(name))}.isdisjoint(map(folded, codes))

    def is_true(self, name: str) -> bool:
        return self._fields.get(name) is True

    def changed_at(self, zone: tzinfo) -> datetime | None:
        moment = values.iso_time(self.text("lastUpdateTimeStamp").upper(), zone)
        return moment.astimezone(UTC) if moment else None

    def named_by(self, reference: str, among: Iterable["Part"]) -> list["Part"]:
        """References are followed inside the document, and nowhere else."""
        ids = {each.text("$ref") for each in self.parts(reference)} - {""}
        return [each for each in among if each.text("$id") in ids] if ids else []

    def _all(self, name: str) -> list[Any]:
        found = self._fields.get(name)
        return found if isinstance(found, list) else [found]


def storable(text: str) -> str:
    """Without the characters that JSON can spell, but XML and databases cannot hold."""
    return _UNSTORABLE.sub(" ", text).strip()


def folded(code: str) -> str:
    return re.sub(r"[\W_]", "", code.casefold())


def among(words: Iterable[T], *texts: str) -> T | None:
    """The first of the texts that is one of the words, however it is spaced or capitalised."""
    known = {folded(word): word for word in words}
    return next((known[key] for key in map(folded, texts) if key in known), None)


def plain(markup: str) -> str:
    text = html.unescape(_TAG.sub("", _BREAK.sub("\n", markup)))
    return "\n".join(filter(None, map(str.strip, text.splitlines())))
