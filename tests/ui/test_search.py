import pytest
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QApplication

from assistant.domain.cases import Ending
from ui.frame import PageName


@pytest.fixture
def cases(town):
    closed = town.open(place="410 Elm St", caller="555-0142", notes="<b>Dog</b> in the yard")
    town.close(closed, Ending.CANCELLED)
    return closed, town.open(place="9 Elm St"), town.open("Chest pain", place="2 Oak Ave")


def search(operator, text, *expected):
    operator.press("Ctrl+F")
    view = operator.console.pages[PageName.SEARCH]
    operator.type(text)
    operator.until(lambda: view.table.rows.ids == list(expected))
    return view


def test_a_closed_case_is_found_read_printed_and_reopened(cases, operator):
    closed, still_open, _ = cases
    view = search(operator, "elm", still_open, closed)
    operator.press("Down")
    operator.until(lambda: "<b>Dog</b> in the yard" in view.sheet.toPlainText())
    operator.press("Ctrl+P")
    operator.until(lambda: operator.console.page is PageName.PAPER)
    assert f"Case {closed}" in operator.console.paper.sheet.toPlainText()
    operator.console.paper.findChild(QPrintDialog).reject()
    with operator.qtbot.waitActive(operator.console):
        operator.console.activateWindow()
    operator.until(QApplication.focusWidget)
    search(operator, "0142", closed)
    operator.press("Ctrl+O")
    operator.type("called back")
    operator.press("Return")
    operator.until(lambda: closed in operator.board.cases)


def test_enter_goes_to_an_open_case_on_the_board(cases, operator):
    search(operator, "9 elm", cases[1])
    operator.press("Ctrl+O")
    assert operator.message == f"Case {cases[1]} is still open. Enter shows it on the board."
    operator.press("Return")
    assert (operator.console.page, operator.desk.selected) == (PageName.BOARD, cases[1])


def test_a_date_that_cannot_be_read_is_named(cases, operator):
    view = search(operator, "oak", cases[2])
    operator.press("Tab", "Tab")
    operator.type("2026-13-01")
    operator.until(lambda: "Write From as a date" in view.found.text())
    assert view.table.rows.ids == []
    operator.press("Escape")
    assert operator.console.page is PageName.BOARD
