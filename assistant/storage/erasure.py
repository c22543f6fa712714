"""Erasing a record's personal details from every version of it, and from wherever they went."""

from collections.abc import Iterable, Sequence
from typing import Any, Protocol

from msgspec.structs import replace

from assistant.domain.cases import Case
from assistant.domain.events import Event, EventKind
from assistant.domain.mirror.journals import CaseJournal, former_id
from assistant.domain.record import Personal, Record
from assistant.domain.reports import Report
from assistant.domain.warnings import PlaceWarning
from assistant.storage.scrubbing import Scrubber, without_value
from assistant.storage.store import R


class Log(Protocol):
    def record(self, kind: type[R], id: str) -> R | None: ...

    def events(self, subject: str | None = None, kind: str | None = None) -> list[Event]: ...

    def events_around(self, record: Record, clues: Sequence[str] = ()) -> list[Event]: ...

    def rewrite_event(self, event: Event) -> None: ...

    def rewrite_record(self, record: Record, is_erased: bool) -> None: ...


def must_wait(log: Log, record: Record) -> bool:
    """What is on the board is never altered, so details that an open case quotes wait for it."""
    if isinstance(record, PlaceWarning):
        return any(case.is_active for case in _cases_told(log, log.events(record.subject)))
    return any(copy.is_active for copy in _copies(log, [record]))


def erase_record(log: Log, record: Record) -> bool:
    """True if there was anything to erase."""
    if record.is_private:
        rest = record.forgotten()
        log.rewrite_record(rest, is_erased=rest == rest.forgotten())
        return record != rest
    if isinstance(record, PlaceWarning):
        _erase_warning(log, record)
        return True
    if isinstance(record, Case):
        _erase_under_former_id(log, record)
        _end_journal(log, record)
    logged: list[Record] = [each for event in log.events_around(record) for each in event.records]
    versions = [record, *(each for each in logged if each.subject == record.subject)]
    sources = [each for each in logged if each.copied_into == (type(record), record.id)]
    personal = [each.personal for each in (*versions, *sources)]
    copies = _copies(log, versions)
    places = {_place(each) for each in (*versions, *sources, *copies)}
    known, thorough = Scrubber(personal, places), Scrubber(personal, places, any_number=True)
    numbers = Scrubber(Personal(each.numbers) for each in personal)
    changes = [_clean(log, copy, known, numbers, forget=False) for copy in copies]
    return _clean(log, record, thorough, numbers, forget=True) or any(changes)


def _erase_warning(log: Log, warning: PlaceWarning) -> None:
    """It can stand for years, so only the events that can hold it are read."""
    own = log.events(warning.subject)
    # The whole note that told each crew goes, and not the same words in someone else's note.
    notes = Scrubber([Personal(phrases=tuple(case.notes[-1].text for case in _cases_in(own)))])
    for case in _cases_told(log, own):
        _clean(log, case, notes, Scrubber([]), forget=False)
    for event in (*log.events(warning.subject), *log.events(kind=EventKind.CLOCK_STEPPED)):
        clean = without_value(event, "text") if event.subject == warning.subject else event
        records = (r.forgotten() if r.subject == warning.subject else r for r in event.records)
        if (clean := replace(clean, records=tuple(records))) != event:
            log.rewrite_event(clean)
    log.rewrite_record(warning.forgotten(), is_erased=True)


def _cases_told(log: Log, events: Iterable[Event]) -> list[Case]:
    """The cases in the events as they are now, and any that took their notes in a joining."""
    ids, found = {case.id for case in _cases_in(events)}, dict[str, Case | None]()
    while unread := ids - found.keys():
        for id in unread:
            case = found[id] = log.record(Case, id)
            for event in log.events(case.subject) if case else ():
                if event.kind is EventKind.CASE_CLOSED and "kept" in event.values:
                    ids.add(str(event.values["kept"]))
    return [case for case in found.values() if case]


def _cases_in(events: Iterable[Event]) -> list[Case]:
    return [each for event in events for each in event.records if isinstance(each, Case)]


def _end_journal(log: Log, case: Case) -> None:
    """The other system may never end a case that was closed here. What it said must go too."""
    journal = log.record(CaseJournal, case.mirrors) if case.is_mirrored else None
    if journal and journal.shown_as == case.id and journal.closed_at is None:
        log.rewrite_record(replace(journal, closed_at=case.closed_at), is_erased=False)


def _erase_under_former_id(log: Log, case: Case) -> None:
    """Another system has used the id again. The later case keeps its own details."""
    if (id := former_id(case)) is None:
        return

    def is_ours(record: Record) -> bool:
        is_named = isinstance(record, Case) and record.id == id
        return is_named and (record.dated or ended) <= ended

    ended, logged = case.closed_at or case.opened_at, log.events_around(replace(case, id=id))
    events = [event for event in logged if any(map(is_ours, event.records))]
    versions = [each for event in events for each in event.records if is_ours(each)]
    personal = [each.personal for each in versions]
    scrubber = Scrubber(personal, set(map(_place, versions)), any_number=True)
    for event in events:
        records = (scrubber.scrubbed(r.forgotten()) if is_ours(r) else r for r in event.records)
        if (clean := replace(scrubber.scrubbed_event(event), records=tuple(records))) != event:
            log.rewrite_event(clean)


def _place(record: Record) -> str:
    if isinstance(record, Case):
        return record.call.place
    return record.place if isinstance(record, Report) else ""


def _copies(log: Log, versions: list[Record]) -> list[Record]:
    keys = {version.copied_into for version in versions}
    found = (log.record(*key) for key in keys if key)
    return [each for each in found if each]


def _clean(log: Log, record: Record, own: Scrubber, others: Scrubber, forget: bool) -> bool:
    """`own` is for the record and the events that changed it, and `others` for other events."""

    def cleaned(version: Record) -> Any:
        if version.subject != record.subject:
            return version
        return own.scrubbed(version.forgotten() if forget else version)

    latest: Record = cleaned(record)
    has_changed = latest != record
    if forget or has_changed:
        log.rewrite_record(latest, is_erased=forget)
    for event in log.events_around(record, others.numbers.clues):
        is_own = record.subject in (event.subject, *(each.subject for each in event.records))
        clean = (own if is_own else others).scrubbed_event(event)
        if clean != event and _is_filed_under_open_work(log, event):
            clean = event
        # The record's own versions go even from such an event, as nothing would come back for them.
        clean = replace(clean, records=tuple(map(cleaned, event.records)))
        if clean != event:
            log.rewrite_event(clean)
            has_changed = True
    return has_changed


def _is_filed_under_open_work(log: Log, event: Event) -> bool:
    """An open case or report keeps its history whole, until its own time comes."""
    owners = (each for each in event.records if each.subject == event.subject)
    latest = (log.record(type(each), each.id) for each in owners if isinstance(each, Case | Report))
    return any(each and each.is_active for each in latest)
