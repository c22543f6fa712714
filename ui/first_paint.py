"""What waits until the window has first been drawn."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QWidget


class FirstPaint(QObject):
    def __init__(self, window: QWidget, then: Callable[[], object]) -> None:
        super().__init__(window)
        self._then = then
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.Paint:
            watched.removeEventFilter(self)
            # Its children are painted next, in the same turn of the event loop.
            QTimer.singleShot(0, self, self._then)
        return False


def load_for_typing() -> None:
    """What finding an address needs, so that no key press waits for it. Any thread will do."""
    import rapidfuzz  # noqa: F401

    import assistant.geography.kernels  # noqa: F401
