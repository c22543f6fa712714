"""Lines from arrays, which Qt is given whole: point by point is too slow for a city."""

import struct

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream, QLineF
from PySide6.QtGui import QPainter, QPainterPath, QPen
from shiboken6 import Shiboken

from models.runtime.encoding import Vector
from ui.look.theme import Tone, colour, px
from ui.map.canvas import Layer

# How QDataStream stores a path's element. Its kind is 0 to move there, and 1 to draw to there.
_ELEMENT = np.dtype([("kind", ">i4"), ("at", ">f8", 2)])


def path_through(points: Vector, joins_the_next: Vector) -> QPainterPath:
    path = QPainterPath()
    if len(points):
        elements = np.zeros(len(points), _ELEMENT)
        elements["at"], elements["kind"][1:] = points, joins_the_next[:-1]
        # The count comes first. The start of the last part and the fill rule come last.
        stored = struct.pack(">i", len(points)) + elements.tobytes() + struct.pack(">ii", 0, 0)
        QDataStream(QByteArray(stored)) >> path
    return path


def draw_segments(painter: QPainter, ends: Vector) -> None:
    """A line between each pair of points. Four doubles in a row are what a QLineF is."""
    lines = np.ascontiguousarray(ends, np.float64)
    first = Shiboken.wrapInstance(lines.ctypes.data, QLineF)
    painter.drawLines(first, len(lines))  # type: ignore[call-overload]


class LineLayer(Layer):
    """Lines that keep their width whatever the zoom."""

    def __init__(self, tone: Tone, width: float) -> None:
        super().__init__()
        self._tone, self._width = tone, width
        self.path = QPainterPath()

    def trace(self, points: Vector, joins_the_next: Vector | None = None) -> None:
        joins = np.ones(len(points), bool) if joins_the_next is None else joins_the_next
        old, self.path = self.path, path_through(points, joins)
        margin = px(self._width) + 2
        for path in (old, self.path):
            if path.elementCount():
                box = self.canvas.to_pixels.mapRect(path.boundingRect())
                box = box.adjusted(-margin, -margin, margin, margin) & self.canvas.rect().toRectF()
                self.canvas.update(box.toAlignedRect())

    def paint(self, painter: QPainter) -> None:
        # A cosmetic pen counts in the screen's own pixels, whatever the desktop's scale.
        pen = QPen(colour(self._tone), px(self._width) * painter.device().devicePixelRatio())
        pen.setCosmetic(True)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.strokePath(self.path, pen)
