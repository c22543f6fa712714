import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from assistant.centre.commands.setup import PutUnit
from assistant.centre.commands.statuses import SetStatus
from assistant.domain.units import Status
from tests.support import east, on_the_grid
from ui.frame import PageName

pytestmark = on_the_grid


def posting_page(operator):
    operator.until(lambda: operator.desk.network)
    operator.press("F6")
    return operator.console.pages[PageName.POSTING]


def work_a_day(town):
    town.do(PutUnit("M2", "West"))
    for _ in range(30):
        case = town.open(at=east(9))
        town.take("M1", case, Status.ON_SCENE)
        town.wait(10)
        town.do(SetStatus("M1", Status.FREE))
        town.close(case)
        town.wait(40)


def test_a_supervisor_plays_their_history_and_picks_a_point(town, operator):
    operator.meanwhile(lambda: work_a_day(town))
    page = posting_page(operator)
    operator.press("P")
    operator.qtbot.waitUntil(lambda: not page.is_playing, timeout=90_000)
    assert (page.curve.empty, page.table.isVisible(), page.use.isVisible()) == ("", True, True)
    assert "20 calls" in page.basis.text()
    assert "too little history" in page.warning.text()
    operator.press(*["Up"] * 6, "Return")
    operator.until(lambda: not operator.board.policy.posting)
    operator.press("Down", "Return")
    operator.until(lambda: operator.board.policy.posting)
    assert operator.board.policy.post_gain_seconds == 16
    assert "sooner" in page.summary.text()
    curve = page.curve
    labels = [each.toPlainText() for each in curve.items() if isinstance(each, pg.TextItem)]
    assert "Off" in labels
    assert any("4 s, 2 s" in each for each in labels)
    off = curve.mapFromScene(curve.getViewBox().mapViewToScene(QPointF(0, 0)))
    QTest.mouseClick(curve.viewport(), Qt.LeftButton, pos=off)
    operator.until(lambda: page.table.selected == "Off")


def test_it_can_be_stopped_and_closing_the_console_stops_it(town, operator):
    operator.meanwhile(lambda: work_a_day(town))
    page = posting_page(operator)
    assert "No calls have been played" in page.curve.empty
    assert (page.table.isHidden(), page.use.isHidden()) == (True, True)
    operator.press("P")
    assert "Playing" in page.curve.empty
    operator.press("P")
    assert "No calls have been played" in page.curve.empty
    assert (page.is_playing, page.progress.text()) == (False, "Stopped.")
    operator.press("P")
    operator.until(lambda: page.running and page.running.process.pid)
    process = page.running.process
    operator.console.close()
    operator.until(lambda: process.exitcode)


def test_a_new_centre_is_told_that_it_has_no_history_yet(operator):
    page = posting_page(operator)
    operator.press("P", "Return")
    operator.until(lambda: "there are 0" in page.warning.text())
    assert not page.is_playing


def test_the_setting_in_force_says_what_its_seconds_are(operator):
    page = posting_page(operator)
    operator.until(lambda: "must bring the mean call 2 s nearer" in page.in_force.text())
