import pytest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QLineEdit,
    QPushButton,
    QScrollBar,
    QTableView,
    QWidget,
)

from ui.frame import PageName


def test_every_control_has_a_name_for_a_screen_reader(operator):
    def name_of(widget):
        is_inside_picker = isinstance(widget.parent(), QComboBox)
        text = widget.text() if isinstance(widget, QAbstractButton) else ""
        return (
            widget.accessibleName()
            or text
            or (is_inside_picker and widget.parent().accessibleName())
        )

    for page in operator.console.page_makers:
        operator.console.show_page(page)
    controls = [
        widget
        for widget in operator.console.findChildren(QWidget)
        if isinstance(widget, QLineEdit | QComboBox | QTableView | QAbstractSlider | QPushButton)
        and not isinstance(widget, QScrollBar)
    ]
    assert len(controls) > 60
    assert [widget for widget in controls if not name_of(widget)] == []


def test_one_key_shows_every_shortcut(operator):
    operator.press("F1")
    page = operator.console.pages["help"]
    assert page.isVisible()
    listed = {name for table in page.findChildren(QTableView) for name in table.rows.ids}
    assert listed == set(operator.console.commands.by_name)


def test_the_side_panel_is_titled_for_what_it_holds(operator):
    dock = operator.console.side_dock
    operator.press("N")
    assert (dock.title.text(), dock.windowTitle()) == ("CALL", "Call")
    operator.press("Escape")
    assert (dock.title.text(), dock.windowTitle()) == ("ADVICE", "Advice")


def test_no_page_takes_width_from_the_cases(operator):
    console = operator.console
    console.reset_panels()
    QApplication.processEvents()
    width = console.case_dock.width()
    for page in console.page_makers:
        for shown in (page, PageName.BOARD):
            console.show_page(shown)
            QApplication.processEvents()
            assert console.case_dock.width() == width, page


def test_a_page_that_cannot_be_loaded_leaves_the_board_and_its_keys(operator):
    def missing():
        raise ImportError

    console = operator.console
    console.page_makers[PageName.BUDGET] = missing
    with pytest.raises(ImportError):
        console.trigger("show-budget")
    assert console.page is PageName.BOARD
    assert console.advice.isVisible()
    assert console.units.isVisible()
    operator.press("N")
    assert console.form.isVisible()


def test_a_call_is_typed_into_a_form_that_is_in_a_window_of_its_own(operator):
    console = operator.console
    console.side_dock.setFloating(True)
    console.activateWindow()
    operator.until(lambda: QApplication.activeWindow() is console)
    operator.press("N")
    operator.until(lambda: QApplication.activeWindow() is console.side_dock)
    operator.type("Stroke")
    assert console.form.fields.type.currentText() == "Stroke"
    operator.press("Escape")
    operator.until(lambda: QApplication.activeWindow() is console)
