"""Sending a draft to the centre, and what is left of it when the answer comes."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from assistant.centre.change import Command
from assistant.centre.commands.bookings import BookTransfer, ChangeBooking
from assistant.centre.commands.calls import JoinCall
from assistant.centre.commands.cases import OpenCase
from assistant.centre.commands.closing import ReopenCase
from assistant.domain.bookings import Booking
from assistant.domain.cases import Call
from assistant.domain.events import Event, EventKind
from ui.desk import Desk
from ui.forms.draft import Draft
from ui.forms.drafts import Drafts
from ui.look.theme import Tone

_WHY_REOPENED = "to save an edit begun before it was closed"


class Saving(QObject):
    """A draft is dropped only once the centre has all of it, whether or not it is still in sight.

    `saved` gives the draft and its case, which is empty for a booking. `partly_saved` gives the
    same, but the draft holds what was typed after it was sent. `refused` gives the draft and why.
    """

    saved = Signal(object, str)
    partly_saved = Signal(object, str)
    refused = Signal(object, str)

    def __init__(self, desk: Desk, drafts: Drafts) -> None:
        super().__init__()
        self._desk, self._drafts = desk, drafts
        self._unanswered: set[int] = set()

    def is_under_way(self, draft: Draft) -> bool:
        return draft.number in self._unanswered

    def send(self, draft: Draft, command: Command) -> None:
        self._send(draft, command, partial(self._saved, draft))

    def reopen(self, draft: Draft, case: str, then: Callable[[], None]) -> None:
        self._send(draft, ReopenCase(case, _WHY_REOPENED), lambda _: then())

    def _send(self, draft: Draft, command: Command, then: Callable[[list[Event]], None]) -> None:
        def confirmed(events: list[Event]) -> None:
            self._unanswered.discard(draft.number)
            then(events)

        def refused(why: str) -> None:
            self._unanswered.discard(draft.number)
            self.refused.emit(draft, why)

        self._unanswered.add(draft.number)
        self._desk.send(command, confirmed, refused)

    def _saved(self, sent: Draft, events: list[Event]) -> None:
        case, call = sent.case or case_saved(events), sent.call(self._desk.board.settings)
        is_joined = any(event.kind is EventKind.CALLS_JOINED for event in events)
        if case and not is_joined and call.location is None:
            lack = "no position" if call.place else "no place yet"
            self._desk.say(f"Case {case} is saved with {lack}. E edits it.", Tone.WARNING)
        latest = self._drafts.by_number.get(sent.number, sent)
        if latest.typed == sent.typed:
            self._drafts.drop(sent.number)
            self.saved.emit(sent, case)
            return
        # What was typed while a slow centre was saving becomes an edit of what it saved.
        typed = replace(latest.typed, note=latest.typed.note.removeprefix(sent.typed.note))
        rest = replace(latest, original=replace(call, notes=""), typed=typed, report=None)
        if not case and isinstance(booking := events[0].records[0], Booking):
            rest = replace(rest, booking=booking.id, booked_for=booking.pickup_at)
        else:
            rest = replace(rest, case=case, booking=None, typed=replace(typed, pickup=""))
        self._drafts.keep(rest)
        self.partly_saved.emit(rest, case)


def command_for(draft: Draft, call: Call, pickup: datetime | None, joining: str) -> Command:
    """For any draft but the edit of a case, which may first need the operator's answer."""
    if joining:
        return JoinCall(call, joining, draft.report)
    if draft.booking and draft.booked_for:
        return ChangeBooking(draft.booking, draft.original, draft.booked_for, call, pickup)
    return BookTransfer(call, pickup) if pickup else OpenCase(call, draft.report)


def case_saved(events: list[Event]) -> str:
    """The case that holds the call now. Empty if it is only booked."""
    kinds = (EventKind.CASE_OPENED, EventKind.CALLS_JOINED)
    return next((event.records[0].id for event in reversed(events) if event.kind in kinds), "")
