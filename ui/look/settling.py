"""A window is painted only once its layouts have come to rest."""

from PySide6.QtCore import QCoreApplication, QEvent, QObject
from PySide6.QtWidgets import QWidget

_DEEPEST_NESTING = 8


class Settling(QObject):
    """Qt passes a change of size up one level at each turn of its loop, and paints in between.

    A panel that has grown would be drawn once with its lines crushed together, and then again.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.UpdateRequest:
            for _ in range(_DEEPEST_NESTING):
                QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        return False
