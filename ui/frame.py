"""The window's frame: panels that dock, and pages that take turns beside the lists."""

from collections.abc import Callable
from enum import StrEnum

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QStackedWidget, QToolBar, QWidget

from ui.look.settling import Settling
from ui.look.theme import px
from ui.look.widgets import STRETCH, Line, Panel, caption, column, row, stretching

_AREA = Qt.DockWidgetArea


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
        self.count = Line("", "caption")
        self.setTitleBarWidget(
            Panel(
                row(
                    caption(title),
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
        width, height = self.width(), self.height()
        widths = [max(px(340), width // 5), max(px(390), width * 2 // 9)]
        self.resizeDocks([self.case_dock, self.side_dock], widths, Qt.Orientation.Horizontal)
        heights = [height * 2 // 8, height * 5 // 8, height * 3 // 10]
        self.resizeDocks(
            [self.report_dock, self.case_dock, self.unit_dock], heights, Qt.Orientation.Vertical
        )

    def turn_to(self, name: PageName) -> None:
        # Made first, so that one that fails leaves the window as it was.
        shown = self.pages.get(name) or self.page_makers[name]()
        self.page = name
        is_board = name is PageName.BOARD
        # A wide page beside the advice, even for a moment, would squeeze the lists for good.
        if not is_board:
            self._show_board_panels(False)
        if name not in self.pages:
            self.pages[name] = shown
            self._stack.addWidget(shown)
        for page in self.pages.values():
            # A hidden page must not hold the window to its own minimum size.
            policy = page.sizePolicy().Policy
            chosen = policy.Expanding if page is shown else policy.Ignored
            page.setSizePolicy(chosen, chosen)
        self._stack.setCurrentWidget(shown)
        if is_board:
            self._show_board_panels(True)

    def _show_board_panels(self, shown: bool) -> None:
        for dock in (self.unit_dock, self.side_dock):
            dock.setVisible(shown or dock.isFloating())
