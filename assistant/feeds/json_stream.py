"""The JSON values in a text that may hold many, some of them damaged."""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

# A list's brackets and commas only part its members, so one bad member spoils no other.
_BETWEEN = re.compile(r"[\s,\[\]\ufeff\x00\x1a\x1e]*")
_NEXT_ON_LINE = re.compile(r"(?<=\})\s*,?\s*(?=\{)")
_LAST_WORD = re.compile(r"[\w.+\\-]*[\s\x00]*")
# An error counts the lines before it, so each value is read from a slice and not from the whole.
_FIRST_SLICE = 4000
_DECODER = json.JSONDecoder(strict=False)


class Damaged(NamedTuple):
    """One that `is_cut_short` runs to the end of the text, and more text might mend it."""

    text: str
    why: str
    is_cut_short: bool


class Found(NamedTuple):
    """`end` is where the value stops in the text."""

    value: object
    end: int


def values_in(text: str) -> Iterator[Found]:
    """Objects one to a line, spread over lines, or in a list. Anything else comes as `Damaged`."""
    start = _after_gap(text, 0)
    while start < len(text):
        yield (found := _value_at(text, start))
        start = _after_gap(text, found.end)


def is_empty_list(content: bytes) -> bool:
    return content.translate(None, b" \t\r\n\0\xef\xbb\xbf\xfe\xff") in (b"[]", b'{"updates":[]}')


def _after_gap(text: str, start: int) -> int:
    gap = _BETWEEN.match(text, start)
    return gap.end() if gap else start


def _value_at(text: str, start: int, size: int = _FIRST_SLICE) -> Found:
    if text[start] != "{":
        why, is_cut_short = "it is not an object in braces", text.find("\n", start) < 0
    else:
        piece = text[start : start + size]
        try:
            value, length = _DECODER.raw_decode(piece)
            return Found(value, start + length)
        except json.JSONDecodeError as error:
            why = error.msg.removesuffix(" at").removesuffix(" starting").lower()
            is_in_text = error.msg.startswith("Unterminated")
            is_cut_short = is_in_text or bool(_LAST_WORD.fullmatch(piece, error.pos))
        except (ValueError, RecursionError):
            why, is_cut_short = "it is too deep, or holds too long a number", False
        if is_cut_short and start + size < len(text):
            return _value_at(text, start, size * 16)
    end = _end_of_damage(text, start)
    return Found(Damaged(text[start:end].strip(), why, is_cut_short), end)


def _end_of_damage(text: str, start: int) -> int:
    """Where the next object seems to begin. One that is indented further is part of this one."""
    line_end = text.find("\n", start) % (len(text) + 1)
    if neighbour := _NEXT_ON_LINE.search(text, start + 1, line_end):
        return neighbour.end()
    if text[start] != "{":
        return line_end
    before = text[max(start - 40, 0) : start]
    indent = len(before) - len(before.rstrip(" \t"))
    below = re.compile(rf"\n[ \t\ufeff\[,]{{0,{indent + 1}}}\{{").search(text, start)
    return below.start() if below else len(text)
