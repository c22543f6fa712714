"""What the centre knows of a place and of other calls about it, for the form and the case panel."""

from functools import partial

from PySide6.QtCore import QTimer

from assistant.centre.recent import PastCase, RecentCases
from assistant.domain.cases import Call, Case
from assistant.domain.reports import Report
from assistant.domain.warnings import PlaceWarning, warnings_at, warnings_for
from ui.desk import Desk
from ui.look.ids import short_id
from ui.look.theme import Tone
from ui.look.widgets import Text
from ui.look.words import where

_PAUSE_IN_TYPING_MS = 250


class Warnings(Text):
    def __init__(self, desk: Desk) -> None:
        super().__init__(style="notice", tone=Tone.URGENT)
        self._desk = desk

    def show_for(self, selection: Case | Report) -> None:
        board = self._desk.board
        if isinstance(selection, Case):
            self.show_all(warnings_for(board, selection))
        else:
            self.show_all(warnings_at(board, selection))

    def show_all(self, warnings: list[PlaceWarning]) -> None:
        zone = self._desk.board.zone
        self.put(
            "\n".join(
                f"Warning: {each.text} ({each.where}; "
                f"{each.id}, until {each.until.astimezone(zone):%d %b %Y})"
                for each in warnings
            )
        )


class EarlierCases(Text):
    def __init__(self, desk: Desk) -> None:
        super().__init__(tone=Tone.QUIET)
        self._desk = desk
        self._asked: tuple[RecentCases, str] | None = None
        self._was_cut_off = False
        self._soon = QTimer(self, interval=_PAUSE_IN_TYPING_MS, singleShot=True)
        self._soon.timeout.connect(self._ask)

    def show_at(self, call: Call | None, subject: str) -> None:
        """It asks afresh for each subject, as a case may have closed there since."""
        asked = (RecentCases(call.place, call.location, call.precision), subject) if call else None
        if asked != self._asked or (self._was_cut_off and not self._desk.trouble):
            self._asked, self._was_cut_off = asked, False
            self.put("")
            self._soon.start()

    def _ask(self) -> None:
        if (asked := self._asked) and asked[0].place:
            self._desk.ask(asked[0], partial(self._show, asked), self._fail)

    def _fail(self, _: str) -> None:
        self._was_cut_off = bool(self._desk.trouble)
        self.put("Earlier cases here could not be looked up.")

    def _show(self, asked: tuple[RecentCases, str], cases: list[PastCase]) -> None:
        if asked == self._asked:
            zone = self._desk.board.zone
            lines = (
                f"{each.opened_at.astimezone(zone):%d %b} {each.type}, {each.ending} ({each.id})"
                for each in cases
            )
            self.put(f"Here before: {' · '.join(lines)}" if cases else "")


class OtherCalls(Text):
    """The calls that were joined to the case, and the case that it may be the same as."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(style="notice")
        self._desk = desk

    def show_for(self, selection: Case | Report) -> None:
        if not isinstance(selection, Case):
            self.put("")
            return
        board = self._desk.board
        lines = [
            f"Joined call {each.case}: {_caller(each.call)}. Ctrl+U parts it."
            for each in selection.joined
        ]
        alike = [board.case(id) for id in self._desk.same_as(selection)[:1]]
        lines += [f"Same as {case_words(each)}? Ctrl+J joins them." for each in alike]
        self.put("\n".join(lines), Tone.WARNING if alike else Tone.PLAIN)


def case_words(case: Case) -> str:
    return f"{short_id(case.id)}, {case.call.type} at {where(case.call.place, case.call.location)}"


def _caller(call: Call) -> str:
    return ", ".join(filter(None, (call.caller_name, call.caller))) or "caller unknown"
