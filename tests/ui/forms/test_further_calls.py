from datetime import UTC, timedelta

import pytest

from assistant.domain.cases import Ending
from assistant.errors import RefusedError
from tests.support import START, WEST
from ui.forms.pickup import read_pickup


def take_call(operator, type, place):
    operator.press("N")
    operator.type(type)
    operator.press("Tab", "Tab")
    operator.type(place)
    return operator.console.form


def test_a_second_caller_is_flagged_as_they_are_typed_and_one_key_joins_and_parts(operator, town):
    operator.meanwhile(lambda: town.open(at=None, place="16th and Mission"))
    form = take_call(operator, "Fall", "Mission & 16th")
    assert form.hints.similar.text().startswith("Same place as 1001, Injury")
    form.fields.caller_name.setFocus()
    operator.type("Bo")
    operator.press("Ctrl+J")
    operator.until(lambda: not form.isVisible())
    assert list(operator.board.cases) == ["1001"]
    operator.until(lambda: "Joined call 1002: Bo" in operator.console.advice.other_calls.text())
    operator.press("Ctrl+U")
    operator.until(lambda: len(operator.board.cases) == 2)


def test_two_saved_cases_are_flagged_and_joined_on_the_board(operator, town):
    operator.meanwhile(lambda: (town.open(), town.open()))
    operator.press("J", "J")
    rows = operator.console.cases.rows
    assert "same as 1002?" in rows.data(rows.index(0, 0))
    assert "Same as 1001" in operator.console.advice.other_calls.text()
    operator.press("Ctrl+J")
    operator.until(lambda: list(operator.board.cases) == [operator.desk.selected] == ["1001"])


def test_the_form_shows_a_places_warnings_and_recent_cases(operator, town):
    operator.meanwhile(town.open)
    operator.command("warn 1001 Dog for 30 days")
    operator.sees("for 30 days: Dog")
    operator.meanwhile(lambda: town.close("1001", Ending.CANCELLED))
    hints = take_call(operator, "Fall", "1 main street").hints
    assert hints.warnings.text().startswith("Warning: Dog")
    operator.until(lambda: "Injury, cancelled (1001)" in hints.earlier.text())


def test_a_booking_that_is_due_at_once_says_why_before_and_after_it_is_saved(operator):
    form = take_call(operator, "Transfer", "Ward 3")
    form.fields.pickup.setFocus()
    for typed, words in (
        ("11:50", "has passed"),
        ("15:00", "It becomes a case 45 min before."),
        ("12:10", "45 min ahead, so saving makes it a case now."),
    ):
        operator.press("Ctrl+A")
        operator.type(typed)
        assert words in form.hints.pickup.text()
    form.fields.where.place_at(WEST)
    operator.press("Return")
    operator.sees("so soon that a unit is needed now. Case 1001 opened")


def test_a_transfer_is_booked_changed_and_becomes_a_case_by_itself(operator, town):
    form = take_call(operator, "Transfer", "Ward 3")
    form.fields.pickup.setFocus()
    operator.type("15:00")
    operator.press("Return")
    operator.until(lambda: operator.console.bookings.summary.text() == "1 booked, next 15:00")
    operator.until(lambda: not form.isVisible())
    operator.command("booking T1")
    form.fields.pickup.setFocus()
    operator.press("Ctrl+A")
    operator.type("16:00")
    operator.press("Return")
    operator.sees("T1 changed")
    assert not operator.board.cases
    town.wait(230)
    operator.until(lambda: operator.board.cases and operator.desk.alarms)


@pytest.mark.parametrize(
    ("typed", "hours"),
    [("1430", 2.5), ("2:30 pm", 2.5), ("8:00", 20), ("11:00", -1), ("Wed 12:00", 24)],
)
def test_a_pick_up_is_the_next_such_time_unless_it_has_only_just_passed(typed, hours):
    assert read_pickup(typed, START, UTC) == START + timedelta(hours=hours)


@pytest.mark.parametrize("typed", ["25:00", "soon", "2026-02-30 9:00"])
def test_a_pick_up_that_cannot_be_read_is_refused(typed):
    with pytest.raises(RefusedError, match="is not like"):
        read_pickup(typed, START, UTC)


def test_with_nothing_to_join_the_key_says_what_to_type(operator, town):
    operator.meanwhile(town.open)
    operator.press("Home", "Ctrl+J")
    operator.sees("Name the other, as in: join 1042.")
