"""The form for a new case, or for changing one. It sits beside the board and never blocks it."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent

from assistant.advice.reports import call_for
from assistant.centre.change import Command
from assistant.centre.commands.bookings import BookTransfer, ChangeBooking
from assistant.centre.commands.calls import JoinCall
from assistant.centre.commands.cases import EditCase, OpenCase
from assistant.centre.commands.closing import ReopenCase
from assistant.domain.bookings import Booking
from assistant.domain.cases import Call, Case
from assistant.domain.events import Event, EventKind
from assistant.domain.reports import Report
from assistant.errors import RefusedError
from assistant.points import Point
from ui.desk import Desk
from ui.forms.call_fields import CallFields
from ui.forms.call_hints import CallHints
from ui.forms.clashes import Clash, clash_between
from ui.forms.draft import BLANK, Draft
from ui.forms.drafts import Drafts
from ui.forms.pickup import pickup_text, read_pickup
from ui.forms.waiting_drafts import byline
from ui.look.theme import Tone
from ui.look.widgets import (
    STRETCH,
    Line,
    Panel,
    Text,
    button,
    column,
    label_button,
    row,
    scrolling,
    stretching,
)

_WHY_REOPENED = "to save an edit begun before it was closed"


class CaseForm(Panel):
    """Shows one draft at a time. Whatever is typed stays in `drafts` until saved or discarded."""

    opened = Signal()
    closed = Signal()

    def __init__(self, desk: Desk, drafts: Drafts) -> None:
        super().__init__()
        self._desk, self._drafts = desk, drafts
        self._draft: Draft | None = None
        self._saving: set[int] = set()
        # What the operator has been asked, and the next Enter agrees to.
        self._clash: Clash | None = None
        self._offers_reopening = False
        self._user = desk.link.actor
        self.heading, self.byline = Line("New case", "heading"), Line("", "caption")
        self.fields = CallFields(desk)
        self.hints = CallHints(desk, self.join)
        self.notice = Text(style="notice", tone=Tone.WARNING)
        self.problem = Text(style="notice", tone=Tone.URGENT)
        self._save = button("Save  [Enter]", self.save, "primary")
        self._take_theirs = button("Take the colleague's  [Ctrl+L]", self.take_theirs)
        self._lay_out()
        self.fields.edited.connect(self._keep_typing)
        desk.changed.connect(self._refresh)
        drafts.changed.connect(self._refresh)

    @property
    def draft(self) -> Draft | None:
        return self._draft

    def take_call(self) -> None:
        self.resume(self._drafts.begin(BLANK))

    def take_call_about(self, report: Report) -> None:
        begun = next((d for d in self._drafts.by_number.values() if d.report == report.id), None)
        call = call_for(report, self._desk.board)
        self.resume(begun or self._drafts.begin(call, report=report.id))

    def edit(self, case: Case) -> None:
        begun = next((d for d in self._drafts.by_number.values() if d.case == case.id), None)
        self.resume(begun or self._drafts.begin(case.call, case=case.id))
        if not case.has_place:
            self.fields.where.place.setFocus()

    def edit_booking(self, booking: Booking) -> None:
        draft = replace(self._drafts.begin(booking.call), booking=booking.id)
        shown = pickup_text(booking.pickup_at, self._desk.board.zone)
        typed = replace(draft.typed, pickup=shown)
        self.resume(replace(draft, typed=typed, booked_for=booking.pickup_at, pickup_shown=shown))

    def join(self, named: str = "") -> None:
        """Save the call as part of that case, or of the one on offer."""
        case = self._desk.board.cases.get(named or self.hints.offered)
        if not (case and self._draft and self._draft.can_be_joined):
            raise RefusedError("There is no case to join this to.")
        if not self.fields.type.currentText().strip():
            self.fields.put(replace(self._draft.typed, type=case.call.type, priority=case.priority))
            self._keep_typing()
        self.save(joining=case.id)

    def select_joined(self, events: list[Event]) -> None:
        self._desk.select(_case_saved(events))

    def resume(self, draft: Draft) -> None:
        self._draft = draft
        self.opened.emit()
        self._show(draft)
        self.fields.type.setFocus()

    def put_aside(self) -> None:
        self._draft = None
        self._drafts.show_in_form(None)
        self.closed.emit()

    def discard(self, number: int) -> None:
        if self._is_showing(number):
            self.put_aside()
        self._drafts.drop(number)
        self._desk.say(f"Draft {number} discarded.")

    def place_at(self, point: Point) -> None:
        if self._draft:
            self.fields.where.place_at(point)

    def keep_position(self) -> None:
        if self._draft is None:
            raise RefusedError("No case is being typed.")
        self.fields.where.keep_position()

    def take_theirs(self) -> None:
        if not (self._draft and self._clash):
            raise RefusedError("There is no clash with a colleague's edit.")
        self._show(self._clash.taking_theirs(self._draft))
        self._keep_typing()
        self.fields.type.setFocus()

    def save(self, joining: str = "") -> None:
        if self._draft is None or self._draft.number in self._saving:
            return
        self.fields.where.settle()
        draft = self._draft
        try:
            call = draft.call(self._desk.board.settings)
            pickup = read_pickup(draft.typed.pickup, self._desk.now, self._desk.board.zone)
        except RefusedError as error:
            self._ask(str(error))
            return
        if joining:
            self._send(draft, JoinCall(call, joining, draft.report))
        elif draft.booking and draft.booked_for:
            seen = (draft.booking, draft.original, draft.booked_for)
            self._send(draft, ChangeBooking(*seen, call, pickup))
        elif pickup:
            self._send(draft, BookTransfer(call, pickup))
        elif draft.case is None:
            self._send(draft, OpenCase(call, draft.report))
        elif draft.case in self._desk.board.cases or call == draft.original:
            self._save_edit(draft, draft.case, call)
        elif self._offers_reopening:
            self._reopen(draft, draft.case, call)
        else:
            question = f"Reopen case {draft.case} to save this? It will wait for a unit again."
            self._ask(question, reopening=True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        with_ctrl = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if is_enter and self._would_downgrade() and not with_ctrl:
            self._desk.say(
                "That would replace a high-priority type. Ctrl+Enter does so.", Tone.URGENT
            )
        elif is_enter:
            # A key that is held down must not answer the question that it raised.
            if not event.isAutoRepeat():
                self.save()
        elif event.key() == Qt.Key.Key_Escape:
            self.put_aside()
        else:
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        top = column(self.heading, self.byline, gap=0)
        fields = column(top, self.fields, STRETCH, gap=9, margins=(12, 8))
        discard = button("Discard", self._discard_shown)
        buttons = row(
            stretching(self._save), discard, button("Put aside  [Esc]", self.put_aside), gap=4
        )
        foot = column(
            self.hints, self.notice, self.problem, self._take_theirs, buttons, margins=(12, 8)
        )
        self.setLayout(column(scrolling(fields), foot, gap=0))

    def _discard_shown(self) -> None:
        if self._draft:
            self.discard(self._draft.number)

    def _is_showing(self, number: int) -> bool:
        return self._draft is not None and self._draft.number == number

    def _show(self, draft: Draft) -> None:
        self._draft = draft
        self.heading.put(draft.title)
        self.byline.put(byline(draft, self._desk.board.zone))
        self.fields.put(draft.typed)
        self.fields.pickup.setEnabled(not (draft.case or draft.report))
        self._ask("")
        self._drafts.show_in_form(draft.number)

    def _keep_typing(self) -> None:
        if self._draft:
            self._draft = replace(self._draft, typed=self.fields.typed)
            self._drafts.keep(self._draft)

    def _ask(self, words: str, clash: Clash | None = None, reopening: bool = False) -> None:
        self._clash, self._offers_reopening = clash, reopening
        self.problem.put(words)
        self._take_theirs.setVisible(clash is not None)
        answer = "Keep mine" if clash else "Reopen" if reopening else "Save"
        key = "Ctrl+Enter" if self._would_downgrade() else "Enter"
        label_button(self._save, f"{answer}  [{key}]")
        if (clash or reopening) and self.fields.note.hasFocus():
            # There, Enter would start a line and not answer.
            self.setFocus()

    def _would_downgrade(self) -> bool:
        """A second Enter from habit must not undo a colleague's upgrade."""
        case = self._desk.board.cases.get(self._draft.case or "") if self._draft else None
        topics = self._clash.topics if self._clash else ()
        return bool(case and case.is_critical) and any("type" in each.in_call for each in topics)

    def _shows_new_clash(self, draft: Draft, call: Call) -> bool:
        case = self._desk.board.cases.get(draft.case or "")
        clash = clash_between(draft.original, call, case.call) if case else None
        if clash is None:
            self._clash = None
        elif clash != self._clash:
            self._ask(f"A colleague changed this while you typed.\n{clash}", clash)
            return True
        return False

    def _save_edit(self, draft: Draft, case: str, call: Call) -> None:
        if call == draft.original:
            self.put_aside()
            self._drafts.drop(draft.number)
            self._desk.say(f"Nothing in case {case} was changed.")
        elif not self._shows_new_clash(draft, call):
            before = self._clash.keeping_mine(draft).original if self._clash else draft.original
            # The place fields keep a position for a new address only in the operator's sight.
            self._send(draft, EditCase(case, before, call, same_position=True))

    def _reopen(self, draft: Draft, case: str, call: Call) -> None:
        def reopened(_: list[Event]) -> None:
            self._saving.discard(draft.number)
            if self._is_showing(draft.number):
                self._save_edit(draft, case, call)

        self._saving.add(draft.number)
        self._desk.send(ReopenCase(case, _WHY_REOPENED), reopened, partial(self._refused, draft))

    def _send(self, draft: Draft, command: Command) -> None:
        self._saving.add(draft.number)
        self._desk.send(command, partial(self._saved, draft), partial(self._refused, draft))

    def _saved(self, sent: Draft, events: list[Event]) -> None:
        self._saving.discard(sent.number)
        case = sent.case or _case_saved(events)
        is_joined = any(event.kind is EventKind.CALLS_JOINED for event in events)
        if case and not is_joined:
            self._warn_of_no_position(case, sent.call(self._desk.board.settings))
        latest = self._drafts.by_number.get(sent.number, sent)
        if latest.typed != sent.typed:
            self._carry_on(sent, latest, case, events)
            return
        self._drafts.drop(sent.number)
        if self._is_showing(sent.number):
            self._desk.select(case or self._desk.selected)
            self.put_aside()

    def _warn_of_no_position(self, case: str, call: Call) -> None:
        if call.location is None:
            lack = "no position" if call.place else "no place yet"
            self._desk.say(f"Case {case} is saved with {lack}. E edits it.", Tone.WARNING)

    def _carry_on(self, sent: Draft, latest: Draft, case: str, events: list[Event]) -> None:
        """What was typed while a slow centre was saving becomes an edit of the saved case."""
        saved = replace(sent.call(self._desk.board.settings), notes="")
        typed = replace(latest.typed, note=latest.typed.note.removeprefix(sent.typed.note))
        rest = replace(latest, original=saved, typed=typed, case=case, report=None)
        rest = replace(rest, booking=None, typed=replace(typed, pickup=""))
        if not case and isinstance(booking := events[0].records[0], Booking):
            rest = replace(rest, typed=typed, case=None)
            rest = replace(rest, booking=booking.id, booked_for=booking.pickup_at)
        self._drafts.keep(rest)
        if self._is_showing(sent.number):
            self._desk.select(case)
            self._show(rest)
            name = f"Case {case}" if case else f"Booking {rest.booking}"
            self._ask(f"{name} is saved, but not what you typed after Enter.")

    def _refused(self, sent: Draft, why: str) -> None:
        self._saving.discard(sent.number)
        if not self._is_showing(sent.number):
            self._desk.say(f"Draft {sent.number} was not saved. {why}", Tone.URGENT)
            return
        if not self._shows_new_clash(sent, sent.call(self._desk.board.settings)):
            self._ask(why)

    def _refresh(self) -> None:
        desk, draft = self._desk, self._draft
        previous, self._user = self._user, desk.link.actor
        if draft is None:
            return
        if previous and previous != self._user:
            self.put_aside()
            return
        case = desk.board.cases.get(draft.case or "")
        edited = case or desk.board.bookings.get(draft.booking or "")
        self.fields.earlier_notes.put(edited.notes if edited else (), desk.board.zone)
        self.hints.put(draft)
        self.notice.put(" ".join(filter(None, (self._news(draft), self._drafts.trouble))))

    def _news(self, draft: Draft) -> str:
        """What has happened to the draft's case or report since it was begun."""
        board = self._desk.board
        if draft.case and draft.case not in board.cases:
            return f"Case {draft.case} has been closed. Your typing is kept."
        if draft.booking and draft.booking not in board.bookings:
            return f"Booking {draft.booking} has become a case, or been cancelled."
        if draft.report and draft.report not in board.reports:
            taken = next((c.id for c in board.cases.values() if c.report == draft.report), None)
            fate = f"has become case {taken}" if taken else "has been closed"
            return f"{draft.report} {fate}. Saving still opens a case for this call."
        return ""


def _case_saved(events: list[Event]) -> str:
    """The case that holds the call now. Empty if it is only booked."""
    kinds = (EventKind.CASE_OPENED, EventKind.CALLS_JOINED)
    return next((event.records[0].id for event in reversed(events) if event.kind in kinds), "")
