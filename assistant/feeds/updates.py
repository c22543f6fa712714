"""Another dispatch system's updates, from JSON however it was saved."""

import json
import re
from collections.abc import Callable
from datetime import UTC, datetime, tzinfo
from typing import Any

from assistant.domain.updates import AnyUpdate, CaseUpdate, HospitalUpdate, UnitUpdate, Unreadable
from assistant.errors import InputError
from assistant.feeds.eido import is_eido, updates_in
from assistant.feeds.json_stream import Damaged, values_in
from assistant.feeds.values import iso_time, number, position, position_problem, truth, unix_time
from assistant.points import Point
from assistant.text import decode, split_list

_LONGEST_ID, _LONGEST_TEXT, _LONGEST_QUOTE, _MOST_UNREAD = 200, 10_000, 1000, 20
_OLDEST, _LARGEST_COUNT = 130, 10_000
# A count since 1970 that is larger than this is of milliseconds.
_MOST_SECONDS = 1e11
_HAS_A_CLOCK = re.compile(r"\d[T ]\d\d")
# Control characters, no-break spaces, and halves of a pair that no database can store.
_UNSTORABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\xa0\ud800-\udfff]")
_OTHER_NAMES = {
    "lat": "latitude",
    "lon": "longitude",
    "lng": "longitude",
    "note": "notes",
    "specialties": "specialities",
}

Fields = dict[str, Any]


def read_updates(content: bytes, zone: tzinfo) -> list[AnyUpdate]:
    """In the order sent. `zone` is for times that give none."""
    text = decode(content, "The updates")
    if "\n" not in text:
        text = text.replace("\r", "\n")
    return [update for found in values_in(text) for update in updates_from(found.value, zone)]


def updates_from(value: object, zone: tzinfo) -> list[AnyUpdate]:
    """What one JSON value says. It never raises: what cannot be read is kept as `Unreadable`."""
    if isinstance(value, Damaged):
        return [Unreadable(_quoted(value.text), f"It cannot be read as JSON: {value.why}.")]
    if not isinstance(value, dict):
        return [Unreadable(_quoted(value), "An update must be an object in braces.")]
    if is_eido(value):
        return updates_in(value, zone)
    if isinstance(wrapped := value.get("updates"), list) and "at" not in value:
        return [update for each in wrapped for update in updates_from(each, zone)]
    try:
        return [_update(_fields(value), zone)]
    except InputError as error:
        return [Unreadable(_quoted(value), str(error))]


def _fields(value: Fields) -> Fields:
    """A null or an empty text is a field left out."""
    fields: Fields = {}
    for key, each in value.items():
        if each is not None and not (isinstance(each, str) and not each.strip()):
            name = key.strip().casefold()
            name = _OTHER_NAMES.get(name, name)
            fields[f"{key} (again)" if name in fields else name] = each
    return fields


def _update(given: Fields, zone: tzinfo) -> AnyUpdate:
    about = next((name for name in _KINDS if name in given), None)
    if about is None:
        raise InputError("It names no 'unit', 'case' or 'hospital'.")
    kind, readers = _KINDS[about]
    at = _time(given.pop("at", None), zone)
    try:
        id = _id(given.pop(about))
    except ValueError as error:
        raise InputError(f"'{about}' {error}.") from error
    location, unread = _location(given.pop("latitude", None), given.pop("longitude", None))
    said = {}
    for name, value in given.items():
        try:
            if name not in readers:
                raise ValueError(f"is not known for a {about}")
            said[name] = readers[name](value)
        except ValueError as error:
            unread.append(f"'{_quoted(name)}' {error}: {_quoted(value)}")
    if len(unread) > _MOST_UNREAD:
        unread[_MOST_UNREAD:] = [_quoted("; ".join(unread[_MOST_UNREAD:]))]
    update: AnyUpdate = kind(at=at, id=id, location=location, unread=tuple(unread), **said)
    return update


def _time(value: object, zone: tzinfo) -> datetime:
    if value is None:
        raise InputError("It has no time: give 'at'.")
    text = _quoted(value).strip().upper()
    if (count := number(text)) and count > 1e8:
        moment = unix_time(count / 1000 if count > _MOST_SECONDS else count)
    else:
        spelled = re.sub(r" ?(UTC|GMT|Z)$", "Z", text).replace("/", "-")
        moment = iso_time(spelled, zone) if _HAS_A_CLOCK.search(text) else None
    if moment is None:
        raise InputError(f"'at' is not a time such as 2026-03-01T14:00:00Z: {text[:40]!r}.")
    return moment.astimezone(UTC)


def _location(latitude: object, longitude: object) -> tuple[Point | None, list[str]]:
    north, east = (_with_point(axis) for axis in (latitude, longitude))
    if problem := position_problem(north, east):
        return None, [f"{problem} It gave {_quoted(latitude)}, {_quoted(longitude)}"]
    return position(north, east), []


def _with_point(value: object) -> object:
    return value.replace(",", ".").replace("\u2212", "-") if isinstance(value, str) else value


def _text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError("must be text")
    # A spreadsheet's 17.0 is the same id as 17.
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value)
    return _cut(_UNSTORABLE.sub(" ", text).strip(), _LONGEST_TEXT)


def _id(value: object) -> str:
    if not 0 < len(id := " ".join(_text(value).split())) <= _LONGEST_ID:
        raise ValueError(f"must be an id of 1 to {_LONGEST_ID} characters")
    return id


def _notes(value: object) -> tuple[str, ...]:
    given = value if isinstance(value, list) else [value]
    return tuple(note for each in given if each is not None and (note := _text(each)))


def _names(value: object) -> tuple[str, ...]:
    return split_list(value) if isinstance(value, str) else _notes(value)


def _age(value: object) -> float:
    if (years := number(_with_point(value))) is None or not 0 <= years <= _OLDEST:
        raise ValueError("must be a number of years")
    return years


def _count(value: object) -> int:
    count = number(value)
    if count is None or not count.is_integer() or not 0 <= count <= _LARGEST_COUNT:
        raise ValueError("must be a whole number")
    return int(count)


def _yes_or_no(value: object) -> bool:
    text = str(value).strip().casefold()
    if (is_so := {"y": True, "n": False}.get(text, truth(text))) is None:
        raise ValueError("must be true or false")
    return is_so


def _quoted(value: object) -> str:
    try:
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    except RecursionError:
        text = "(too deep to show)"
    return _UNSTORABLE.sub(" ", _cut(text, _LONGEST_QUOTE))


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


_CASE_TEXTS = ("type", "priority", "code", "place", "caller", "caller_name", "sex", "area", "zone")
# In order of precedence: an update with 'unit' is about that unit, whatever else it names.
_KINDS: dict[str, tuple[Any, dict[str, Callable[[object], object]]]] = {
    "unit": (
        UnitUpdate,
        {"kind": _text, "status": _text, "case": _id, "hospital": _id, "station": _id},
    ),
    "case": (
        CaseUpdate,
        dict.fromkeys(_CASE_TEXTS, _text)
        | {"age": _age, "units_needed": _count, "notes": _notes, "ending": _text},
    ),
    "hospital": (
        HospitalUpdate,
        {"diverting": _yes_or_no, "free_beds": _count, "specialities": _names},
    ),
}
