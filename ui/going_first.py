"""The GUI thread keeps the right of way from a change until that change is painted."""

from PySide6.QtCore import QObject, QTimer

from assistant.centre.right_of_way import RIGHT_OF_WAY

# Qt lays out a list, then the panels around it, and then paints, each at a turn of its loop.
_TURNS_TO_PAINT = 8


class GoingFirst(QObject):
    def __init__(self, owner: QObject) -> None:
        super().__init__(owner)
        self._turns_left = 0
        self._each_turn = QTimer(self, interval=0)
        self._each_turn.timeout.connect(self._count_turn)

    def begin(self) -> None:
        RIGHT_OF_WAY.take()
        self._turns_left = _TURNS_TO_PAINT
        self._each_turn.start()

    def end(self) -> None:
        self._each_turn.stop()
        RIGHT_OF_WAY.release()

    def _count_turn(self) -> None:
        self._turns_left -= 1
        if not self._turns_left:
            self.end()
