"""What the updates under one id say was asked for, at each moment."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from assistant.domain.cases import UNKNOWN_TYPE, Call, Case, Note, Priority, Where
from assistant.domain.mirror.journals import CaseJournal, Stint
from assistant.domain.mirror.words import Words
from assistant.domain.needs import Care
from assistant.domain.updates import CaseUpdate

AUTHOR = "dispatch system"
# An id that is described again sooner than this after its ending is the same case, reopened.
_REOPENED_WITHIN = timedelta(hours=2)
_LEAD = timedelta(minutes=1)
_PLAIN_FIELDS = ("code", "caller", "caller_name", "age", "area", "zone", "units_needed")
_SEXES = {"m": "male", "male": "male", "f": "female", "female": "female"}


class Episode(NamedTuple):
    """One use of an id. `endings` are all that were said, and `reopenings` undid some of them."""

    updates: list[CaseUpdate]
    stints: list[Stint]
    endings: list[CaseUpdate]
    reopenings: list[datetime]

    @property
    def began(self) -> datetime:
        called = [each.at - (each.open_for or timedelta()) for each in self.updates[:1]]
        return min(called + [each.began for each in self.stints])

    @property
    def last_endings(self) -> list[CaseUpdate]:
        """Empty while it is open."""
        return [each for each in self.endings if all(each.at >= at for at in self.reopenings)]


def episodes_in(journal: CaseJournal, words: Words) -> list[Episode]:
    """Oldest first. An update that describes an ended case asks for help again."""
    episodes, place = [Episode([], [], [], [])], None
    for at, group in groupby(_in_order(journal.updates, words), lambda update: update.at):
        said, episode = list(group), episodes[-1]
        is_elsewhere = any(place and each.place not in (None, place) for each in said)
        is_described = is_elsewhere or any(each.type for each in said)
        endings = [each for each in said if each.ending]
        if (ended := episode.last_endings) and is_described and not endings:
            if is_elsewhere or at - ended[0].at > _REOPENED_WITHIN:
                episodes.append(episode := Episode([], [], [], []))
            else:
                episode.reopenings.append(at)
        episode.updates.extend(said)
        episode.endings.extend(endings)
        place = next((each.place for each in reversed(said) if each.place), place)
    for stint in journal.stints:
        if _is_of_an_erased_use(stint, journal):
            continue
        # A unit may be sent a moment before its case is described.
        begun = (each for each in episodes[1:] if each.updates[0].at - _LEAD <= stint.began)
        [episodes[0], *begun][-1].stints.append(stint)
    return episodes


def _is_of_an_erased_use(stint: Stint, journal: CaseJournal) -> bool:
    if not (journal.erased_uses and journal.is_erased_at(stint.began)):
        return False
    return all(stint.began < each.at - _LEAD for each in journal.updates)


def descriptions(
    id: str, episode: Episode, words: Words, find: Callable[[str], Where]
) -> list[tuple[datetime, Case]]:
    """The case with no runs, from each moment at which its call changed. There is at least one."""
    call, changes = Call(""), list[tuple[datetime, Call]]()
    for at, said in groupby(episode.updates, lambda update: update.at):
        before = call
        for update in said:
            call = _with_update(call, update, words, find, is_revision=bool(changes))
        if call != before:
            changes.append((at, call))
    began, cases = episode.began, list[tuple[datetime, Case]]()
    for at, each in changes or [(began, call)]:
        case = _case(id, each, began, words)
        if cases and each.type and not words.settings.call_type(each.type):
            case = _no_milder_than(cases[-1][1], case)
        cases.append((at, case))
    return cases


def notes_in(episode: Episode) -> Iterator[Note]:
    """A system that sends the whole case each time repeats its notes, which count once."""
    seen = set()
    for update in episode.updates:
        for text in map(str.strip, (*update.notes, *update.unread)):
            if text and text not in seen:
                seen.add(text)
                yield Note(update.at, AUTHOR, text)


def _in_order(updates: tuple[CaseUpdate, ...], words: Words) -> list[CaseUpdate]:
    """Of two at one moment, the graver stands."""

    def gravity(update: CaseUpdate) -> tuple[datetime, int, bool, int, bytes]:
        usual = words.call_type(words.type(update.type)) if update.type else None
        priority = words.priority(update.priority) or (usual.priority if usual else None)
        needs_als = usual is not None and usual.care is Care.ALS
        urgency = priority.urgency if priority else 0
        return update.at, urgency, needs_als, update.units_needed or 0, msgspec.json.encode(update)

    has_ties = len({update.at for update in updates}) < len(updates)
    return sorted(updates, key=gravity if has_ties else lambda update: update.at)


def _case(id: str, call: Call, opened_at: datetime, words: Words) -> Case:
    call = replace(call, type=call.type or UNKNOWN_TYPE)
    usual = words.call_type(call.type)
    priority, care, nearest_too = call.priority or usual.priority, usual.care, usual.nearest_too
    if priority is Priority.HIGH and care is Care.TRANSPORT:
        care = Care.BLS
    return Case(id, call, priority, opened_at, care=care, nearest_too=nearest_too)


def _no_milder_than(before: Case, case: Case) -> Case:
    """A type that we cannot read is no sign that the patient is better."""
    priority = case.call.priority or max(before.priority, case.priority, key=lambda p: p.urgency)
    care = before.care if before.care.exceeds(case.care) else case.care
    nearest_too = before.nearest_too or case.nearest_too
    return replace(case, priority=priority, care=care, nearest_too=nearest_too)


def _with_update(
    call: Call, update: CaseUpdate, words: Words, find: Callable[[str], Where], is_revision: bool
) -> Call:
    said = {name: value for name in _PLAIN_FIELDS if (value := getattr(update, name)) is not None}
    if update.sex:
        said["sex"] = _SEXES.get(update.sex.casefold())
    if update.type and (type := words.type(update.type)) != call.type:
        said["type"] = type
        # A priority that was set for the old type must not hold a graver one down.
        usual = words.call_type(type)
        says_more = usual.priority is Priority.HIGH or words.settings.call_type(type)
        was_set = call.priority if is_revision and call.type else None
        if says_more and was_set and usual.priority.urgency > was_set.urgency:
            said["priority"] = None
    if priority := words.priority(update.priority):
        said["priority"] = priority
    return _with_place(replace(call, **said), update, find)


def _with_place(call: Call, update: CaseUpdate, find: Callable[[str], Where]) -> Call:
    place = update.place or call.place
    if update.location:
        return replace(call, place=place, location=update.location, precision=update.precision)
    if place == call.place:
        return call
    # A place that only adds to the old one, such as a flat's number, is where that was.
    if call.location and place.casefold().startswith(call.place.casefold()):
        return replace(call, place=place)
    found = find(place)
    precision = update.precision or found.precision
    return replace(call, place=place, location=found.location, precision=precision)
