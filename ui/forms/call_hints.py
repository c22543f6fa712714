"""What the form points out while a call is typed. It stays in sight, above the buttons."""

from collections.abc import Callable

from assistant.advice.duplicates import cases_like
from assistant.centre.commands.bookings import lead_time
from assistant.domain.cases import Call
from assistant.domain.joined import objection_to_call
from assistant.domain.warnings import warnings_at
from assistant.errors import RefusedError
from ui.advice.known_place import EarlierCases, Warnings, case_words
from ui.desk import Desk
from ui.forms.draft import Draft
from ui.forms.pickup import read_pickup
from ui.look import words
from ui.look.theme import Tone
from ui.look.widgets import Panel, Text, button, column, label_button


class CallHints(Panel):
    """`offered` is the case that the call would be joined to."""

    def __init__(self, desk: Desk, join: Callable[[], object]) -> None:
        super().__init__()
        self._desk = desk
        self.offered = ""
        self.warnings, self.earlier = Warnings(desk), EarlierCases(desk)
        self.similar = Text(style="notice", tone=Tone.WARNING)
        self.pickup = Text(style="notice")
        self._join = button("Join", join)
        self._parts = (self.earlier, self.warnings, self.pickup, self.similar, self._join)
        self.setLayout(column(*self._parts, gap=4))

    def put(self, draft: Draft) -> None:
        call = draft.whereabouts()
        self.warnings.show_all(warnings_at(self._desk.board, call))
        self.earlier.show_at(call, str(draft.number))
        self.pickup.put(self._pickup_words(draft))
        self.offered, question = self._similar(call) if draft.can_be_joined else ("", "")
        self.similar.put(question)
        self._join.setVisible(bool(self.offered))
        label_button(self._join, f"Join this call to {self.offered}  [Ctrl+J]")

    def _similar(self, call: Call) -> tuple[str, str]:
        found = [
            (*each, objection_to_call(each.case, call))
            for each in cases_like(self._desk.board, call)
        ]
        if not found:
            return "", ""
        case, likeness, objection = min(found, key=lambda each: bool(each[2]))
        age = words.timer(case.first_called_at, self._desk.now)
        standing, _ = words.progress(case)
        told = f"{likeness.capitalize()} as {case_words(case)} ({age} ago, {standing})."
        if objection:
            return "", f"{told} {objection}"
        others = ", ".join(each[0].id for each in found if each[0] is not case)
        return case.id, f"{told} See also {others}." if others else told

    def _pickup_words(self, draft: Draft) -> str:
        board, now = self._desk.board, self._desk.now
        try:
            at = read_pickup(draft.typed.pickup, now, board.zone)
        except RefusedError:
            return ""  # It may be half typed. Saving says what is wrong.
        if at is None:
            return "With no pick-up time, saving makes it a case now." if draft.booking else ""
        when = f"{at.astimezone(board.zone):%A %d %B at %H:%M}"
        if at < now:
            return f"{when} has passed. Clear the pick-up to make it a case now."
        lead = lead_time(board, draft.whereabouts())
        minutes = round(lead.total_seconds() / 60)
        if at - lead <= now:
            fate = f"A unit is wanted {minutes} min ahead, so saving makes it a case now."
        else:
            fate = f"It becomes a case {minutes} min before."
        return f"A booking, for pick-up on {when}. {fate}"
