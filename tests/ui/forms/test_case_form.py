import threading

import pytest
from msgspec.structs import replace

from assistant.centre.commands.cases import EditCase
from assistant.centre.commands.reports import CloseReport
from assistant.domain.cases import Ending, Priority
from tests.support import OPERATOR, WEST, east, on_the_grid


def colleague_edits(operator, town, **fields):
    call = operator.board.case("1001").call
    edit = EditCase("1001", call, replace(call, **fields))
    operator.meanwhile(lambda: town.do(edit, actor=OPERATOR))


def retype(operator, field, text):
    field.setFocus()
    operator.press("Ctrl+A")
    operator.type(text)


def saved(operator):
    operator.press("Return")
    operator.until(lambda: not operator.console.form.isVisible())
    assert not operator.console.drafts.by_number
    return operator.board.case("1001")


@pytest.fixture
def form(operator, town):
    """Open on case 1001."""
    operator.meanwhile(lambda: town.open("Sick person", notes="Side door"))
    operator.press("J", "E")
    return operator.console.form


@pytest.fixture
def clashing(operator, town, form):
    retype(operator, form.fields.type, "Injury")
    retype(operator, form.fields.note, "Dog in the yard")
    colleague_edits(operator, town, type="Cardiac arrest")
    operator.press("Ctrl+Return")
    return form


def test_a_clash_shows_both_values_and_only_ctrl_enter_replaces_an_emergency(operator, clashing):
    assert "Type now: Cardiac arrest\nYours: Injury" in clashing.problem.text()
    operator.press("Return")
    operator.sees("would replace a high-priority type")
    operator.press("Ctrl+Return")
    operator.until(lambda: operator.board.case("1001").call.type == "Injury")


def test_taking_the_colleagues_value_keeps_the_rest_of_the_typing(operator, clashing):
    operator.press("Ctrl+L")
    case = saved(operator)
    assert case.call.type == "Cardiac arrest"
    assert [note.text for note in case.notes] == ["Side door", "Dog in the yard"]


def test_a_second_change_by_the_colleague_is_shown_too(operator, town, clashing):
    colleague_edits(operator, town, type="Stroke")
    operator.press("Ctrl+Return")
    assert "Type now: Stroke" in clashing.problem.text()


def test_lowering_the_priority_clashes_with_a_colleagues_graver_type(operator, town, form):
    operator.press("Tab")
    operator.type("l")
    colleague_edits(operator, town, type="Cardiac arrest")
    operator.press("Return")
    assert "Yours: Sick person, low priority" in form.problem.text()
    assert operator.board.case("1001").priority is Priority.HIGH


def test_enter_on_the_selected_type_does_not_bring_in_the_last_calls(operator, form):
    operator.press("Escape", "N")
    operator.type("chest")
    operator.press("Escape", "E", "Ctrl+A", "Return")
    assert form.fields.type.currentText() == "Sick person"


def test_edits_of_different_things_are_both_kept(operator, town, form):
    assert [text.text() for _, text in form.fields.earlier_notes.rows] == ["Side door"]
    retype(operator, form.fields.age, "54")
    colleague_edits(operator, town, type="Cardiac arrest")
    call = saved(operator).call
    assert (call.type, call.age) == ("Cardiac arrest", 54)


def test_an_edit_of_a_case_closed_meanwhile_offers_to_reopen_it(operator, town, form):
    retype(operator, form.fields.note, "Called back, worse")
    operator.meanwhile(lambda: town.close("1001", Ending.CANCELLED))
    operator.press("Ctrl+Return")
    assert form.problem.text().startswith("Reopen case 1001")
    assert not operator.board.cases
    assert saved(operator).notes[-1].text == "Called back, worse"


def test_a_call_about_a_report_is_saved_after_a_colleague_closes_the_report(operator, town):
    form = operator.console.form
    operator.meanwhile(town.report)
    operator.press("J", "C")
    retype(operator, form.fields.caller, "555-0142")
    operator.meanwhile(lambda: town.do(CloseReport("R1", "false alarm"), actor=OPERATOR))
    assert form.notice.text().startswith("R1 has been closed")
    assert saved(operator).call.caller == "555-0142"


def test_a_changed_address_loses_its_position_even_in_a_resumed_draft(operator, form):
    retype(operator, form.fields.where.place, "9 Elm St")
    operator.press("Escape", "N", "Escape", "B")
    assert "the position was cleared" in form.fields.where.moved.text()
    assert saved(operator).call.location is None


def test_the_operator_can_say_that_the_position_still_stands(operator, form):
    retype(operator, form.fields.where.place, "1 Main Street")
    operator.press("Ctrl+R")
    assert not form.fields.where.moved.isVisible()
    call = saved(operator).call
    assert (call.place, call.location) == ("1 Main Street", WEST)


@on_the_grid
def test_a_changed_address_is_looked_up_again(operator, form):
    operator.until(lambda: operator.desk.network)
    retype(operator, form.fields.where.place, "main / avenue 4")
    assert "looked up again" in form.fields.where.moved.text()
    assert saved(operator).call.location.km_to(east(4)) < 0.01


@on_the_grid
def test_a_resumed_calls_position_still_follows_its_address(operator, form):
    operator.until(lambda: operator.desk.network)
    operator.press("Escape", "N", "Tab", "Tab")
    operator.type("main / avenue 4")
    operator.press("Escape", "E", "Escape", "B")
    retype(operator, form.fields.where.place, "main / avenue 7")
    assert form.fields.where.position.text() == str(east(7))


def test_a_position_given_first_is_kept_while_its_address_is_typed(operator):
    where = operator.console.form.fields.where
    operator.press("N")
    operator.type("stroke")
    retype(operator, where.position, "44, -101")
    retype(operator, where.place, "The old mill")
    assert saved(operator).call.location == WEST


def test_a_position_without_its_minus_keeps_the_form_and_names_the_likely_one(operator):
    form = operator.console.form
    operator.press("N")
    operator.type("stroke")
    retype(operator, form.fields.where.position, "44.01, 101.02")
    operator.press("Return")
    operator.until(lambda: "44.01000, -101.02000" in form.problem.text())
    assert form.fields.where.position.text() == "44.01, 101.02"


def test_what_is_typed_during_a_slow_save_becomes_an_edit(operator):
    form, slow_disk = operator.console.form, threading.Event()
    operator.press("N")
    operator.type("stroke")
    retype(operator, form.fields.where.place, "9 Elm")
    operator.link.service.run(lambda _: slow_disk.wait(10))
    operator.press("Return")
    retype(operator, form.fields.age, "80")
    slow_disk.set()
    operator.until(lambda: form.heading.text() == "Edit case 1001")
    assert saved(operator).call.age == 80
    assert list(operator.board.cases) == ["1001"]


@pytest.mark.parametrize(
    ("typed", "type"), [("breath", "Difficulty breathing"), ("pain", "pain"), ("Bite", "Bite")]
)
def test_any_word_that_only_one_type_has_stands_for_it(operator, typed, type):
    operator.press("N")
    operator.type(typed)
    operator.press("Tab")
    assert operator.console.drafts.by_number[1].typed.type == type
