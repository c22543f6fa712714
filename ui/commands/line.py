"""The command line, and the line above it that completes, confirms and refuses."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from assistant.domain.board import Board
from models.errors import ExplainedError
from ui.actions.action import Actions, Completions
from ui.desk import Desk
from ui.look.theme import Tone
from ui.look.widgets import Line

_SUGGESTIONS = 10
_FIRST_TIP = "J and K move through the work, A accepts the advice, and F1 shows every key."
_FOLLOWING_TIP = "J and K move through the work, T adds a note, and F1 shows every key."


class CommandLine(QLineEdit):
    """Suggestions go to `message` and not to a pop-up, so that they never cover the board."""

    finished = Signal()

    def __init__(self, desk: Desk, actions: Actions) -> None:
        super().__init__()
        self.setAccessibleName("Command line")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.message = Line(_FIRST_TIP, tone=Tone.QUIET)
        self.message.setAccessibleName("Messages")
        self._desk, self._actions = desk, actions
        self._history: list[str] = []
        self._recalled = 0
        self._cycle: tuple[Completions, int] | None = None
        self._begun_on = desk.board
        self._is_running = False
        self.textEdited.connect(self._suggest)
        desk.said.connect(self.message.put)
        desk.changed.connect(self._show_tips)
        self._show_tips()

    def _show_tips(self) -> None:
        is_following = self._desk.is_following
        example = "note gate locked" if is_following else "assign M12 1042, or: M12 arrived"
        self.setPlaceholderText(f"Press / for a command, such as: {example}")
        if is_following and self.message.text() == _FIRST_TIP:
            self.message.put(_FOLLOWING_TIP)

    def board_seen(self) -> Board:
        """The board as it was when the running command was begun. For a key, that is now."""
        return self._begun_on if self._is_running else self._desk.board

    def prompt(self, start: str = "") -> None:
        if not self.hasFocus():
            self._begun_on = self._desk.board
        self.setText(start)
        self.setFocus()
        self._suggest()

    def focusInEvent(self, event: QFocusEvent) -> None:
        if not self.text():
            self._begun_on = self._desk.board
        super().focusInEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() is QEvent.Type.KeyPress:
            handlers = {
                Qt.Key.Key_Tab: self._complete,
                Qt.Key.Key_Return: self._run,
                Qt.Key.Key_Enter: self._run,
                Qt.Key.Key_Escape: self._leave,
                Qt.Key.Key_Up: lambda: self._recall(-1),
                Qt.Key.Key_Down: lambda: self._recall(1),
            }
            if handler := handlers.get(event.key()):  # type: ignore[call-overload]
                # A held Enter must not confirm the question that it raised.
                if not (event.isAutoRepeat() and handler == self._run):
                    handler()
                return True
        return super().event(event)

    def _run(self) -> None:
        line = self.text().strip()
        self._leave()
        if line:
            self._history.append(line)
            self._recalled = 0
            self._is_running, self._desk.typed = True, line
            try:
                self._actions.run(line)
            except ExplainedError as error:
                self.prompt(line)
                self._desk.say(str(error), Tone.URGENT)
            finally:
                self._is_running, self._desk.typed = False, ""

    def _leave(self) -> None:
        self.clear()
        self.message.put("")
        self.finished.emit()

    def _recall(self, by: int) -> None:
        self._recalled = min(max(self._recalled + by, -len(self._history)), 0)
        self.prompt(self._history[self._recalled] if self._recalled else "")

    def _complete(self) -> None:
        """Take the only choice, or go round the several."""
        found, at = self._cycle or (self._actions.complete(self.text()), -1)
        if len(found.choices) == 1:
            self.prompt(f"{found.stem}{found.choices[0]} ")
        elif found.choices:
            at = (at + 1) % len(found.choices)
            self._cycle = found, at
            self.setText(found.stem + found.choices[at])

    def _suggest(self) -> None:
        self._cycle = None
        _, choices, hint = self._actions.complete(self.text())
        more = " …" if len(choices) > _SUGGESTIONS else ""
        offered = f"Tab: {' · '.join(choices[:_SUGGESTIONS])}{more}" if choices else ""
        self.message.put("      ".join(filter(None, (hint, offered))), Tone.QUIET)


def follow_up(desk: Desk, prompt: Callable[[str], None], command: str, request: str) -> None:
    """Start the command that an answer calls for, unless that would cut into typing."""
    if isinstance(QApplication.focusWidget(), QLineEdit):
        desk.say(f"{request} with: {command}", Tone.WARNING)
    else:
        prompt(f"{command} ")
