"""A table whose rows have ids, so that live updates keep the selection and the scroll position."""

import html
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    QRect,
    Qt,
    Signal,
)
from PySide6.QtGui import QContextMenuEvent, QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from ui.look.painting import CENTRE, LEFT, draw_text
from ui.look.theme import Tone, colour, font, px

Index = QModelIndex | QPersistentModelIndex

# Rows hold still for this long after the mouse last moved over them.
_STEADY_SECONDS = 2.0
_WIDEST_COLUMN = 160


class Cell(NamedTuple):
    text: str
    tone: Tone = Tone.PLAIN
    bold: bool = False


class KeyedModel(QAbstractTableModel):
    """Holds records by id. They are described only when a row is drawn or read out."""

    def __init__(self, titles: Sequence[str], describe: Callable[[Any], Sequence[Any]]) -> None:
        super().__init__()
        self._titles = titles
        self._describe = describe
        self._records: dict[str, Any] = {}
        self._cells: dict[str, Sequence[Any]] = {}
        self.ids: list[str] = []

    def rowCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self.ids)

    def columnCount(self, parent: Index = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self._titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        is_title = role == Qt.ItemDataRole.DisplayRole and orientation is Qt.Orientation.Horizontal
        return self._titles[section].upper() if is_title else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole and index.isValid():
            return self.cell(index).text
        if role == Qt.ItemDataRole.ToolTipRole and index.isValid() and self.cell(index).text:
            return f"<p>{html.escape(self.cell(index).text)}</p>"
        return None

    def cell(self, index: Index) -> Any:
        return self.cells(self.ids[index.row()])[index.column()]

    def cells(self, id: str) -> Sequence[Any]:
        if id not in self._cells:
            self._cells[id] = self._describe(self._records[id])
        return self._cells[id]

    def described(self) -> dict[str, Sequence[Any]]:
        """The rows that have been drawn or read out since `show`."""
        return self._cells

    def show(self, records: dict[str, Any], keep_order: bool = False) -> None:
        """With `keep_order`, no row moves or goes, and new ones come last."""
        self._cells = {}
        self._records |= records
        wanted = list(dict.fromkeys([*self.ids, *records])) if keep_order else list(records)
        if wanted != self.ids:
            self._remove_all_but(set(wanted))
            self._append(wanted)
            self._reorder(wanted)

    def _remove_all_but(self, kept: set[str]) -> None:
        for row in reversed(range(len(self.ids))):
            if self.ids[row] not in kept:
                self.beginRemoveRows(QModelIndex(), row, row)
                del self._records[self.ids.pop(row)]
                self.endRemoveRows()

    def _append(self, wanted: list[str]) -> None:
        present = set(self.ids)
        if new := [id for id in wanted if id not in present]:
            self.beginInsertRows(QModelIndex(), len(self.ids), len(self.ids) + len(new) - 1)
            self.ids += new
            self.endInsertRows()

    def _reorder(self, wanted: list[str]) -> None:
        if wanted != self.ids:
            self.layoutAboutToBeChanged.emit()
            held = self.persistentIndexList()
            moved = [self.index(wanted.index(self.ids[at.row()]), at.column()) for at in held]
            self.ids = wanted
            self.changePersistentIndexList(held, moved)
            self.layoutChanged.emit()


class KeyedTable(QTableView):
    """`columns` maps titles to widths, where 0 takes the rest. The owner keeps the selection."""

    chosen = Signal(str)
    opened = Signal(str)
    # With the place on the screen.
    menu_wanted = Signal(str, QPoint)

    def __init__(
        self,
        name: str,
        columns: dict[str, int],
        describe: Callable[[Any], Sequence[Any]],
        empty: str = "",
        row_height: int = 24,
    ) -> None:
        super().__init__()
        self.rows = KeyedModel(list(columns), describe)
        self.selected = ""
        self.empty = empty
        self._widths, self._row_height = list(columns.values()), row_height
        self._hovered_at = 0.0
        self._empty_drawn = ""
        self.setModel(self.rows)
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setAutoScroll(False)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.horizontalHeader().setDefaultAlignment(LEFT)
        self.horizontalHeader().setSectionsClickable(False)
        self.horizontalHeader().setVisible(any(columns))
        self.pressed.connect(lambda index: self.chosen.emit(self.rows.ids[index.row()]))
        self.doubleClicked.connect(lambda index: self.opened.emit(self.rows.ids[index.row()]))
        self._size_to_text()

    def show_rows(self, records: dict[str, Any], selected: str = "") -> None:
        bar, height = self.verticalScrollBar(), px(self._row_height)
        top, offset = divmod(bar.value(), height)
        anchor = self.rows.ids[top] if bar.value() and top < len(self.rows.ids) else None
        is_steady = self.underMouse() and time.monotonic() - self._hovered_at < _STEADY_SECONDS
        ids, drawn = list(self.rows.ids), self.rows.described()
        self.rows.show(records, keep_order=is_steady)
        if anchor in self.rows.ids and self.rows.ids.index(anchor) != top:
            self.updateGeometries()
            bar.setValue(self.rows.ids.index(anchor) * height + offset)
        if selected != self.selected and selected in self.rows.ids:
            self.updateGeometries()
            self.scrollTo(self.rows.index(self.rows.ids.index(selected), 0))
        reselected, self.selected = {self.selected} ^ {selected}, selected
        if ids != self.rows.ids or not self.isVisible():
            self.viewport().update()
        elif ids:
            self._redraw_changes(drawn, reselected)
        elif self.empty != self._empty_drawn:
            self.viewport().update()

    def fit_to_rows(self) -> None:
        """For a table inside a page that scrolls as a whole."""
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        header = self.horizontalHeader()
        titles = 0 if header.isHidden() else header.sizeHint().height()
        self.setFixedHeight(titles + len(self.rows.ids) * px(self._row_height))

    def widen_for(self, column: int, texts: Iterable[str]) -> None:
        """Make room for the longest of the texts, in bold."""
        measure = QFontMetrics(font(bold=True)).horizontalAdvance
        longest = max(map(measure, texts), default=0) * 100 // px(100)
        self._widths[column] = max(self._widths[column], min(longest + 16, _WIDEST_COLUMN))
        self._size_to_text()

    def place_of(self, id: str) -> QPoint:
        """Where on the screen a menu for this row belongs."""
        index = self.rows.index(self.rows.ids.index(id) if id in self.rows.ids else 0, 0)
        self.scrollTo(index)
        return self.viewport().mapToGlobal(self.visualRect(index).bottomLeft() + QPoint(px(40), 0))

    def paint_cell(self, painter: QPainter, box: Any, cell: Any) -> None:
        draw_text(painter, box.adjusted(px(8), 0, 0, 0), cell.text, cell.tone, font(bold=cell.bold))

    def paintEvent(self, event: QPaintEvent) -> None:
        """Cell by cell from here, which spares Qt's many calls into the model for each."""
        painter, exposed = QPainter(self.viewport()), event.region()
        # Being opaque lets scrolling move what is drawn. A new style sheet undoes the attribute.
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        painter.fillRect(event.rect(), colour("panel"))
        if not self.rows.ids:
            self._empty_drawn = self.empty
            painter.setPen(colour(Tone.QUIET))
            room = self.viewport().rect().adjusted(px(16), 0, -px(16), 0)
            painter.drawText(room, CENTRE | Qt.TextFlag.TextWordWrap, self.empty)
        for id, column, box in self._boxes_in(event.rect()):
            if exposed.intersects(box):
                painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
                if id == self.selected:
                    painter.fillRect(box, colour("selected"))
                    if column == 0:
                        painter.fillRect(box.x(), box.y(), px(3), box.height(), colour(Tone.ACTIVE))
                painter.fillRect(box.x(), box.bottom(), box.width(), 1, colour("line", 0.5))
                self.paint_cell(painter, box, self.rows.cells(id)[column])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if (index := self.indexAt(event.pos())).isValid():
            self.menu_wanted.emit(self.rows.ids[index.row()], event.globalPos())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hovered_at = time.monotonic()
        super().mouseMoveEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() is QEvent.Type.FontChange:
            self._size_to_text()
        super().changeEvent(event)

    def _redraw_changes(self, drawn: dict[str, Sequence[Any]], reselected: set[str]) -> None:
        viewport = self.viewport()
        for id, column, box in self._boxes_in(viewport.rect()):
            cell = self.rows.cells(id)[column]
            if id in reselected or id not in drawn or drawn[id][column] != cell:
                viewport.update(box)

    def _boxes_in(self, area: QRect) -> Iterator[tuple[str, int, QRect]]:
        """The cells of the rows that an area crosses: each one's id, column and place."""
        if (first := self.rowAt(area.top())) < 0:
            return
        top, height = self.rowViewportPosition(first), self.rowHeight(first)
        columns = [
            (column, self.columnViewportPosition(column), width)
            for column in range(len(self._widths))
            if (width := self.columnWidth(column))
        ]
        tops = range(top, area.bottom() + 1, height)
        for id, y in zip(self.rows.ids[first:], tops, strict=False):
            for column, x, width in columns:
                yield id, column, QRect(x, y, width, height)

    def _size_to_text(self) -> None:
        self.verticalHeader().setDefaultSectionSize(px(self._row_height))
        for column, width in enumerate(self._widths):
            mode = QHeaderView.ResizeMode.Fixed if width else QHeaderView.ResizeMode.Stretch
            self.horizontalHeader().setSectionResizeMode(column, mode)
            if width:
                self.setColumnWidth(column, px(width))
