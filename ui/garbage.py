"""Garbage is collected on the GUI thread alone.

Left to itself, Python collects on whichever thread is allocating. Freeing a Qt object there takes
one of Qt's locks and then waits for the interpreter, while the GUI thread may hold the interpreter
and want that lock. The console would then be frozen for good.
"""

import gc

from PySide6.QtCore import QObject, QTimer

_LOOK_MILLISECONDS = 250


class Collector(QTimer):
    def __init__(self, owner: QObject) -> None:
        super().__init__(owner)
        gc.disable()
        self.timeout.connect(collect_what_is_due)
        self.start(_LOOK_MILLISECONDS)


def collect_what_is_due() -> None:
    """Go by Python's own thresholds: the young often, and the old seldom."""
    young, *older = (
        count > most for count, most in zip(gc.get_count(), gc.get_threshold(), strict=True)
    )
    if young:
        gc.collect(2 if all(older) else 1 if older[0] else 0)
