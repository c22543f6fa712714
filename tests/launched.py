"""Runs the real command, presses keys once its board is painted, and prints when things happen.

It imports nothing ahead of the console, whose imports are what is measured.
"""

import json
import os
import sys
import time

import ui.cli

seen = {}


def watch():
    from PySide6.QtCore import QTimer

    from ui.board.unit_table import UnitTable

    def paint_cell(table, *arguments):
        UnitTable.paint_cell = paint
        paint(table, *arguments)
        seen.update(painted=time.time(), processor=time.process_time(), modules=list(sys.modules))
        QTimer.singleShot(0, lambda: work(table.window()))

    paint, UnitTable.paint_cell = UnitTable.paint_cell, paint_cell


def work(console):
    from PySide6.QtCore import QEvent, QEventLoop, Qt, QTimer
    from PySide6.QtGui import QKeyEvent
    from PySide6.QtWidgets import QApplication

    def until(condition):
        while not condition():
            QTimer.singleShot(2, (loop := QEventLoop()).quit)
            loop.exec()

    def press(key):
        event = QKeyEvent(QEvent.KeyPress, key, Qt.NoModifier)
        start = time.perf_counter()
        QApplication.sendEvent(console.windowHandle(), event)
        QApplication.processEvents()
        return time.perf_counter() - start

    if os.environ.get("PRESS_KEYS"):
        console.activateWindow()
        until(console.isActiveWindow)
        seen["first key"] = press(Qt.Key_N)
        assert console.form.isVisible()
        until(lambda: console.desk.briefing.as_of and console.map.roads)
        seen["advised"] = time.time()
        seen["budget"] = press(Qt.Key_F3)
    print(json.dumps(seen), flush=True)
    os._exit(0)


if __name__ == "__main__":
    sys.excepthook = lambda *error: (sys.__excepthook__(*error), os._exit(1))
    import_qt = ui.cli._import_qt
    ui.cli._import_qt = lambda: (import_qt(), watch())
    ui.cli.main()
