"""Moving the view to hold some places, calmly, while an operator types."""

from PySide6.QtCore import QEasingCurve, QObject, QPointF, QRectF, QTimer, QVariantAnimation, Signal

from models.runtime.encoding import Vector
from ui.look.theme import px
from ui.map.canvas import Canvas

_CLOSE_ZOOM = 450
_PAUSE_MILLISECONDS, _GLIDE_MILLISECONDS = 350, 250
_MARGIN = 0.12
# A view that holds the places stays as it is, unless it could be this many times closer.
_WORTH_CLOSING_IN = 2.5


class Camera(QObject):
    moved = Signal()

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._canvas, self._wanted = canvas, QRectF()
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._set_off)
        self._glide = QVariantAnimation(self)
        self._glide.setDuration(_GLIDE_MILLISECONDS)
        self._glide.setEasingCurve(QEasingCurve.Type.InOutQuad)
        self._glide.valueChanged.connect(self._step)
        canvas.moved_by_hand.connect(self.stop)

    @property
    def is_still(self) -> bool:
        return not self._pause.isActive() and not self._is_gliding

    def jump_to(self, places: Vector) -> None:
        self.stop()
        self._show(self._view_of(_around(places)))

    def hold(self, places: Vector) -> None:
        """Bring the places into view once they have stopped changing."""
        self._wanted = _around(places)
        self._pause.start()

    def stop(self) -> None:
        self._pause.stop()
        self._glide.stop()

    @property
    def _is_gliding(self) -> bool:
        return self._glide.state() is QVariantAnimation.State.Running

    def _set_off(self) -> None:
        self._glide.stop()
        now, goal = self._canvas.area, self._view_of(self._wanted)
        across, up = now.width() * _MARGIN / 2, now.height() * _MARGIN / 2
        inner = now.adjusted(across, up, -across, -up)
        is_held = all(map(inner.contains, (self._wanted.topLeft(), self._wanted.bottomRight())))
        if not is_held or now.width() > _WORTH_CLOSING_IN * goal.width():
            self._glide.setStartValue(now)
            self._glide.setEndValue(goal)
            self._glide.start()

    def _view_of(self, area: QRectF) -> QRectF:
        width, height = max(self._canvas.width(), 1), max(self._canvas.height(), 1)
        needed = max(area.width() / width, area.height() / height) / (1 - 2 * _MARGIN)
        km_a_pixel = max(needed, 1 / px(_CLOSE_ZOOM))
        view = QRectF(0, 0, width * km_a_pixel, height * km_a_pixel)
        view.moveCenter(area.center())
        return view

    def _step(self, view: QRectF) -> None:
        if self._is_gliding:
            self._show(view)

    def _show(self, view: QRectF) -> None:
        self._canvas.hold(view)
        self.moved.emit()


def _around(places: Vector) -> QRectF:
    return QRectF(QPointF(*places.min(axis=0)), QPointF(*places.max(axis=0)))
