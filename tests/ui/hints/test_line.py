import re
from datetime import timedelta

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from assistant.domain.units import UnitKind
from ui.hints.words import Step
from ui.opening import Request, opened

KEYS = {"Enter": "Return"} | {k: k for k in ("Space", "Tab", "Ctrl+J", "Ctrl+A", "F2", *"ABEN")}


class Newcomer:
    """Knows nothing but what the hint says."""

    def __init__(self, operator, drill):
        self.operator, self.drill, self.hints = operator, drill, operator.console.hints

    def reads(self, step):
        self.operator.until(lambda: self.hints.hint and self.hints.hint.step is step)
        return self.hints.words.text()

    def follows(self, *steps):
        for step in steps:
            for bold, twice in re.findall(r"<b>(.*?)</b>( twice)?", self.reads(step)):
                if bold == "A":
                    self.operator.until(self.operator.console.advice.accept.isEnabled)
                if bold in KEYS:
                    self.operator.press(*[KEYS[bold]] * (2 if twice else 1))
                else:
                    self.operator.type(bold)

    def dawdles(self, minutes):
        shift = self.drill.shift
        end = shift.clock.now() + timedelta(minutes=minutes)
        self.operator.meanwhile(lambda: shift.fast_forward(end))
        self.operator.desk.changed.emit()


@pytest.fixture
def newcomer(seat, monkeypatch):
    # These fingers are quicker than any eye.
    monkeypatch.setattr("ui.advice.proposal._SECONDS_TO_NOTICE", 0)
    with opened(Request(demo=True)) as (link, drill):
        drill.toggle_pause()
        operator = seat(link, drill)
        operator.until(lambda: operator.desk.network)
        yield Newcomer(operator, drill)
        operator.console.close()


def places_of_the_lists(console):
    lists = (console.reports, console.cases, console.units, console.advice)
    return [each.mapTo(console, QPoint()) for each in lists]


def test_the_hints_lead_from_a_hard_crash_to_an_upgrade_and_then_go(newcomer):
    operator, console = newcomer.operator, newcomer.operator.console
    newcomer.follows(Step.CRASH)
    assert f"{operator.desk.selection.score.severe.estimate:.0%}" in newcomer.reads(
        Step.SEND_SEVERE
    )
    places = places_of_the_lists(console)
    newcomer.follows(Step.SEND_SEVERE)
    newcomer.follows(Step.FIRST_CALL, Step.TYPE, Step.PLACE, Step.SAVE, Step.SEND)
    newcomer.reads(Step.SECOND_CALL)
    newcomer.dawdles(minutes=9)
    assert (operator.desk.alarms, len(operator.board.reports)) == ([], 1)
    newcomer.follows(Step.SECOND_CALL, Step.TYPE, Step.SAME_PLACE, Step.JOIN)
    newcomer.follows(Step.UPGRADED)
    # The advice from before the upgrade, a hospital, stands for a moment.
    operator.is_offered("Assign")
    newcomer.follows(Step.SEND_ALS)
    newcomer.reads(Step.DONE)
    case = operator.desk.selection
    assert (case.call.place, case.call.type) == ("1531 Maple St", "Unconscious")
    assert [run.kind for run in case.runs] == [UnitKind.BLS, UnitKind.ALS]

    focus = QApplication.focusWidget()
    newcomer.dawdles(minutes=2)
    operator.until(newcomer.hints.isHidden)
    QApplication.processEvents()
    assert (places_of_the_lists(console), QApplication.focusWidget()) == (places, focus)
    assert newcomer.drill.shift.lull is None


def test_the_hints_pick_up_after_mistakes_and_go_if_hidden_or_ignored(newcomer):
    operator = newcomer.operator
    operator.press("F1")
    newcomer.follows(Step.LEAVE_PAGE, Step.CRASH)
    operator.command("wait R2 trying it out")
    newcomer.follows(Step.FIRST_CALL)
    operator.type("injury")
    operator.press("Escape")
    newcomer.follows(Step.RESUME)
    operator.press("Return")
    newcomer.follows(Step.NO_POSITION)
    operator.type("qqq")
    newcomer.follows(Step.RETYPE, Step.SAVE, Step.ALARM)
    newcomer.reads(Step.SEND)
    operator.press("N")
    newcomer.follows(Step.TYPE, Step.SAME_PLACE)
    operator.press("Return")
    # The form has a hint to join too, until the call is saved.
    operator.until(lambda: operator.console.form.draft is None)
    newcomer.follows(Step.JOIN, Step.UPGRADED)

    operator.press("Ctrl+H")
    assert newcomer.hints.isHidden()
    operator.press("Ctrl+H")
    newcomer.reads(Step.SEND)
    operator.press("Home")
    newcomer.reads(Step.SELECT)
    newcomer.dawdles(minutes=2)
    newcomer.reads(Step.ALARM)
    newcomer.dawdles(minutes=16)
    operator.until(newcomer.hints.isHidden)


def test_a_real_centre_has_no_hints(operator):
    assert operator.console.hints is None
    assert "hints" not in operator.console.commands.by_name
