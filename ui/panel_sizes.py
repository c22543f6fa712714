"""The sizes of the panels, in units that mean the same on any screen and at any size of text."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow

from ui.look.theme import px
from ui.preferences import PanelSize

_SIDES = Qt.DockWidgetArea.LeftDockWidgetArea | Qt.DockWidgetArea.RightDockWidgetArea


class PanelSizes:
    """A panel that is not in `wanted` is left as it is."""

    def __init__(self, window: QMainWindow, docks: list[QDockWidget]) -> None:
        self._window = window
        self._docks = {dock.objectName(): dock for dock in docks}
        self.wanted: dict[str, PanelSize] = {}
        for name, dock in self._docks.items():
            # Its size at one edge says nothing of its size at another.
            dock.dockLocationChanged.connect(lambda _, name=name: self.wanted.pop(name, None))

    def measure(self) -> None:
        """Take the sizes on screen as the ones that are wanted."""
        for name, dock in self._docks.items():
            if dock.isVisible() and not dock.isFloating():
                self.wanted[name] = PanelSize(
                    dock.width() / self._usual_width, dock.height() / self._window.height()
                )

    def measure_the_rest(self) -> None:
        """What is wanted already stands: large text or a small window may have overruled it."""
        known = dict(self.wanted)
        self.measure()
        self.wanted |= known

    def widen_floating(self, factor: float) -> None:
        """They stay on their screen, if they were on it."""
        for dock in self._docks.values():
            if dock.isFloating():
                box, screen = dock.geometry(), dock.screen().availableGeometry()
                last = max(box.right(), screen.right())
                box.setWidth(min(round(box.width() * factor), screen.width()))
                box.moveRight(min(box.right(), last))
                dock.setGeometry(box)

    def apply(self) -> None:
        window = self._window
        sizes = {
            dock: self.wanted[name]
            for name, dock in self._docks.items()
            if name in self.wanted and not dock.isFloating()
        }
        beside = [dock for dock in sizes if window.dockWidgetArea(dock) & _SIDES]
        widths = [max(1, round(sizes[dock].width * self._usual_width)) for dock in beside]
        heights = [max(1, round(size.height * window.height())) for size in sizes.values()]
        window.resizeDocks(beside, widths, Qt.Orientation.Horizontal)
        window.resizeDocks(list(sizes), heights, Qt.Orientation.Vertical)

    @property
    def _usual_width(self) -> float:
        """Enough for the advice's text, as long as that leaves room for the map and the lists."""
        width = self._window.width()
        return min(max(px(390), width * 2 / 9), width / 3)
