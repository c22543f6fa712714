"""Where a page is shown: it scrolls on a small screen, and does not sprawl on a large one."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtWidgets import QScrollArea, QWidget

from ui.look.keyed_table import KeyedTable
from ui.look.theme import px
from ui.look.widgets import column

# Any wider, and the eye loses its row on the way across a table.
_WIDEST_PAGE = 1300
_NARROWEST_COLUMN = 120


class PageArea(QScrollArea):
    def __init__(self, page: QWidget) -> None:
        super().__init__(widgetResizable=True)
        self.setObjectName("page")
        self.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(_Holder(page))
        page.show()


class _Holder(QWidget):
    def __init__(self, page: QWidget) -> None:
        super().__init__()
        self.setLayout(column(page))
        self.setMaximumWidth(px(_WIDEST_PAGE))

    def heightForWidth(self, width: int) -> int:
        """Qt would scroll as soon as a plot or a list had less height than it would like."""
        return self.minimumSizeHint().height()

    def changeEvent(self, event: QEvent) -> None:
        self.setMaximumWidth(px(_WIDEST_PAGE))
        super().changeEvent(event)


class PageTable(KeyedTable):
    """Has its page scroll rather than lose a column, or a row when the text grows."""

    _is_fitted = False

    def fit_to_rows(self) -> None:
        self._is_fitted = True
        super().fit_to_rows()

    def minimumSizeHint(self) -> QSize:
        width = sum(px(each or _NARROWEST_COLUMN) for each in self._widths)
        return QSize(width, super().minimumSizeHint().height())

    def updateGeometries(self) -> None:
        if self._is_fitted:
            self.fit_to_rows()
        super().updateGeometries()
