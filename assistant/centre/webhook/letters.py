"""What there is to send. The log is the outbox, so these all run on the writer's thread."""

import hashlib
from collections.abc import Iterable

import msgspec

from assistant.centre.centre import Centre
from assistant.centre.documents import eido_of
from assistant.domain.cases import Case
from assistant.domain.events import EventKind
from assistant.domain.outbox import Letter, Progress
from assistant.domain.reports import Report

# Dispatch waits while these are read.
EVENTS_AT_ONCE = 100
_NOT_NEWS = {EventKind.ALARM_ACKNOWLEDGED, EventKind.CLOCK_STEPPED, EventKind.RECORDS_UPGRADED}


def letters_after(centre: Centre, cursor: int) -> tuple[list[Letter], int]:
    """One for each record that the next events changed, in order, and the last event read."""
    last = min(cursor + EVENTS_AT_ONCE, centre.board.last_event)
    letters = [
        Letter(event.number, event.at, told.id, isinstance(told, Report))
        for event in reversed(centre.store.search("", cursor + 1, last, EVENTS_AT_ONCE))
        if event.kind not in _NOT_NEWS
        for record in event.records
        for told in _told_of(centre, record)
    ]
    latest = {letter.about: letter for letter in letters}
    return [letter for letter in letters if latest[letter.about] is letter], last


def written(centre: Centre, letter: Letter) -> tuple[str, bytes] | None:
    """The message's id, which a retry keeps, and the document as the record now stands.

    So a receiver that comes back is not told to send for a crash that is long over.
    """
    kind: type[Case | Report] = Report if letter.is_report else Case
    if (record := centre.store.record(kind, letter.id)) is None:
        return None
    id = f"msg_{hashlib.sha256(msgspec.json.encode(letter)).hexdigest()[:32]}"
    return id, msgspec.json.encode(eido_of(centre, record))


def undelivered(centre: Centre, progress: Progress, is_stuck: bool) -> tuple[str, ...]:
    """The open crash reports, and cases opened for them, whose latest news has not got through."""
    rejected = {letter.about for letter in progress.set_aside}

    def is_held_up(record: Case | Report) -> bool:
        if (record.id, isinstance(record, Report)) in rejected:
            return True
        unsent = centre.store.events(record.subject, after=progress.cursor) if is_stuck else []
        return any(event.kind not in _NOT_NEWS for event in unsent)

    board = centre.board
    crashes: list[Case | Report] = [
        *(report for report in board.reports.values() if not report.crash.test),
        *(case for case in board.cases.values() if case.report and not case.is_mirrored),
    ]
    return tuple(record.id for record in crashes if is_held_up(record))


def _told_of(centre: Centre, record: object) -> Iterable[Case | Report]:
    if isinstance(record, Report):
        return [record]
    if not isinstance(record, Case):
        return []
    # A report's document ends with its case. A mirrored case is the other system's own word.
    ended = [] if record.is_active else centre.store.records(Report, lookup=record.id)
    return ended if record.is_mirrored else [record, *ended]
