"""Another system's ids, which can be far longer than a row has room for."""

import re
from collections.abc import Iterable
from functools import lru_cache

_LONGEST, _KEPT = 13, 8
CUT = "…"


@lru_cache(4096)
def short_id(id: str) -> str:
    """The end of the part with the most digits: the rest is mostly the same for every case."""
    if len(id) <= _LONGEST:
        return id
    part = max(re.split(r"[:/@#\s]", id), key=lambda each: sum(map(str.isdecimal, each)))
    if not any(map(str.isdecimal, part)):
        part = id
    return CUT + part[-_KEPT:].lstrip("-_. ")


def with_short_ids(text: str, ids: Iterable[str]) -> str:
    for id in sorted((id for id in ids if len(id) > _LONGEST), key=len, reverse=True):
        text = text.replace(id, short_id(id))
    return text


def shape_of(id: str) -> str:
    """The same for ids that differ only in their digits."""
    return re.sub(r"\d+", "0", id.casefold())
