"""Only what changes is repainted, and the screen is still what a whole repaint would give."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from assistant.centre.commands.alarms import RaiseEmergency
from assistant.domain.places import Precision
from assistant.domain.units import Status
from tests.support import east, on_the_grid


def on_screen(console):
    picture = console.screen().grabWindow(console.winId()).toImage()
    return picture.convertToFormat(QImage.Format.Format_RGB32)


def is_stale(console):
    QApplication.processEvents()
    QApplication.sendPostedEvents()
    patched = on_screen(console)
    console.repaint()
    return patched != on_screen(console)


@on_the_grid
def test_nothing_is_left_behind_by_keys_news_or_the_clock(town, operator):
    console, desk = operator.console, operator.desk
    operator.until(lambda: console.map.roads and console.map.roads.is_sharp)

    def open_cases():
        return [town.open(at=east(n % 11, n % 4), precision=Precision.BLOCK) for n in range(14)]

    def time_passes():
        town.wait(1)
        desk.changed.emit()
        desk.units_moved.emit()

    cases = operator.meanwhile(open_cases)
    for step in (
        lambda: operator.press("Home"),
        lambda: operator.press(*"J" * 11),
        lambda: operator.press("J"),
        lambda: operator.meanwhile(lambda: town.take("M1", cases[9], Status.EN_ROUTE)),
        time_passes,
        lambda: operator.meanwhile(lambda: town.report(at=east(3, 2))),
        lambda: operator.meanwhile(lambda: town.do(RaiseEmergency("M2"))),
        lambda: desk.select_unit("M1"),
    ):
        step()
        operator.until(lambda: desk.detail and desk.briefing.as_of == desk.board.last_event)
        assert not is_stale(console)


def test_a_key_press_redraws_the_views_once(town, operator):
    operator.meanwhile(lambda: [town.open(), town.open()])
    redraws = []
    operator.desk.changed.connect(lambda: redraws.append(operator.desk.selected))
    operator.press("J")
    assert redraws == ["1001"]


class Paints(QObject):
    """For each painting of the advice, how much more height its lines wanted than they had."""

    def __init__(self, content):
        super().__init__(content)
        self.shortfalls = []
        content.installEventFilter(self)

    def eventFilter(self, content, event):  # noqa: N802
        if event.type() is QEvent.Type.Paint:
            wanted = content.layout().totalMinimumHeightForWidth(content.width())
            self.shortfalls.append(wanted - content.height())
        return False


@on_the_grid
def test_advice_is_never_painted_with_its_lines_crushed(town, operator):
    desk, paints = operator.desk, Paints(operator.console.advice.scroll_area.widget())
    operator.meanwhile(lambda: [town.open(precision=Precision.BLOCK) for _ in range(4)])
    for _ in range(4):
        operator.press("J")
        operator.until(lambda: desk.detail)
        QApplication.processEvents()
    assert max(paints.shortfalls) <= 0
