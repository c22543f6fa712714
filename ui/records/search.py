"""Finding a case, open or closed, as the operator types."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent

from assistant.centre.queries import FindCases, FoundCases, PrintCase
from assistant.domain.cases import Case
from assistant.errors import InputError
from ui.desk import Desk
from ui.look.fields import entry, labelled, short_entry, text_of
from ui.look.keyed_table import Cell
from ui.look.page_area import PageTable
from ui.look.theme import Tone
from ui.look.widgets import Line, Panel, button, column, label_button, row, stretching
from ui.look.words import where
from ui.records.days import day_fields, days_in
from ui.records.paper import PaperView
from ui.records.printing import PageReader

_COLUMNS = {"Case": 72, "Opened": 136, "Type": 140, "Place": 0, "Caller": 130, "Units": 84}
_COLUMNS |= {"Ending": 100}
_PAUSE_MS, _AGAIN_MS = 120, 2000
_NOTHING = FoundCases([], has_more=False, is_complete=True)


class SearchView(Panel):
    """The focus stays in the fields, and their keys work the list and the page below it."""

    def __init__(
        self,
        desk: Desk,
        show_board: Callable[[], None],
        paper: PaperView,
        prompt: Callable[[str], None],
    ) -> None:
        super().__init__()
        self._desk, self._prompt = desk, prompt
        self._show_board, self._paper = show_board, paper
        self._cases: dict[str, Case] = {}
        self._asked: FindCases | None = None
        self._read: Case | None = None
        self._is_searching, self._as_of = False, 0
        self.text = entry(
            "Find a case",
            "A street, a case or phone number, a name, a hospital, or any word of the notes",
        )
        self.unit = short_entry("Unit", "Any")
        self.first_day, self.last_day = day_fields()
        self.found = Line(tone=Tone.QUIET)
        self.table = PageTable("Cases found", _COLUMNS, self._describe)
        self.table.chosen.connect(self._choose)
        self.table.opened.connect(lambda _: self._act(self._open))
        self.sheet = PageReader("The chosen case", margin=12)
        self._opening = button("Open  [Enter]", partial(self._act, self._open), "primary")
        self._printing = button("Print  [Ctrl+P]", partial(self._act, self._print))
        self._reopening = button("Reopen…  [Ctrl+O]", partial(self._act, self._reopen))
        self._keys: dict[str, Callable[[], object]] = {
            "Down": partial(self._move, 1),
            "Up": partial(self._move, -1),
            "PgDown": partial(self._scroll, 1),
            "PgUp": partial(self._scroll, -1),
            "Return": self._opening.click,
            "Enter": self._opening.click,
            "Ctrl+P": self._printing.click,
            "Ctrl+O": self._reopening.click,
            "Esc": show_board,
        }
        self._soon = QTimer(self, singleShot=True)
        self._soon.timeout.connect(self._search)
        self._lay_out()
        self._choose("")
        desk.changed.connect(self._follow_board)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.text.selectAll()
        self._soon.start(0)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            held = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
            if work := self._keys.get(QKeySequence(event.key() | held.value).toString()):
                # Accepting keeps the console's own Ctrl+P, for the board's case, out of it.
                event.accept()
                if event.type() is QEvent.Type.KeyPress:
                    work()
                return True
        return False

    def _lay_out(self) -> None:
        filters = (self.unit, self.first_day, self.last_day)
        for field in (self.text, *filters):
            field.textChanged.connect(lambda: self._soon.start(_PAUSE_MS))
            field.installEventFilter(self)
        buttons = (self._reopening, self._printing, self._opening)
        for each in (self.sheet, *buttons):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        fields = row(*map(labelled, (self.text, *filters)))
        fields.setStretch(0, 1)
        keys = Line("Up and Down choose a case. Page Up and Page Down scroll it.", tone=Tone.QUIET)
        footer = row(stretching(keys), *buttons, gap=4)
        layout = column(fields, self.found, self.table, self.sheet, footer, margins=(16, 12))
        layout.setStretchFactor(self.table, 2)
        layout.setStretchFactor(self.sheet, 3)
        self.setLayout(layout)
        self.setFocusProxy(self.text)

    def _follow_board(self) -> None:
        """Listed cases stay up to date, without a search for every event."""
        if self._desk.needs_sign_in:
            self._list(_NOTHING, "")
        elif self._as_of != self._desk.board.last_event and not self._soon.isActive():
            self._soon.start(_AGAIN_MS)

    def _query(self) -> FindCases:
        first, last = days_in(self.first_day, self.last_day)
        return FindCases(text_of(self.text), text_of(self.unit), first, last)

    def _search(self) -> None:
        """One at a time, so that fast typing queues nothing ahead of dispatch."""
        if not self.isVisible():
            return
        if self._is_searching:
            self._soon.start(_PAUSE_MS)
            return
        self._as_of = self._desk.board.last_event
        try:
            query = self._query()
        except InputError as error:
            self._fail(str(error))
            return
        self._is_searching = True
        self._desk.ask(query, partial(self._show, query), self._fail)

    def _fail(self, why: str) -> None:
        self._is_searching, self._asked = False, None
        self._list(_NOTHING, "")
        self.found.put(why, Tone.URGENT)

    def _show(self, query: FindCases, found: FoundCases) -> None:
        is_repeat = query == self._asked
        self._is_searching, self._asked = False, query
        self._list(found, self.table.selected if is_repeat else "")
        count = len(found.cases)
        words = {0: "No case fits.", 1: "1 case."}.get(count, f"{count} cases, newest first.")
        if found.has_more:
            words = f"The newest {count}. Add a word, a unit or a date to see others."
        if found.is_complete:
            self.found.put(words, Tone.QUIET)
        else:
            self.found.put(
                f"Incomplete: older cases are still being indexed. {words}", Tone.WARNING
            )
            if not self._soon.isActive():
                self._soon.start(_AGAIN_MS)

    def _list(self, found: FoundCases, chosen: str) -> None:
        self._cases = {case.id: case for case in found.cases}
        self._choose(chosen if chosen in self._cases else next(iter(self._cases), ""))

    def _choose(self, id: str) -> None:
        self.table.show_rows(self._cases, id)
        case = self._cases.get(id)
        is_open = case is not None and case.is_active
        label_button(self._opening, "Show on the board  [Enter]" if is_open else "Read  [Enter]")
        self._opening.setEnabled(case is not None)
        self._printing.setEnabled(case is not None)
        self._reopening.setEnabled(case is not None)
        if case != self._read:
            if not (case and self._read and case.id == self._read.id):
                self.sheet.clear()
            self._read = case
            if case:
                self._desk.ask(PrintCase(id), partial(self._fill_sheet, case))

    def _fill_sheet(self, case: Case, html: str) -> None:
        if case == self._read:
            self.sheet.put(html, keep_place=True)

    def _move(self, step: int) -> None:
        if (id := self.table.selected) in self._cases:
            ids = list(self._cases)
            self._choose(ids[min(max(ids.index(id) + step, 0), len(ids) - 1)])

    def _scroll(self, pages: int) -> None:
        bar = self.sheet.verticalScrollBar()
        bar.setValue(bar.value() + pages * bar.pageStep())

    def _act(self, action: Callable[[str], None]) -> None:
        """Never on a row that was found for what the fields held before."""
        try:
            is_current = self._asked == self._query()
        except InputError:
            return
        if is_current and self.table.selected in self._cases:
            action(self.table.selected)

    def _open(self, id: str) -> None:
        if id in self._desk.board.cases:
            self._desk.select(id)
            self._show_board()
        else:
            self._desk.ask(PrintCase(id), self._paper.put)

    def _print(self, id: str) -> None:
        def show(html: str) -> None:
            self._paper.put(html)
            self._paper.offer_printing()

        self._desk.ask(PrintCase(id), show)

    def _reopen(self, id: str) -> None:
        if (case := self._desk.board.cases.get(id)) and not case.is_finished:
            self._desk.say(f"Case {id} is still open. Enter shows it on the board.", Tone.WARNING)
            return
        self._prompt(f"reopen {id} ")
        self._desk.say(f"Type why case {id} is needed again. It will wait for a unit.")

    def _describe(self, case: Case) -> list[Cell]:
        call = case.call
        return [
            Cell(case.id, bold=True),
            Cell(f"{case.opened_at.astimezone(self._desk.board.zone):%Y-%m-%d %H:%M}"),
            Cell(call.type),
            Cell(where(call.place, call.location)),
            Cell(call.caller or call.caller_name),
            Cell(", ".join(dict.fromkeys(run.unit for run in case.runs))),
            Cell("open", Tone.ACTIVE, True) if case.is_active else Cell(case.ending or "closed"),
        ]
