"""The strip along the bottom: messages, the command line, and a tab for each page."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, Qt

from ui.commands.line import CommandLine
from ui.frame import PageName
from ui.look.theme import px
from ui.look.widgets import Panel, button, column, label_button, row, stretching

PAGE_KEYS = {
    PageName.BOARD: "F2",
    PageName.BUDGET: "F3",
    PageName.SET_UP: "F4",
    PageName.AUDIT: "F5",
    PageName.POSTING: "F6",
    PageName.SEARCH: "Ctrl+F",
    PageName.PERIOD: "F7",
    PageName.SHADOW: "F8",
    PageName.HELP: "F1",
}
# Any narrower, and the tabs give up their keys so that a command can still be read.
_ROOM_FOR_KEYS = 1100


class Footer(Panel):
    def __init__(
        self,
        line: CommandLine,
        take_call: Callable[[], None],
        show_page: Callable[[PageName], None],
    ) -> None:
        super().__init__(name="footer")
        self.new = button("New case  [N]", take_call)
        self.tabs = {page: button("", partial(show_page, page), "tab") for page in PAGE_KEYS}
        for page, tab in self.tabs.items():
            tab.setCheckable(True)
            tab.setToolTip(PAGE_KEYS[page])
        for each in (self.new, *self.tabs.values()):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        controls = row(self.new, stretching(line), *self.tabs.values(), gap=4)
        self.setLayout(column(stretching(line.message), controls, gap=3, margins=(10, 5)))
        self._label_tabs()

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.FontChange) and self.layout():
            self._label_tabs()
        return super().event(event)

    def _label_tabs(self) -> None:
        has_room = self.width() >= px(_ROOM_FOR_KEYS)
        for page, tab in self.tabs.items():
            label_button(tab, page.capitalize() + (f"  [{PAGE_KEYS[page]}]" if has_room else ""))
