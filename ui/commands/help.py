"""Every key and command, from the same list that runs them."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent

from ui.actions.action import Action, Actions
from ui.look.cards import quiet
from ui.look.keyed_table import Cell
from ui.look.page_area import PageTable
from ui.look.theme import Tone
from ui.look.widgets import STRETCH, Line, Panel, column, scrolling


class HelpView(Panel):
    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self._actions = actions
        page = column(gap=6, margins=(16, 12))
        self._tables = []
        for title, group in actions.groups.items():
            table = PageTable(title, {"": 110, " ": 290, "  ": 0}, self._cells, row_height=22)
            table.horizontalHeader().hide()
            table.show_rows({action.name: action for action in group})
            table.fit_to_rows()
            self._tables.append(table)
            page.addWidget(Line(title, "heading"))
            page.addWidget(table)
        page.addLayout(column(STRETCH))
        area = scrolling(page)
        self.setFocusProxy(area)
        self.setLayout(column(area))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        for table, group in zip(self._tables, self._actions.groups.values(), strict=True):
            table.show_rows({action.name: action for action in group})

    def _cells(self, action: Action) -> list[Cell]:
        if why := self._actions.why_withheld(action.name):
            return [Cell(""), quiet(action.usage), quiet(why)]
        keys = Cell("  ".join(action.keys), Tone.ACTIVE, bold=True)
        return [keys, Cell(action.usage), quiet(action.help.replace("`", "'"))]


def idle_key_words(event: QKeyEvent, actions: Actions) -> str:
    """For a letter that nothing took, since silence looks like a frozen console."""
    if not Qt.Key.Key_A <= event.key() <= Qt.Key.Key_Z:
        return ""
    key = QKeySequence(event.keyCombination()).toString()
    if any(key in action.keys for action in actions.by_name.values()):
        return f"{key} works on the board, with no form open. Ctrl+N takes a call from anywhere."
    return f"{key} does nothing here. F1 shows every key."
