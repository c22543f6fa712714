"""Checking each update as it comes, and showing what does not fit."""

import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime, timedelta
from typing import Any, TypeVar

import msgspec
from msgspec.structs import asdict, replace

from assistant.centre.change import Change
from assistant.centre.commands.cases import MOST_UNITS
from assistant.centre.commands.following.journals import Journals
from assistant.clock import minutes_between
from assistant.domain.events import EventKind
from assistant.domain.following import Misfit
from assistant.domain.mirror.journals import Oddity
from assistant.domain.mirror.words import Words, word_key
from assistant.domain.units import NOWHERE
from assistant.domain.updates import AnyUpdate, CaseUpdate, HospitalUpdate, UnitUpdate, Unreadable
from assistant.storage.scrubbing import Scrubber
from models.runtime.facts import AGE

Readable = CaseUpdate | UnitUpdate | HospitalUpdate
U = TypeVar("U", bound=Readable)

_MOST_SHOWN, _LONGEST = 30, 300
_FAST_CLOCK_MINUTES = 5
# Beyond this it is no fast clock, but a wrong time zone or a wrong date.
_FURTHEST_AHEAD = timedelta(minutes=45)
_EARLIEST_YEAR = 1990
_PERSONAL = re.compile(r'("\w*(?:caller|name|phone|note)\w*"\s*:\s*)(?:\[[^\]]*\]?|"[^"]*"?)', re.I)


class Misfits:
    """One that is on the board already is not shown again, so an odd word sounds only once."""

    def __init__(self, change: Change) -> None:
        self._change, self._new = change, list[Misfit]()
        self._gists = {misfit.gist for misfit in change.board.following.misfits}

    def add(self, text: str, gist: str = "") -> None:
        """Misfits with the same `gist` are the same fault."""
        text = text[:_LONGEST]
        if (gist := _digest(gist or text)) not in self._gists:
            self._gists.add(gist)
            self._new.append(Misfit(0, self._change.now, text, gist=gist))

    def log(self) -> None:
        """Only the last event carries the list, which would swell the log of a bad file."""
        change, first = self._change, self._change.board.last_event + 1
        new = [replace(misfit, event=event) for event, misfit in enumerate(self._new, first)]
        shown = (*change.board.following.misfits, *new)[-_MOST_SHOWN:]
        for misfit in new:
            is_last = misfit is new[-1]
            record = (
                replace(change.board.following, misfits=shown) if is_last else Oddity("", misfit.at)
            )
            change.log(EventKind.UPDATE_MISFITTED, "Did not fit: {text}", record, text=misfit.text)


class Checks:
    def __init__(self, change: Change, words: Words, journals: Journals, misfits: Misfits) -> None:
        self._change, self._words, self._journals = change, words, journals
        self._misfit = misfits.add
        self._first_heard: dict[datetime, datetime] = {}

    def usable(self, updates: Iterable[AnyUpdate]) -> Iterator[Readable]:
        """With our names for units and places, times in UTC, and no value that cannot be right."""
        readable = []
        for update in updates:
            if isinstance(update, Unreadable):
                self._keep(update.text, update.problem)
            elif not update.id.strip():
                self._keep(msgspec.json.encode(update).decode(), "It is about nothing")
            elif update.at.tzinfo is None:
                readable.append(
                    replace(update, at=update.at.replace(tzinfo=self._change.board.zone))
                )
            else:
                readable.append(update)
        for update in sorted(readable, key=lambda each: each.at):
            yield self._checked(self._dated(_trimmed(update)))

    def _keep(self, line: str, problem: str) -> None:
        """The line is erased with other raw messages. The log keeps it without callers' details."""
        if self._journals.get(Oddity, digest := _digest(line + problem)) is None:
            self._journals.put(Oddity(digest, self._change.now, line))
        shown = _PERSONAL.sub(r"\1…", f"{problem.removesuffix('.')}: {line[: 2 * _LONGEST]}")
        self._misfit(Scrubber([], any_number=True).scrubbed(shown, "text"), digest)

    def _dated(self, update: U) -> U:
        """An impossible time would outrank every later update, or leave a case never overdue."""
        now, at = self._change.now, update.at
        if at.year >= _EARLIEST_YEAR and at <= now + _FURTHEST_AHEAD:
            if (ahead := minutes_between(now, at)) > _FAST_CLOCK_MINUTES:
                text = f"{_name(update)} is dated {ahead:.0f} min ahead. Check the clocks"
                self._misfit(text, "ahead")
            return replace(update, at=at.astimezone(UTC))
        digest = _digest(msgspec.json.encode(update).decode())
        if (first := self._journals.get(Oddity, digest)) is None:
            # Such times in one batch keep their order.
            heard = self._first_heard.setdefault(at, now + timedelta(0, 0, len(self._first_heard)))
            self._journals.put(first := Oddity(digest, heard.astimezone(UTC)))
        text = f"{_name(update)} is dated {at.isoformat(' ', 'minutes')}, and was taken as of now"
        self._misfit(f"{text}. Check clocks and time zones", at.date().isoformat())
        return replace(update, at=first.at)

    def _checked(self, update: Readable) -> Readable:
        name, board, words = _name(update), self._change.board, self._words
        for unread in update.unread:
            problem = unread.partition(": ")[0]
            # A case has the value among its notes, where it is erased in time.
            self._misfit(
                f"{name}: {problem if isinstance(update, CaseUpdate) else unread}", problem
            )
        if (where := update.location) and (where == NOWHERE or where.objection()):
            self._misfit(f"{name}: {where.objection() or '0, 0 is not a position'}")
            update = replace(update, location=None)
        if isinstance(update, CaseUpdate):
            return self._checked_case(update)
        if isinstance(update, UnitUpdate):
            return self._checked_unit(update)
        if update.free_beds is not None and update.free_beds < 0:
            self._misfit(f"{name}: {update.free_beds} free beds was taken as none")
            update = replace(update, free_beds=0)
        return replace(update, id=_ours(update.id, words.hospitals, board.hospitals))

    def _checked_case(self, update: CaseUpdate) -> CaseUpdate:
        words, name = self._words, _name(update)
        if update.type and not words.settings.call_type(words.type(update.type)):
            care = words.call_type(words.type(update.type)).care
            self._unknown(update, "type", update.type, f"is taken to need at least {care}")
        if update.priority and not words.priority(update.priority):
            self._unknown(update, "priority", update.priority, "was not applied")
        if update.ending and words.is_no_ending(update.ending):
            update = replace(update, ending=None)
        if update.ending and not words.is_ending(update.ending):
            self._unknown(update, "ending", update.ending, "ended it as its statuses suggest")
        if update.age is not None and AGE.objection(update.age):
            self._misfit(f"{name}: {update.age:g} is not an age")
            update = replace(update, age=None)
        if (count := update.units_needed) is not None and not 1 <= count <= MOST_UNITS:
            self._misfit(f"{name}: a case takes 1 to {MOST_UNITS} units, not {count}")
            update = replace(update, units_needed=min(max(count, 1), MOST_UNITS))
        return update

    def _checked_unit(self, update: UnitUpdate) -> UnitUpdate:
        words, board = self._words, self._change.board
        if (word := update.status) and not words.status(word):
            # Each unit's is shown, as any of them may have broken down.
            self._misfit(f"{update.id}: the status {word!r} is not known, and is not free")
        if update.kind and not words.kind(update.kind):
            self._unknown(update, "kind", update.kind, "does not count as an ambulance")
        station = update.station and _ours(update.station, words.stations, board.stations)
        if station and station not in board.stations:
            self._unknown(update, "station", station, "has no position")
        hospital = update.hospital and _ours(update.hospital, words.hospitals, board.hospitals)
        if hospital and hospital not in board.hospitals:
            self._unknown(update, "hospital", hospital, "has no position")
        id = _ours(update.id, words.units, board.units)
        return replace(update, id=id, station=station, hospital=hospital)

    def _unknown(self, update: Readable, what: str, word: str, effect: str) -> None:
        self._misfit(
            f"{_name(update)}: the {what} {word!r} is not known, and {effect}", what + word
        )


def _trimmed(update: U) -> U:
    """An empty word says nothing."""
    texts = {name: value for name, value in asdict(update).items() if isinstance(value, str)}
    trimmed: dict[str, Any] = {name: text.strip() or None for name, text in texts.items()}
    return update if trimmed == texts else replace(update, **trimmed)


def _ours(name: str, table: Mapping[str, str], known: Mapping[str, object]) -> str:
    name = table.get(word_key(name), name)
    if name in known:
        return name
    return next((each for each in known if each.casefold() == name.casefold()), name)


def _name(update: Readable) -> str:
    return f"Case {update.id}" if isinstance(update, CaseUpdate) else update.id


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
