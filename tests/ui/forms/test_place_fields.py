import json

import msgspec
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from assistant.centre.commands.statuses import SetStatus
from assistant.domain.places import Precision
from assistant.domain.units import Status
from tests.support import east
from tests.ui.addressed import with_addresses
from ui.forms.draft import Draft

pytestmark = with_addresses


@pytest.fixture
def where(operator):
    """A new call, with the keys in its place."""
    operator.until(lambda: operator.desk.network)
    operator.press("N")
    operator.type("stroke")
    operator.press("Tab", "Tab")
    return operator.console.form.fields.where


def saved(operator):
    operator.press("Return")
    operator.until(lambda: not operator.console.form.isVisible())
    return operator.board.case("1001").call


def listed(operator):
    cases = operator.console.cases
    return cases.rows.cell(cases.rows.index(0, 0)).detail.text


def test_a_sure_address_is_taken_unasked_and_its_flat_moves_out(operator, where):
    operator.type("250 main st apt 3")
    assert where.found.text() == "Found: 250 Main Street"
    call = saved(operator)
    assert (call.place, call.precision) == ("250 Main Street", Precision.ADDRESS)
    assert call.access.casefold() == "apt 3"
    assert call.access in operator.console.advice.place.access.text()


def test_the_map_follows_an_address_that_is_taken_before_it_has_set_off(operator, where):
    view = operator.console.map
    view.point_out("", east(-30))
    operator.type("250 main st")
    operator.press("Tab")
    operator.until(lambda: view.camera.is_still)
    assert view.area.contains(*view.origin.offsets_km(saved(operator).location)[0])


@pytest.mark.parametrize(
    ("typed", "place", "priority"),
    [("250 Main", "250 Main", None), ("Lower Rd", "Lower Rd", None), ("low", "", "low")],
)
def test_an_address_typed_one_tab_early_is_not_a_priority(operator, typed, place, priority):
    fields = operator.console.form.fields
    operator.press("N")
    operator.type("stroke")
    operator.press("Tab")
    operator.type(typed)
    assert (fields.typed.where.place, fields.typed.priority) == (place, priority)


def test_a_flat_moves_out_of_an_address_that_is_not_found(operator, where):
    operator.type("9 Nowhere Close, flat 2")
    call = saved(operator)
    assert (call.place, call.access.casefold()) == ("9 Nowhere Close", "flat 2")


def test_namesakes_are_listed_and_a_hurried_enter_takes_neither(operator, where):
    operator.type("oak school")
    assert [match.name for match in where.candidates.matches] == ["Oak School"] * 2
    assert (where.found.property("tone"), where.position.text()) == ("warning", "")
    operator.press("Return", "Return")
    operator.sees("Case 1001 is saved with no position")
    assert list(operator.board.cases) == ["1001"]
    assert listed(operator) == "No position: oak school"


@pytest.mark.parametrize("key", ["Return", "Tab"])
def test_the_key_that_chooses_does_not_save_and_the_next_enter_does(operator, where, key):
    operator.type("oak school")
    second = where.candidates.matches[1]
    operator.press("Down", "Down", "Down", "Up", "Down", key)
    operator.meanwhile(lambda: None)
    assert not operator.board.cases
    call = saved(operator)
    assert call.place == f"Oak School ({second.context})"
    assert call.location.km_to(second.location) < 0.002


def test_a_click_chooses_and_leaves_the_keys_in_the_field(operator, where):
    operator.type("oak school")
    table, second = where.candidates, where.candidates.matches[1]
    QTest.mouseClick(
        table.viewport(), Qt.LeftButton, pos=table.visualRect(table.rows.index(1, 0)).center()
    )
    assert where.place.hasFocus()
    assert where.position.text() == str(second.location)


def test_typing_on_after_a_choice_says_that_its_position_has_gone(operator, where):
    operator.type("oak school")
    operator.press("Down", "Return", "Ctrl+A")
    operator.type("the quarry")
    assert "the position was cleared" in where.moved.text()
    assert saved(operator).location is None


def test_a_street_is_approximate_until_someone_fixes_it(operator, where):
    operator.type("main street")
    operator.press("Down", "Tab")
    assert where.found.property("tone") == "warning"
    assert saved(operator).is_approximate
    assert listed(operator) == "Approximate: Main Street"
    assert "approximate" in operator.console.advice.place.doubt.text()
    operator.press("E")
    operator.console.map.placed.emit(east(3.2))
    assert saved(operator).precision is Precision.COORDINATES
    assert listed(operator) == "Main Street"
    assert not operator.console.advice.place.doubt.isVisible()


def test_coordinates_are_exact_and_offer_the_nearest_address(operator, where):
    operator.type(str(point := east(2.5, -0.03)))
    operator.press("Down", "Return")
    call = saved(operator)
    assert (call.place, str(call.location)) == ("Near 250 Main Street", str(point))
    assert call.precision is Precision.COORDINATES


def test_adding_a_flat_to_a_saved_address_keeps_its_exact_position(operator, town):
    operator.until(lambda: operator.desk.network)
    door = east(2.52, -0.05)
    operator.meanwhile(lambda: town.open(place="250 Main Street", at=door))
    operator.press("J", "E", "Tab", "Tab", "End")
    operator.type(" apt 3")
    call = saved(operator)
    assert (call.location, call.access.casefold()) == (door, "apt 3")


def test_a_call_with_no_place_says_so_and_e_goes_straight_to_it(operator, where):
    saved(operator)
    assert listed(operator) == operator.console.advice.place.place.text() == "No place yet"
    operator.press("E")
    operator.type("corn exchange")
    assert saved(operator).precision is Precision.LANDMARK


def test_a_draft_keeps_its_choice_and_its_way_in(operator, where):
    operator.type("oak school")
    operator.press("Down", "Tab")
    operator.type("Side gate")
    operator.press("Escape", "N", "Escape", "B")
    call = saved(operator)
    assert (call.precision, call.access) == (Precision.LANDMARK, "Side gate")


def test_an_older_draft_is_read_and_its_guessed_position_is_doubted(operator, town):
    place = {"place": "main", "position": str(east(5)), "given": "", "given_for": None}
    older = {
        "number": 1,
        "author": "operator-1",
        "begun_at": town.clock.now().isoformat(),
        "original": {"type": ""},
        "typed": {"type": "Stroke", "where": place},
    }
    operator.console.form.resume(msgspec.json.decode(json.dumps(older), type=Draft))
    assert "Check it" in operator.console.form.fields.where.found.text()
    assert str(saved(operator).location) == str(east(5))


def test_a_reports_vague_position_is_approximate(operator, town):
    operator.meanwhile(lambda: town.report(at=east(2.5), accuracy_m=900))
    operator.press("J")
    reports = operator.console.reports
    assert reports.rows.cell(reports.rows.index(0, 0)).detail.text.startswith("Approximate")
    assert "approximate" in operator.console.advice.place.doubt.text()


def test_a_broken_down_units_place_is_its_nearest_address(operator, town):
    def break_down():
        town.take("M1", town.open(at=east(2.5, -0.02)), Status.TRANSPORTING)
        town.do(SetStatus("M1", Status.OUT_OF_SERVICE))

    operator.until(lambda: operator.desk.network)
    operator.meanwhile(break_down)
    operator.press("J")
    assert "broken down near 250 Main Street" in operator.console.advice.needs.text()


def test_coordinates_outside_the_region_are_not_called_exact(operator, where):
    operator.type("16, 24")
    assert "Exact" not in where.found.text()


def test_an_address_far_from_a_clicked_position_is_warned_of(operator, where):
    where.place_at(east(9))
    where.place.setFocus()
    operator.type("250 main st")
    assert "not at the position given" in where.found.text()


def test_a_landmark_that_the_map_lacks_is_placed_by_an_address_and_keeps_its_name(operator, where):
    operator.type("Ferry Building")
    assert "Add a comma" in where.found.text()
    assert saved(operator).location is None
    operator.press("E")
    operator.type(", 250 main")
    operator.press("Down", "Return")
    call = saved(operator)
    assert (call.type, call.place, call.access) == ("Stroke", "250 Main Street", "Ferry Building")
    assert call.location
