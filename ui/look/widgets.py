"""Small widgets and layouts. Text in them is always plain, so `<b>` shows as typed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence, QPainter, QPaintEvent, QShortcut
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QStyle,
    QStyleOption,
    QTabWidget,
    QWidget,
)

from ui.look.theme import Tone, px

STRETCH = None
Item = QWidget | QLayout | None
W = TypeVar("W", bound=QWidget)


class Text(QLabel):
    """Wraps over lines, and takes no room while it is empty. `style` is from the style sheet."""

    def __init__(self, text: str = "", style: str = "", tone: Tone | None = None) -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setProperty("style", style)
        self.setProperty("tone", str(tone or ""))
        # One long word must not widen the panel.
        self.setMinimumWidth(1)
        if not text:
            self.hide()

    def put(self, text: str, tone: Tone | None = None) -> None:
        self.setText(text)
        self.setVisible(bool(text))
        if tone and str(tone) != self.property("tone"):
            self.setProperty("tone", str(tone))
            self.style().polish(self)
            self.update()


class Line(Text):
    """One line that keeps its place, and ends in an ellipsis where there is no room."""

    def __init__(self, text: str = "", style: str = "", tone: Tone | None = None) -> None:
        super().__init__(text or " ", style, tone)
        self.setWordWrap(False)

    def put(self, text: str, tone: Tone | None = None) -> None:
        super().put(text or " ", tone)

    def minimumSizeHint(self) -> QSize:
        return QSize(1, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.contentsRect()
        if self.fontMetrics().horizontalAdvance(self.text()) <= room.width():
            super().paintEvent(event)
            return
        option, painter = QStyleOption(), QPainter(self)
        option.initFrom(self)
        self.style().drawPrimitive(QStyle.PrimitiveElement.PE_Widget, option, painter, self)
        short = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, room.width()
        )
        painter.drawText(room, self.alignment(), short)


class TextList(QWidget):
    """Lines that each have a tone. It takes no room while there are none."""

    def __init__(self, name: str, style: str = "") -> None:
        super().__init__(accessibleName=name)
        self._style = style
        self._lines: list[Text] = []
        self._column = column(gap=1)
        self.setLayout(self._column)

    def text(self) -> str:
        return "\n".join(line.text() for line in self._lines if line.text())

    def put(self, lines: list[tuple[str, Tone]]) -> None:
        while len(self._lines) < len(lines):
            self._lines.append(Text(style=self._style))
            self._column.addWidget(self._lines[-1])
        for label, line in zip(self._lines, lines, strict=False):
            label.put(*line)
        for spare in self._lines[len(lines) :]:
            spare.put("")
        self.setVisible(bool(lines))


class Panel(QFrame):
    def __init__(self, layout: QLayout | None = None, name: str = "panel") -> None:
        super().__init__()
        self.setObjectName(name)
        if layout:
            self.setLayout(layout)


def named(widget: W, name: str) -> W:
    """Give the widget the name that a screen reader says."""
    widget.setAccessibleName(name)
    return widget


def caption(text: str) -> Line:
    return Line(text.upper(), "caption")


def button(text: str, on_click: Callable[[], object], style: str = "") -> QPushButton:
    made = QPushButton()
    label_button(made, text)
    made.setProperty("style", style)
    made.clicked.connect(lambda: on_click())
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    made.setAutoDefault(True)
    return made


def label_button(target: QPushButton, text: str) -> None:
    target.setText(text.replace("&", "&&"))


def row(*items: Item, gap: int = 8, margins: tuple[int, int] = (0, 0)) -> QBoxLayout:
    return _box(QBoxLayout.Direction.LeftToRight, items, gap, margins)


def column(*items: Item, gap: int = 6, margins: tuple[int, int] = (0, 0)) -> QBoxLayout:
    return _box(QBoxLayout.Direction.TopToBottom, items, gap, margins)


def tabs(name: str, owner: QWidget) -> QTabWidget:
    """Pages that Ctrl+Tab turns from anywhere in their owner."""
    pages = named(QTabWidget(), name)
    turn = QShortcut(QKeySequence("Ctrl+Tab"), owner)
    turn.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    turn.activated.connect(
        lambda: pages.setCurrentIndex((pages.currentIndex() + 1) % pages.count())
    )
    return pages


def scrolling(layout: QLayout) -> QScrollArea:
    content = QWidget()
    content.setLayout(layout)
    area = QScrollArea(widgetResizable=True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


@contextmanager
def laid_out_once(layout: QLayout) -> Iterator[None]:
    """Qt would otherwise wrap all of its text again for each widget in it that is shown."""
    layout.setEnabled(False)
    try:
        yield
    finally:
        layout.setEnabled(True)


def stretching(widget: QWidget) -> QWidget:
    """The widget takes the width that is left, however long its text."""
    widget.setSizePolicy(QSizePolicy.Policy.Ignored, widget.sizePolicy().verticalPolicy())
    return widget


def _box(
    direction: QBoxLayout.Direction, items: tuple[Item, ...], gap: int, margins: tuple[int, int]
) -> QBoxLayout:
    layout = QBoxLayout(direction)
    layout.setSpacing(px(gap))
    layout.setContentsMargins(*(px(margin) for margin in margins * 2))
    for item in items:
        if item is STRETCH:
            layout.addStretch()
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            is_greedy = item.sizePolicy().horizontalPolicy() is QSizePolicy.Policy.Ignored
            layout.addWidget(item, int(is_greedy and direction is QBoxLayout.Direction.LeftToRight))
    return layout
