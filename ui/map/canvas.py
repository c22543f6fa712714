"""A surface in kilometres east and north, which layers paint in turn and the mouse moves."""

from bisect import insort

from PySide6.QtCore import QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QRegion, QTransform, QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget

from ui.look.theme import colour

_NARROWEST_KM, _WIDEST_KM = 0.1, 5000
_ZOOM_A_NOTCH, _NOTCH = 1.35, 120
_ZOOM_A_PIXEL = 1.02
_PANNING = Qt.MouseButton.LeftButton | Qt.MouseButton.MiddleButton


class Layer(QObject):
    """Its painter works in kilometres, until the layer resets the transform."""

    canvas: "Canvas"

    def __init__(self) -> None:
        super().__init__()
        self.depth = 0.0
        self.is_shown = True

    def paint(self, painter: QPainter) -> None:
        raise NotImplementedError

    def set_shown(self, shown: bool) -> None:
        self.is_shown = shown
        self.update()

    def update(self) -> None:
        if self.parent():
            self.canvas.update()


class Canvas(QWidget):
    """Drag to pan; scroll or right-drag to zoom. A kilometre is as long across as it is up."""

    clicked = Signal(QPointF, Qt.MouseButton)
    moved_by_hand = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._layers: list[Layer] = []
        self._held = QRectF(0, 0, 1, 1)
        self._grip: QPointF | None = None
        self._pressed_at = QPointF()
        self._is_dragged = False
        # The part that is being repainted. Layers may skip what lies outside it.
        self.exposed = QRegion()
        # It paints its own background, and a second coat is slow on a large screen.
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    @property
    def pixels_a_km(self) -> float:
        width, height = max(self.width(), 1), max(self.height(), 1)
        km_across = max(self._held.width(), self._held.height() * width / height)
        return width / min(max(km_across, _NARROWEST_KM), _WIDEST_KM)

    @property
    def area(self) -> QRectF:
        """What is in view."""
        area = QRectF(QPointF(), self.size().toSizeF() / self.pixels_a_km)
        area.moveCenter(self._held.center())
        return area

    @property
    def to_pixels(self) -> QTransform:
        scale, area = self.pixels_a_km, self.area
        return QTransform(scale, 0, 0, -scale, -area.left() * scale, area.bottom() * scale)

    def km_at(self, pixel: QPointF) -> QPointF:
        return self.to_pixels.inverted()[0].map(pixel)

    def add(self, layer: Layer, depth: float) -> None:
        """A greater depth is painted later, so on top."""
        layer.setParent(self)
        layer.canvas, layer.depth = self, depth
        insort(self._layers, layer, key=lambda each: each.depth)
        self.update()

    def hold(self, area: QRectF) -> None:
        """Show all of an area, as large as it fits."""
        if area != self._held:
            self._held = area
            self.update()

    def pan(self, km: QPointF) -> None:
        self.hold(self._held.translated(km))

    def magnify(self, factor: float, about: QPointF | None = None) -> None:
        area = self.area
        factor = min(max(factor, area.width() / _WIDEST_KM), area.width() / _NARROWEST_KM)
        still = area.center() if about is None else about
        self.hold(QRectF(still + (area.topLeft() - still) / factor, area.size() / factor))

    def paintEvent(self, event: QPaintEvent) -> None:
        self.exposed = event.region()
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), colour("land"))
            painter.setTransform(self.to_pixels)
            for layer in self._layers:
                if layer.is_shown:
                    painter.save()
                    layer.paint(painter)
                    painter.restore()

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = event.angleDelta().y() / _NOTCH
        self.magnify(_ZOOM_A_NOTCH**notches, self.km_at(event.position()))
        self.moved_by_hand.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip, self._is_dragged = event.position(), False
        self._pressed_at = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is None:
            return
        at = event.position()
        self._is_dragged |= (at - self._grip).manhattanLength() >= QApplication.startDragDistance()
        if not self._is_dragged:
            return
        if event.buttons() & _PANNING:
            self.pan(self.km_at(self._grip) - self.km_at(at))
        elif event.buttons() & Qt.MouseButton.RightButton:
            upwards = self._grip.y() - at.y()
            self.magnify(_ZOOM_A_PIXEL**upwards, self.km_at(self._pressed_at))
        self._grip = at
        self.moved_by_hand.emit()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grip, self._grip = self._grip, None
        if grip is not None and not self._is_dragged:
            self.clicked.emit(grip, event.button())
