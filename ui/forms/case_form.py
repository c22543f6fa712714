"""The form for a new case, or for changing one. It sits beside the board and never blocks it."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent

from assistant.advice.reports import call_for
from assistant.centre.commands.cases import EditCase
from assistant.domain.bookings import Booking
from assistant.domain.cases import Call, Case
from assistant.domain.events import Event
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
from ui.forms.saving import Saving, case_saved, command_for
from ui.forms.waiting_drafts import byline
from ui.look.fields import Form
from ui.look.theme import Tone
from ui.look.widgets import (
    STRETCH,
    Line,
    Text,
    button,
    column,
    label_button,
    row,
    scrolling,
)


class CaseForm(Form):
    """Shows one draft at a time. Whatever is typed stays in `drafts` until saved or discarded."""

    opened = Signal()
    closed = Signal()

    def __init__(self, desk: Desk, drafts: Drafts) -> None:
        super().__init__()
        self._desk, self._drafts = desk, drafts
        self._draft: Draft | None = None
        self._saving = Saving(desk, drafts)
        # What the operator has been asked, and the next Enter agrees to.
        self._clash: Clash | None = None
        self._offers_reopening = False
        self._was_refused_in_trouble = False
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
        self._saving.saved.connect(self._saved)
        self._saving.partly_saved.connect(self._carry_on)
        self._saving.refused.connect(self._refused)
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
        if case.call.location is None or case.call.is_approximate:
            self.fields.where.place.setFocus()
            self.fields.where.place.end(False)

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
        self._desk.select(case_saved(events))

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
        if self._draft is None or self._saving.is_under_way(self._draft):
            return
        self.fields.where.settle()
        draft = self._draft
        try:
            call = draft.call(self._desk.board.settings)
            pickup = read_pickup(draft.typed.pickup, self._desk.now, self._desk.board.zone)
        except RefusedError as error:
            self._ask(str(error))
            return
        if draft.case is None:
            self._saving.send(draft, command_for(draft, call, pickup, joining))
        elif draft.case in self._desk.board.cases or call == draft.original:
            self._save_edit(draft, draft.case, call)
        elif self._offers_reopening:
            self._saving.reopen(
                draft, draft.case, partial(self._save_reopened, draft, draft.case, call)
            )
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
        # A stray space must not throw a call away. By key, it is the `discard` command.
        discard.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        buttons = row(self._save, discard, button("Put aside  [Esc]", self.put_aside), gap=4)
        buttons.setStretch(0, 1)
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
        self._was_refused_in_trouble = False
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
            self._saving.send(draft, EditCase(case, before, call, same_position=True))

    def _save_reopened(self, draft: Draft, case: str, call: Call) -> None:
        if self._is_showing(draft.number):
            self._save_edit(draft, case, call)

    def _saved(self, sent: Draft, case: str) -> None:
        if self._is_showing(sent.number):
            self._desk.select(case or self._desk.selected)
            self.put_aside()

    def _carry_on(self, rest: Draft, case: str) -> None:
        if self._is_showing(rest.number):
            self._desk.select(case)
            self._show(rest)
            name = f"Case {case}" if case else f"Booking {rest.booking}"
            self._ask(f"{name} is saved, but not what you typed after Enter.")

    def _refused(self, sent: Draft, why: str) -> None:
        if not self._is_showing(sent.number):
            self._desk.say(f"Draft {sent.number} was not saved. {why}", Tone.URGENT)
            return
        if not self._shows_new_clash(sent, sent.call(self._desk.board.settings)):
            self._ask(why)
            self._was_refused_in_trouble = bool(self._desk.trouble)

    def _refresh(self) -> None:
        desk, draft = self._desk, self._draft
        previous, self._user = self._user, desk.link.actor
        if draft is None:
            return
        if previous and previous != self._user:
            self.put_aside()
            return
        if self._was_refused_in_trouble and not desk.trouble:
            self._ask("The board is live again. If this is not on it, save it now.")
        case = desk.board.cases.get(draft.case or "")
        edited = case or desk.board.bookings.get(draft.booking or "")
        self.fields.earlier_notes.put(edited.notes if edited else (), desk.board.zone)
        self.hints.put(draft)
        self.notice.put(" ".join(filter(None, (draft.news(desk.board), self._drafts.trouble))))
