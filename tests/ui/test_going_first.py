from PySide6.QtCore import QEvent, QObject

from assistant.centre.commands.intake import SubmitMessage
from tests.support import GRAVE, east, report_json
from ui import going_first


class Watch(QObject):
    """Stands in for the right of way, and notes whether it was held at each paint."""

    def __init__(self):
        super().__init__()
        self.is_held, self.at_paints = False, []

    def take(self):
        self.is_held = True

    def release(self):
        self.is_held = False

    def eventFilter(self, _, event):  # noqa: N802
        if event.type() is QEvent.Type.Paint:
            self.at_paints.append(self.is_held)
        return False


def test_advice_stands_aside_until_a_report_is_painted_and_no_longer(operator, monkeypatch):
    watch, reports = Watch(), operator.console.reports
    monkeypatch.setattr(going_first, "RIGHT_OF_WAY", watch)
    operator.qtbot.wait(100)
    reports.viewport().installEventFilter(watch)
    for count in range(1, 9):
        operator.link.send(SubmitMessage(report_json(GRAVE, east(count))))
        operator.until(lambda count=count: len(reports.rows.ids) == count and not watch.is_held)
    assert len(watch.at_paints) >= 8
    assert all(watch.at_paints)
