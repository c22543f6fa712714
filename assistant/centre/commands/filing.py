"""Where a new message belongs: is it a resend, an update, or another source for a known crash?"""

import hashlib
from collections.abc import Iterator
from datetime import timedelta

from msgspec.structs import replace

from assistant.advice.matching import (
    UPDATES_COME_WITHIN,
    is_same_crash,
    is_served_at_scene,
    is_update,
)
from assistant.centre.change import Change
from assistant.domain.cases import Case
from assistant.domain.notification import Notification
from assistant.domain.pooling import revised
from assistant.domain.reports import Message, Report
from assistant.storage.store import Store

# Two crashes can give the same message if it holds no time. Only this soon is it a resend.
_RESENT_WITHIN = timedelta(minutes=15)


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def copies_of(content: bytes, sender: str, store: Store) -> list[Message]:
    """The stored messages in which this sender sent these very bytes, in order of arrival."""
    copies = store.records(Message, lookup=digest_of(content))
    return sorted((each for each in copies if each.sender == sender), key=lambda each: int(each.id))


def is_resend(change: Change, new: Notification, content: bytes) -> bool:
    """A request for help is a resend only while someone is still dealing with the first."""
    copies = {
        each.id
        for each in copies_of(content, new.sender, change.store)
        if new.time or change.now - each.received_at <= _RESENT_WITHIN
    }
    if not copies or not new.is_request:
        return bool(copies)
    return any(
        old.message in copies
        or (old.is_request and updates(change, new, old) and revised(old, new) == old)
        for report, case in _in_hand(change)
        if case is None or is_served_at_scene(case)
        for old in report.notifications
    )


def updates(change: Change, new: Notification, old: Notification) -> bool:
    if not new.source or new.source != old.source:
        return False
    if not old.sender:
        # Stored format 1 kept the sender only with the raw message.
        message = change.store.record(Message, old.message)
        old = replace(old, sender=message.sender if message else new.sender)
    return is_update(new, old)


def updated_by(change: Change, new: Notification) -> Report | None:
    if not new.source:
        return None
    for report, case in _in_hand(change):
        is_its_own = any(updates(change, new, old) for old in report.notifications)
        if is_its_own and (case is None or _can_take(change, case, report, new)):
            return report
    return None


def crash_of(change: Change, new: Notification) -> Report | None:
    reports = change.board.reports.values()
    return next((report for report in reports if is_same_crash(new, change.now, report)), None)


def with_last_place(change: Change, new: Notification) -> Notification:
    """An update may leave out the place, which then stands even though its report has ended."""
    if new.location or not new.source:
        return new
    for report in reversed(change.store.records(Report, change.now - UPDATES_COME_WITHIN)):
        for old in report.notifications:
            if (old.location or old.place) and updates(change, new, old):
                return replace(
                    new if new.moves_from(old) else new.placed_as(old),
                    access=new.access or old.access,
                    place=new.place or old.place,
                    caller=new.caller or old.caller,
                )
    return new


def _in_hand(change: Change) -> Iterator[tuple[Report, Case | None]]:
    """The reports on the board, then those that became or joined a case that is still open."""
    for report in change.board.reports.values():
        yield report, None
    for case in change.board.cases.values():
        first = change.store.record(Report, case.report) if case.report else None
        if first:
            # Stored format 1 cannot be searched by case, so its reports are found from the case.
            joined = {
                each.id: each for each in (first, *change.store.records(Report, lookup=case.id))
            }
            yield from ((each, case) for each in joined.values() if each.case == case.id)


def _can_take(change: Change, case: Case, report: Report, new: Notification) -> bool:
    """If not, the message makes a report of its own, which someone has to decide on."""
    if change.now - max(case.opened_at, report.received_at) > UPDATES_COME_WITHIN:
        return False
    if is_served_at_scene(case):
        return True
    adds_facts = not new.facts.items() <= report.crash.facts.items()
    return not (new.is_request or adds_facts or new.is_graver_than(report.crash))
