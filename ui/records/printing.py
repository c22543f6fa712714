"""Putting a page on the screen, on paper, or in a PDF file."""

import re
from base64 import b64decode
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSaveFile, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QImage,
    QImageReader,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextCursor,
    QTextDocument,
)
from PySide6.QtWidgets import QTextBrowser, QWidget

from assistant.errors import StorageError
from ui.look.theme import px

_MARGIN_MILLIMETRES = 15
# The console's fonts are sized in pixels, which are specks on a printer. So a page is laid out
# this many pixels wide, and then enlarged to fit the paper.
_PAGE_WIDTH, _FOOT_HEIGHT, _FONT_SIZE = 720, 24, 12
_ROOM_FOR_A_SECTION = 170
_SCREEN_MARGINS, _WIDEST_PLOT, _PRINTED_PLOT = 150, 1000, 1500
_PIXELS = re.compile(r"(\d+)px")


class PageReader(QTextBrowser):
    """A page on the screen, white as it would be printed."""

    def __init__(self, name: str, margin: int = 24) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName(name)
        self.setObjectName("paper")
        self._margin = margin

    def put(self, html: str, keep_place: bool = False) -> None:
        reached = self.verticalScrollBar().value()
        self.document().setDocumentMargin(px(self._margin))
        # The gaps in a table grow with its text. Only the page's own style is touched.
        style, end, body = html.partition("</style>")
        self.setHtml(_PIXELS.sub(lambda found: f"{px(int(found[1]))}px", style) + end + body)
        if keep_place:
            self.verticalScrollBar().setValue(reached)

    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        """Left to itself, Qt lets a plot overflow the page, and scales it roughly."""
        ratio = self.devicePixelRatio()
        room = round(ratio * min(self.width() - px(_SCREEN_MARGINS), px(_WIDEST_PLOT)))
        image = _image_in(name, room)
        image.setDevicePixelRatio(ratio)
        return image


class _Printout(QTextDocument):
    def __init__(self, html: str, height: float) -> None:
        super().__init__()
        font = self.defaultFont()
        font.setPixelSize(_FONT_SIZE)
        self.setDefaultFont(font)
        self.setHtml(html.replace("</style>", "body { margin: 0; padding: 0; }</style>", 1))
        self.setPageSize(QSizeF(_PAGE_WIDTH, height))
        self._keep_headings_off_the_foot(height)

    def _keep_headings_off_the_foot(self, height: float) -> None:
        block = self.begin()
        while block.isValid():
            if (style := block.blockFormat()).headingLevel():
                top = self.documentLayout().blockBoundingRect(block).top()
                if height - top % height < _ROOM_FOR_A_SECTION:
                    style.setPageBreakPolicy(style.PageBreakFlag.PageBreak_AlwaysBefore)
                    QTextCursor(block).setBlockFormat(style)
                    # Qt lays out only a part again, and would print nothing of some later blocks.
                    self.markContentsDirty(0, self.characterCount())
            block = block.next()

    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        image = _image_in(name, _PRINTED_PLOT)
        image.setDevicePixelRatio(max(1, image.width() / (_PAGE_WIDTH - 2 * self.documentMargin())))
        self.addResource(kind, name, image)
        return image


def write_pdf(html: str, path: Path) -> None:
    file = QSaveFile(str(path))
    if file.open(QIODevice.OpenModeFlag.WriteOnly):
        writer = QPdfWriter(file)
        writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        writer.setPageMargins(QMarginsF(*[_MARGIN_MILLIMETRES] * 4), QPageLayout.Unit.Millimeter)
        put_on(html, writer)
        if file.commit():
            return
    raise StorageError(f"Cannot write {path}: {file.errorString()}.")


def choose_printer(owner: QWidget, then: Callable[[QPagedPaintDevice], None]) -> None:
    """The dialog leaves the board live."""
    from PySide6.QtPrintSupport import QPrintDialog

    dialog = QPrintDialog(owner)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.accepted.connect(lambda: then(dialog.printer()))
    dialog.show()


def put_on(html: str, paper: QPagedPaintDevice) -> None:
    scale = paper.width() / _PAGE_WIDTH
    height = paper.height() / scale - _FOOT_HEIGHT
    document = _Printout(html, height)
    pages = document.pageCount()
    with QPainter(paper) as painter:
        painter.scale(scale, scale)
        painter.setFont(document.defaultFont())
        for page in range(pages):
            if page:
                paper.newPage()
                painter.translate(0, -height)
            document.drawContents(painter, QRectF(0, page * height, _PAGE_WIDTH, height))
            foot = QRectF(0, (page + 1) * height, _PAGE_WIDTH, _FOOT_HEIGHT)
            painter.drawText(foot, Qt.AlignmentFlag.AlignCenter, f"{page + 1} of {pages}")


def _image_in(data_uri: QUrl | str, width: int) -> QImage:
    source = QBuffer()
    source.setData(b64decode(QUrl(data_uri).path().partition(",")[2]))
    reader = QImageReader(source)
    size = reader.size()
    reader.setScaledSize(size * (width / size.width()))
    return reader.read()
