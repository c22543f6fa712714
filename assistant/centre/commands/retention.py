"""Erasing callers' numbers, medical details, warnings and raw messages once their time is up."""

from datetime import timedelta
from typing import ClassVar

from assistant.centre.change import Change, Command
from assistant.domain.bookings import Booking
from assistant.domain.cases import Case
from assistant.domain.clock_jumps import surely_older_than
from assistant.domain.events import EventKind
from assistant.domain.mirror.journals import CaseJournal, Oddity
from assistant.domain.reports import Message, Report
from assistant.domain.roles import Role
from assistant.domain.warnings import PlaceWarning


class EraseExpired(Command, frozen=True):
    """Erases a batch at a time, so that dispatch never waits long. A running centre repeats it."""

    role: ClassVar[Role] = Role.SUPERVISOR

    def apply(self, change: Change) -> None:
        policy, jumps = change.board.policy, change.board.counters.clock_jumps
        numbers, raw = (
            surely_older_than(timedelta(days=days), jumps, change.now)
            for days in (policy.keep_caller_numbers_days, policy.keep_raw_messages_days)
        )
        # Raw messages hold numbers too, so the shorter of the two times applies to them.
        raw = max(numbers, raw)
        cases, reports, messages = (
            change.store.erase(kind, before)
            for kind, before in ((Case, numbers), (Report, raw), (Message, raw))
        )
        cases += change.store.erase(Booking, numbers)
        cases += change.store.erase(CaseJournal, numbers)
        messages += change.store.erase(Oddity, raw)
        warnings = change.store.erase(PlaceWarning, raw)
        if cases or reports or messages or warnings:
            change.log(
                EventKind.DETAILS_ERASED,
                "Erased {messages} raw messages, and the details in {records} records",
                change.board.counters,
                messages=messages,
                records=cases + reports + warnings,
            )
