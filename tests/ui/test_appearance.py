import shutil
from contextlib import closing
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton, QScrollArea, QTableView

from assistant.centre.service import Service
from assistant.link.local import LocalLink
from assistant.pages.page import Page
from tests.support import SUPERVISOR
from ui.frame import PageName
from ui.look.theme import Tone, begin_theme, colour, px, theme_name
from ui.preferences import Preferences

SMALL, FOUR_K = (1366, 768), (3840, 2160)


def forget_the_look():
    """As in a new process."""
    begin_theme(application := QApplication.instance(), "dark")
    application.setStyleSheet("")


@pytest.fixture(autouse=True)
def usual_look_afterwards(qapp):
    yield
    forget_the_look()


@pytest.fixture
def saved(tmp_path):
    return tmp_path / "console.json"


@pytest.fixture
def start(seat, town, saved):
    with closing(LocalLink(Service(town.centre), SUPERVISOR)) as link:

        def start(size, text_scale=None):
            preferences = Preferences.read(saved)
            preferences.text_scale = text_scale
            preferences.write(saved)
            forget_the_look()
            operator = seat(link, preferences=saved)
            operator.console.resize(*size)
            settle()
            return operator

        yield start


def settle():
    """A change of size reaches the window's own layout one parent at a time."""
    for _ in range(8):
        QApplication.processEvents()


def widths(console):
    settle()
    return pytest.approx([console.case_dock.width(), console.side_dock.width()], abs=3)


def widen_the_lists(console, by):
    edge = console.case_dock.geometry().topRight() + QPoint(2, 50)
    QTest.mousePress(console, Qt.LeftButton, pos=edge)
    QTest.mouseMove(console, edge + QPoint(by, 0))
    settle()
    QTest.mouseRelease(console, Qt.LeftButton, pos=edge + QPoint(by, 0))


def test_theme_text_size_and_panels_are_remembered(seat, town, tmp_path):
    with closing(LocalLink(Service(town.centre), SUPERVISOR)) as link:
        first = seat(link, preferences=tmp_path / "console.json")
        before = first.console.cases.rowHeight(0) or first.console.units.rowHeight(0)
        first.press("Ctrl+T", "Ctrl+Equal", "Ctrl+Equal")
        first.console.addDockWidget(Qt.TopDockWidgetArea, first.console.unit_dock)
        first.console.close()
        second = seat(link, preferences=tmp_path / "console.json").console
        assert theme_name() == "light"
        assert second.units.rowHeight(0) > before
        assert second.dockWidgetArea(second.unit_dock) is Qt.TopDockWidgetArea
        second.close()


def test_panels_keep_their_proportions_from_a_small_screen_to_4k_and_back(start):
    small = start(SMALL).console
    widen_the_lists(small, 50)
    assert widths(small) == [390, 390]
    small.close()
    large = start(FOUR_K, 1.5).console
    assert widths(large) == [853, 853]
    assert large.unit_dock.height() == pytest.approx(0.3 * 2160, abs=5)
    large.close()
    assert widths(start(SMALL).console) == [390, 390]


def test_dragged_panels_follow_the_window_and_the_text_even_while_out_of_sight(start):
    operator = start(SMALL)
    widen_the_lists(console := operator.console, 50)
    operator.press("F1")
    console.resize(1750, 1000)
    operator.press("Ctrl+Equal", "Ctrl+Equal")
    settle()
    operator.press("F2")
    assert widths(console) == [480, 480]
    operator.press("Ctrl+Minus", "Ctrl+Minus")
    assert widths(console) == [390, 390]


def test_panels_that_the_first_release_saved_on_a_small_screen_have_room_at_4k(start, saved):
    shutil.copy(Path(__file__).with_name("first_release_1366.json"), saved)
    assert widths(start(FOUR_K, 1.5).console) == [744, 853]


@pytest.mark.parametrize("text_scale", [1, 1.2, 2.4])
def test_every_page_leaves_the_command_line_on_a_small_screen(start, text_scale):
    console = start(SMALL, text_scale).console
    for page in console.page_makers:
        console.show_page(page)
        settle()
        assert console.size().toTuple() == SMALL, page
        assert console.minimumSizeHint().height() <= 700, page
        assert console.line.visibleRegion().boundingRect().width() >= px(200), page


@pytest.mark.parametrize(("text_scale", "room"), [(1.2, 110), (1.6, 75)])
def test_large_text_on_a_small_screen_still_says_where_a_unit_is(start, text_scale, room):
    operator = start(SMALL, text_scale)
    units = operator.console.units
    operator.until(lambda: units.columnWidth(units.rows.columnCount() - 1) > px(room))
    assert units.horizontalHeader().length() <= units.width()


@pytest.mark.parametrize(("text_scale", "steps"), [(1, 6), (1.6, 0)])
def test_the_call_form_is_whole_at_the_largest_text(start, text_scale, steps):
    operator = start(SMALL, text_scale)
    operator.press("N", *["Ctrl+Equal"] * steps)
    settle()
    form = operator.console.form
    fields = form.findChild(QScrollArea)
    assert fields.widget().width() <= fields.viewport().width()
    for each in (form.fields.sex, *form.findChildren(QPushButton)):
        assert not each.isVisible() or each.width() >= each.sizeHint().width()


def test_a_crews_code_can_be_scanned_at_the_largest_text(start):
    operator = start(SMALL, 1.6)
    operator.link.listen = lambda: "https://hub.example.org"
    operator.command("crew M1")
    operator.until((code := operator.console.crew.code).isVisible)
    settle()
    assert code.visibleRegion().boundingRect().height() >= code.pixmap().height() > 200


def test_a_width_that_large_text_forced_is_not_remembered(start):
    operator = start(SMALL, 1.6)
    operator.console.side_dock.setMinimumWidth(570)
    settle()
    operator.console.close()
    assert widths(start(SMALL).console) == [340, 390]


def test_a_floating_panel_has_an_edge_and_follows_the_text(start):
    operator = start(SMALL)
    (panel := operator.console.side_dock).setFloating(True)
    panel.setGeometry(20, 20, 400, 500)
    settle()
    picture = panel.grab().toImage()
    for corner in ((0, 0), (399, 499)):
        assert picture.pixelColor(*corner) == colour(Tone.QUIET)
    for action, width in (("larger", 440), ("smaller", 400)):
        operator.console.trigger(action)
        settle()
        assert panel.width() == width


def test_floating_panels_keep_off_the_sign_in_form(start):
    console = start(SMALL).console
    panels = (console.side_dock, console.case_dock)
    for panel in panels:
        panel.setFloating(True)
    console.turn_to(PageName.SIGN_IN)
    assert not any(panel.isVisible() for panel in panels)
    console.turn_to(PageName.HELP)
    assert all(panel.isVisible() and panel.isFloating() for panel in panels)


def test_the_gaps_on_paper_grow_with_the_text_and_what_was_typed_stays(start):
    paper = start(FOUR_K, 1.5).console.paper
    page = Page("Notes")
    page.table(["Note"], [["a 10px cut"]])
    paper.put(page.html())
    cell = paper.sheet.document().find("a 10px cut")
    style = cell.currentTable().cellAt(cell).format().toTableCellFormat()
    assert style.rightPadding() == px(18) > 18


def test_a_page_that_is_open_grows_with_the_text(start):
    operator = start(SMALL)
    operator.press("F5")
    day = operator.console.pages[PageName.AUDIT].first_day
    operator.press("F1", *["Ctrl+Equal"] * 3)
    settle()
    tables = operator.console.pages[PageName.HELP].findChildren(QTableView)
    assert {table.viewport().height() / len(table.rows.ids) for table in tables} == {px(22)}
    operator.press("F5")
    settle()
    assert day.width() == pytest.approx(px(110), abs=3)


def test_at_the_usual_size_of_text_no_page_has_to_scroll(start):
    operator = start(SMALL)
    console = operator.console
    operator.press("F3")
    operator.until(lambda: console.pages[PageName.BUDGET].preview.table.rows.ids)
    for page in console.page_makers:
        console.show_page(page)
        settle()
        shown = console.pages[console.page]
        assert shown.visibleRegion().boundingRect() == shown.rect(), page
