"""Setting up the centre. A new centre opens here, and is led through the first three steps."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from assistant.centre.queries import Access
from assistant.domain.board import Board
from assistant.domain.credentials import new_secret
from assistant.domain.roles import Actor
from assistant.errors import RefusedError
from ui.desk import Desk
from ui.forms.models_page import ModelsPage
from ui.forms.registers import IMPORTABLE, REGISTERS, Register, import_file
from ui.look.fields import Picker, choose_file, entry, labelled, password_entry, set_text, text_of
from ui.look.keyed_table import Cell
from ui.look.page_area import PageTable
from ui.look.theme import Tone
from ui.look.widgets import STRETCH, Line, Panel, Text, button, column, row, tabs


class RegisterPage(Panel):
    def __init__(self, desk: Desk, register: Register) -> None:
        super().__init__()
        self._desk, self._register = desk, register
        self._rows: dict[str, Sequence[str]] = {}
        self._asked_at = -1
        self.fields: list[QLineEdit | Picker] = [
            Picker(field.name)
            if field.choices
            else (password_entry if field.is_secret else entry)(field.name, field.hint)
            for field in register.fields
        ]
        self.problem = Text(style="notice", tone=Tone.URGENT)
        self.secret = Text(style="notice", tone=Tone.ACTIVE)
        self.secret.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        empty = f"No {register.title.lower()} yet. Fill in the fields above and press Enter."
        self.table = PageTable(register.title, register.columns, _cells, empty)
        self.table.chosen.connect(self._load)
        buttons = [button("Save  [Enter]", self.save, "primary")]
        if register.remove:
            buttons.append(button("Remove", self._remove))
        if register.kind in IMPORTABLE:
            buttons.append(button("Import…", self._choose_file))
        form = row(*map(labelled, self.fields), column(STRETCH, row(*buttons, gap=4)))
        for at in range(len(self.fields)):
            form.setStretch(at, 1)
        page = column(
            Text(register.help, tone=Tone.QUIET),
            form,
            self.problem,
            self.secret,
            gap=10,
            margins=(0, 10),
        )
        page.addWidget(self.table, 1)
        self.setLayout(page)
        self.setFocusProxy(self.fields[0])

    def refresh(self) -> None:
        board = self._desk.board
        if self._register.rows:
            self._show(self._register.rows(board))
        elif board.last_event != self._asked_at:
            self._asked_at = board.last_event
            self._desk.ask(Access(), self._show_access, self.problem.put)
        for widget, field in zip(self.fields, self._register.fields, strict=True):
            if isinstance(widget, Picker) and field.choices:
                widget.offer(field.choices(board))

    def save(self) -> None:
        secret = [new_secret()] if self._register.makes_secret else []
        try:
            command = self._register.save(self._desk, *map(text_of, self.fields), *secret)
        except RefusedError as error:
            self.problem.put(str(error))
        else:
            self._desk.send(command, lambda _: self._start_over(*secret), self.problem.put)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.save()
        else:
            super().keyPressEvent(event)

    def _remove(self) -> None:
        if self._register.remove:
            command = self._register.remove(text_of(self.fields[0]))
            self._desk.send(command, lambda _: self._start_over(), self.problem.put)

    def _show(self, rows: Iterable[Sequence[str]]) -> None:
        self._rows = {cells[0]: cells for cells in rows}
        self.table.show_rows(self._rows, text_of(self.fields[0]))

    def _show_access(self, access: dict[str, list[Actor]]) -> None:
        self._show((each.name, each.role) for each in access[self._register.kind])

    def _start_over(self, secret: str = "") -> None:
        self.problem.put("")
        self.secret.put(secret and f"Copy the token now, as it is shown only once: {secret}")
        for field in self.fields:
            if isinstance(field, QLineEdit):
                field.clear()
        # The answer may come once another page is up: the first account brings the sign-in.
        if self.isVisible():
            self.setFocus()

    def _load(self, id: str) -> None:
        for field, text in zip(self.fields, self._rows.get(id, ()), strict=False):
            set_text(field, str(text))
        self.refresh()

    def _choose_file(self) -> None:
        what = self._register.kind
        choose_file(self, f"Import {what}", lambda path: import_file(self._desk, what, path))


class SetupView(Panel):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.guide = Text(style="notice", tone=Tone.ACTIVE)
        self.pages: dict[str, RegisterPage | ModelsPage] = {
            **{register.title: RegisterPage(desk, register) for register in REGISTERS},
            "Models": ModelsPage(desk),
        }
        self.tabs = tabs("Set-up pages", self)
        for title, page in self.pages.items():
            self.tabs.addTab(page, title)
        self.tabs.setCurrentWidget(self.pages[_next_step(desk.board)[0]])
        self.tabs.currentChanged.connect(self._turn_page)
        self.setLayout(
            column(Line("Set up the centre", "heading"), self.guide, self.tabs, margins=(16, 12))
        )
        self._turn_page()
        desk.changed.connect(self._refresh)

    def _turn_page(self) -> None:
        self.setFocusProxy(self.tabs.currentWidget())
        self._refresh()
        if self.isVisible():
            self.setFocus()

    def _refresh(self) -> None:
        if self.isVisible():
            self.guide.put(_next_step(self._desk.board)[1])
            list(self.pages.values())[self.tabs.currentIndex()].refresh()


def _next_step(board: Board) -> tuple[str, str]:
    """The page on which a new centre has work to do, and what that is."""
    if not board.stations:
        return "Stations", (
            "Step 1 of 3. Add the stations where your units are based, or import them from a file."
        )
    if not board.units:
        return "Units", "Step 2 of 3. Add your units, under Units. Ctrl+Tab turns the page."
    if not board.hospitals:
        return "Hospitals", (
            "Step 3 of 3. Add the hospitals, under Hospitals. Then press F2 for the board."
        )
    return "Stations", ""


def _cells(texts: Sequence[str]) -> list[Cell]:
    return [Cell(str(text), bold=at == 0) for at, text in enumerate(texts)]
