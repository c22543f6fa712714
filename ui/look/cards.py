"""A list of two-line rows: a badge, a title and a figure, over a line of detail."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QRect
from PySide6.QtGui import QPainter

from ui.look.keyed_table import Cell, KeyedTable
from ui.look.painting import RIGHT, draw_badge, draw_text
from ui.look.theme import Tone, font, px


class Card(NamedTuple):
    """A bold badge is drawn solid, for what needs attention now."""

    badge: Cell
    title: Cell
    figure: Cell
    detail: Cell
    standing: Cell = Cell("")

    @property
    def text(self) -> str:
        return ", ".join(cell.text for cell in self if cell.text)


class CardList(KeyedTable):
    def __init__(
        self, name: str, describe: Callable[[Any], Card], badge_width: int, empty: str = ""
    ) -> None:
        super().__init__(name, {"": 0}, lambda record: [describe(record)], empty, row_height=45)
        self._badge_width = badge_width

    def paint_cell(self, painter: QPainter, box: QRect, cell: Card) -> None:
        upper = QRect(box.x() + px(10), box.y() + px(5), box.width() - px(20), px(18))
        lower = upper.translated(0, px(18))
        badge = QRect(upper.x(), upper.y(), px(self._badge_width), px(17))
        draw_badge(painter, badge, cell.badge.text, cell.badge.tone, solid=cell.badge.bold)
        upper.setLeft(badge.right() + px(8))
        for line, left, right, scale in (
            (upper, cell.title, cell.figure, 1.0),
            (lower, cell.detail, cell.standing, 0.92),
        ):
            used = draw_text(painter, line, right.text, right.tone, font(scale, right.bold), RIGHT)
            rest = line.adjusted(0, 0, -used - px(6), 0)
            draw_text(painter, rest, left.text, left.tone, font(scale, left.bold))


def quiet(text: str) -> Cell:
    return Cell(text, Tone.QUIET)
