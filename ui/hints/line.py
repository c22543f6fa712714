"""The line above the map that shows the hint. It is of one height, whatever it says."""

from datetime import timedelta

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication

from assistant.simulation.drill import Drill
from ui.actions.action import Action
from ui.desk import Desk
from ui.forms.case_form import CaseForm
from ui.forms.drafts import Drafts
from ui.frame import Frame, PageName
from ui.hints.choosing import in_the_form, on_the_board
from ui.hints.words import Hint, Step
from ui.look.fields import takes_text
from ui.look.theme import px
from ui.look.widgets import Panel, Text, button, label_button, named, row, stretching

_KEY = "Ctrl+H"
# Any narrower, and a hint needs a third line.
_ROOM_FOR_TWO_LINES = 560
# On the drill's clock, so that a pause stops them too.
_LAST_WORDS_FOR = timedelta(minutes=1)
_IGNORED_AFTER = timedelta(minutes=15)


class HintLine(Panel):
    """`hint` is None once the hints have ended, or been hidden."""

    def __init__(
        self, window: Frame, desk: Desk, form: CaseForm, drafts: Drafts, drill: Drill
    ) -> None:
        super().__init__(name="hints")
        self._window, self._desk, self._form, self._drafts = window, desk, form, drafts
        self._drill = drill
        self.words = named(Text(" "), "Hint")
        self.words.setTextFormat(Qt.TextFormat.RichText)
        self._hide = button(f"Hide  [{_KEY}]", self.toggle, "tab")
        self._hide.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setLayout(row(stretching(self.words), self._hide, gap=4, margins=(10, 0)))
        self.hint: Hint | None = None
        self._since = desk.now
        self._is_on = True
        # One key can change the board, the form and the focus. Only the outcome is worth a hint.
        self._soon = QTimer(self, interval=0, singleShot=True)
        self._soon.timeout.connect(self._refresh)
        desk.changed.connect(self._soon.start)
        drafts.changed.connect(self._soon.start)
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._follow_focus)

    def commands(self) -> list[Action]:
        return [Action("hints", "Hide the hints, or bring them back.", self.toggle, keys=(_KEY,))]

    def toggle(self) -> None:
        self._is_on, self.hint = not self._is_on, None
        self.setVisible(self._is_on)
        self._drill.end_lull()
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(1, px(56 if self._is_narrow else 40))

    def resizeEvent(self, event: QResizeEvent) -> None:
        label_button(self._hide, "Hide" if self._is_narrow else f"Hide  [{_KEY}]")
        self.updateGeometry()

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def hasHeightForWidth(self) -> bool:
        return False

    @property
    def _is_narrow(self) -> bool:
        return self.width() < px(_ROOM_FOR_TWO_LINES)

    def _follow_focus(self) -> None:
        self._soon.start()

    def _refresh(self) -> None:
        if not (self._is_on and self._desk.has_board):
            return
        is_done = self.hint is not None and self.hint.step is Step.DONE
        if not is_done and (hint := self._fitting_hint()) != self.hint:
            self.hint, self._since = hint, self._desk.now
            self.words.put(hint.html)
        is_over = self._desk.now - self._since > (_LAST_WORDS_FOR if is_done else _IGNORED_AFTER)
        # Other pages have tables here, whose rows would move.
        if is_over and self._window.page is PageName.BOARD:
            self.toggle()

    def _fitting_hint(self) -> Hint:
        if self._window.page is not PageName.BOARD:
            return Hint(Step.LEAVE_PAGE)
        if draft := self._form.draft:
            return in_the_form(self._desk, self._form, draft)
        if takes_text(self._window.focusWidget()):
            return Hint(Step.LEAVE_COMMAND)
        return on_the_board(self._desk, self._drafts)
