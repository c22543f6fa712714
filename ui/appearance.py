"""Applying, changing and remembering the user's preferences."""

import logging
from pathlib import Path
from typing import cast

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtWidgets import QApplication

from models.errors import ExplainedError
from ui.actions.action import Action
from ui.frame import Frame, PageName
from ui.look.theme import THEMES, begin_theme
from ui.preferences import LARGEST_TEXT, SMALLEST_TEXT, Preferences

log = logging.getLogger(__name__)

_TEXT_STEP = 0.1
# Screens taller than this, in the desktop's own units, get larger text to match.
_USUAL_SCREEN_HEIGHT = 1200
# The board needs this much room at the usual size of text, so a small screen limits the text.
_LEAST_WIDTH, _LEAST_HEIGHT = 850, 480
_ALWAYS_ALLOWED = 1.5
# For a screenshot that is taken with no screen.
_SMALLEST_PICTURE = QSize(1366, 768)


class Appearance:
    """Without a path, nothing is remembered."""

    def __init__(self, window: Frame, path: Path | None) -> None:
        self.application = cast(QApplication, QApplication.instance())
        self._window, self._path = window, path
        self.preferences = Preferences.read(path)
        # Under a style sheet, a widget is styled again each time it is put inside another.
        # So the sheet waits until the window has been put together.
        self._sheet = self._begin_theme()
        # The window is older than the theme, and would hand the desktop's own down.
        for change in (QEvent.Type.ApplicationFontChange, QEvent.Type.ApplicationPaletteChange):
            self.application.sendEvent(window, QEvent(change))

    def actions(self) -> list[Action]:
        return [
            Action("theme", "Switch between dark and light.", self._switch_theme, keys=("Ctrl+T",)),
            Action(
                "larger", "Make the text larger.", lambda: self._grow(1), keys=("Ctrl+=", "Ctrl++")
            ),
            Action("smaller", "Make the text smaller.", lambda: self._grow(-1), keys=("Ctrl+-",)),
            Action(
                "reset-panels", "Put the panels back in their places.", self._window.reset_panels
            ),
        ]

    def restore_window(self) -> None:
        window, saved = self._window, self.preferences
        # Qt refuses a geometry that comes from a screen of quite another size.
        is_like_screen = window.restoreGeometry(saved.geometry)
        if not is_like_screen:
            self._fill_screen()
        window.reset_panels()
        if self._sheet:
            self.application.setStyleSheet(self._sheet)
        if window.restoreState(saved.panels):
            # The first release kept only pixels, which hold for the screen that they came from.
            window.size_panels(
                saved.panel_sizes or ({} if is_like_screen else window.usual_sizes())
            )

    def save(self) -> None:
        if self._path is None:
            return
        self._window.panel_sizes.measure_the_rest()
        self.preferences.panel_sizes = self._window.panel_sizes.wanted
        self._window.turn_to(PageName.BOARD)
        self.preferences.geometry = bytes(self._window.saveGeometry().data())
        self.preferences.panels = bytes(self._window.saveState().data())
        try:
            self.preferences.write(self._path)
        except ExplainedError as error:
            log.warning("The preferences are not saved. %s", error)

    def _fill_screen(self) -> None:
        window = self._window
        screen = window.screen().availableGeometry().size()
        is_unseen = self.application.platformName() == "offscreen"
        window.resize(screen.expandedTo(_SMALLEST_PICTURE) if is_unseen else screen)
        # Only the window manager knows how much of the screen its title bar takes.
        if window.size() == screen:
            window.setWindowState(Qt.WindowState.WindowMaximized)

    def _text_scale(self) -> float:
        screen = self._window.screen().size()
        by_screen = max(1, screen.height() / _USUAL_SCREEN_HEIGHT)
        fitting = min(screen.width() / _LEAST_WIDTH, screen.height() / _LEAST_HEIGHT)
        largest = min(max(fitting, _ALWAYS_ALLOWED), LARGEST_TEXT)
        return min(max(self.preferences.text_scale or by_screen, SMALLEST_TEXT), largest)

    def _begin_theme(self) -> str | None:
        theme = self.preferences.theme if self.preferences.theme in THEMES else "dark"
        return begin_theme(self.application, theme, self._text_scale())

    def _apply(self) -> None:
        if sheet := self._begin_theme():
            self.application.setStyleSheet(sheet)

    def _switch_theme(self) -> None:
        self.preferences.theme = "light" if self.preferences.theme == "dark" else "dark"
        self._apply()

    def _grow(self, steps: int) -> None:
        sizes = self._window.panel_sizes
        sizes.measure_the_rest()
        before = self._text_scale()
        self.preferences.text_scale = before + steps * _TEXT_STEP
        sizes.widen_floating(self._text_scale() / before)
        self._apply()
        sizes.apply()
