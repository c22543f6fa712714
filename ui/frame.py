"""The window's frame: panels that dock, and pages that take turns beside the lists."""

from collections.abc import Callable
from enum import StrEnum

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QStackedWidget, QToolBar, QWidget

from ui.look.page_area import PageArea
from ui.look.settling import Settling
from ui.look.theme import Tone, colour
from ui.look.widgets import STRETCH, Line, Panel, caption, column, row, stretching
from ui.panel_sizes import PanelSizes
from ui.preferences import PanelSize

_AREA = Qt.DockWidgetArea
_LIST_WIDTH = 340 / 390


class PageName(StrEnum):
    BOARD = "board"
    BUDGET = "budget"
    SET_UP = "set-up"
    AUDIT = "audit"
    POSTING = "posting"
    SEARCH = "search"
    PERIOD = "period"
    SHADOW = "shadow"
    SIGN_IN = "sign-in"
    PAPER = "paper"
    CREW = "crew"
    FEED = "feed"
    HELP = "help"


class Dock(QDockWidget):
    """Can be dragged by its title to another edge or another monitor, but never closed."""

    def __init__(self, title: str, content: QWidget, note: QWidget | None = None) -> None:
        super().__init__(title)
        self.setObjectName(title)
        self.title, self.count = caption(title), Line("", "caption")
        self.setTitleBarWidget(
            Panel(
                row(
                    self.title,
                    stretching(note) if note else STRETCH,
                    self.count,
                    margins=(10, 6),
                ),
                "title",
            )
        )
        features = QDockWidget.DockWidgetFeature
        self.setFeatures(features.DockWidgetMovable | features.DockWidgetFloatable)
        self.setWidget(content)

    def retitle(self, title: str) -> None:
        self.setWindowTitle(title)
        self.title.put(title.upper())

    def paintEvent(self, event: QPaintEvent) -> None:
        """With a title of our own it gets no frame from the desktop, and would have no edge."""
        super().paintEvent(event)
        if self.isFloating():
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), colour(Tone.QUIET))


class Frame(QMainWindow):
    """The reports and cases stay in view on every page."""

    def lay_out(
        self,
        reports: QWidget,
        cases: QWidget,
        units: QWidget,
        posting: QWidget,
        side: QWidget,
        pages: dict[PageName, Callable[[], QWidget]],
    ) -> None:
        """Each of `pages` is made when it is first turned to, so that the board comes up sooner."""
        Settling(self)
        self.page_makers = pages
        self.pages: dict[PageName, QWidget] = {}
        self._areas: dict[PageName, QWidget] = {}
        self.page = PageName.BOARD
        self._stack = QStackedWidget()
        self.setCentralWidget(self._stack)
        self.setCorner(Qt.Corner.BottomLeftCorner, _AREA.LeftDockWidgetArea)
        self.setCorner(Qt.Corner.BottomRightCorner, _AREA.RightDockWidgetArea)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.report_dock, self.case_dock = (
            Dock("Automated reports", reports),
            Dock("Active cases", cases),
        )
        self.unit_dock, self.side_dock = Dock("Units", units, posting), Dock("Advice", side)
        docks: list[QDockWidget] = [
            self.report_dock,
            self.case_dock,
            self.unit_dock,
            self.side_dock,
        ]
        self.panel_sizes = PanelSizes(self, docks)

    def put_above_pages(self, strip: QWidget) -> None:
        """Its room comes from the page alone, so no panel moves when it is hidden."""
        both = column(strip, self.takeCentralWidget(), gap=0)
        both.setStretch(1, 1)
        self.setCentralWidget(Panel(both))

    def add_bar(self, name: str, content: QWidget, area: Qt.ToolBarArea) -> None:
        bar = QToolBar(name, movable=False)
        bar.setObjectName(name)
        content.setSizePolicy(
            content.sizePolicy().Policy.Expanding, content.sizePolicy().Policy.Fixed
        )
        # A bar that is short of room would hide all that it holds.
        content.setMinimumWidth(1)
        bar.addWidget(content)
        self.addToolBar(area, bar)

    def reset_panels(self) -> None:
        for dock, area in (
            (self.report_dock, _AREA.LeftDockWidgetArea),
            (self.case_dock, _AREA.LeftDockWidgetArea),
            (self.unit_dock, _AREA.BottomDockWidgetArea),
            (self.side_dock, _AREA.RightDockWidgetArea),
        ):
            dock.setFloating(False)
            self.addDockWidget(area, dock)
        self.size_panels(self.usual_sizes())

    def usual_sizes(self) -> dict[str, PanelSize]:
        return {
            self.report_dock.objectName(): PanelSize(_LIST_WIDTH, 0.25),
            self.case_dock.objectName(): PanelSize(_LIST_WIDTH, 0.625),
            self.unit_dock.objectName(): PanelSize(1, 0.3),
            self.side_dock.objectName(): PanelSize(1, 0.3),
        }

    def size_panels(self, sizes: dict[str, PanelSize]) -> None:
        self.panel_sizes.wanted = dict(sizes)
        self.panel_sizes.apply()

    def turn_to(self, name: PageName) -> None:
        if name not in self.pages:
            # Made first, so that one that fails leaves the window as it was.
            page = self.pages[name] = self.page_makers[name]()
            self._areas[name] = page if name is PageName.BOARD else PageArea(page)
            self._stack.addWidget(self._areas[name])
        self.page = name
        self._stack.setCurrentWidget(self._areas[name])
        self._show_panels()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.panel_sizes.apply()

    def event(self, event: QEvent) -> bool:
        is_handled = super().event(event)
        # The only mouse work that the window takes for itself is dragging a panel's edge.
        if is_handled and event.type() is QEvent.Type.MouseButtonRelease and event.isAccepted():
            self.panel_sizes.measure()
        return is_handled

    def _show_panels(self) -> None:
        # One that floats could hide the sign-in form, and has nothing to show until then.
        may_float = self.page is not PageName.SIGN_IN
        for dock in (self.unit_dock, self.side_dock):
            dock.setVisible(self.page is PageName.BOARD or (may_float and dock.isFloating()))
        for dock in (self.report_dock, self.case_dock):
            dock.setVisible(may_float or not dock.isFloating())
