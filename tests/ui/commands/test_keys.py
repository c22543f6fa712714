import threading

import pytest

from assistant.centre.commands.calls import JoinCall
from assistant.centre.commands.dispatch import AssignUnit
from assistant.domain.cases import Call, Case, Ending, Priority
from assistant.domain.reports import Report, ReportState
from assistant.domain.units import Status
from tests.support import SLIGHT, east


def test_a_case_is_worked_from_report_to_close_by_key_presses(operator, town):
    operator.meanwhile(town.report)
    assert operator.console.siren.is_sounding
    operator.press("Space")
    operator.until(lambda: not operator.console.siren.is_sounding)
    assert operator.console.advice.report.verdict.text() == "Send now"
    operator.is_offered("Send now: assign M1")
    operator.press("A")
    operator.until(lambda: operator.desk.selected == "1001")
    operator.press("U")
    operator.sees("M1 en route")
    operator.command("m1 arrived")
    operator.is_offered("Transport to General")
    operator.press("A")
    operator.sees("M1 to General, as advised")
    for status in ("at hospital", "returning"):
        operator.press("U")
        operator.sees(f"M1 {status}")
    operator.press("X")
    operator.until(lambda: not operator.board.cases)
    store = town.centre.store
    assert store.record(Case, "1001").ending is Ending.TRANSPORTED
    assert store.record(Report, "R1").needed is True
    assert [e.decision.question for e in store.events() if e.decision] == [
        "report",
        "unit",
        "hospital",
    ]


def test_a_call_is_taken_by_keyboard_and_its_letters_trigger_nothing(operator):
    operator.press("N")
    operator.type("chest")
    operator.press("Tab", "Tab")
    operator.type("12 Oxana Way")
    operator.press("Tab", "Tab")
    operator.type("44.0, -100.9")
    operator.press("Tab")
    operator.type("8m")
    operator.press("Tab")
    operator.type("f")
    operator.press("Return")
    operator.is_offered("Assign M2")
    case = operator.desk.selection
    assert (case.call.type, case.priority, case.call.place) == (
        "Chest pain",
        Priority.HIGH,
        "12 Oxana Way",
    )
    assert (case.call.age, case.call.sex) == (pytest.approx(8 / 12), "female")
    assert operator.console.advice.outlook.hospitalization.text().endswith("%")
    assert operator.console.advice.options.basis.text() == "straight-line times"


def test_an_override_of_a_report_takes_a_reason(operator, town):
    operator.meanwhile(lambda: town.report(SLIGHT))
    operator.press("J")
    operator.is_offered("Wait for a call")
    operator.press("O")
    operator.type("remote road")
    operator.press("Return")
    operator.sees("overriding advice (wait): remote road")
    assert town.centre.store.record(Report, "R1").state is ReportState.SENT


def test_another_unit_rolls_at_once_and_the_reason_is_asked_for_afterwards(operator, town):
    operator.meanwhile(town.open)
    operator.until(lambda: operator.desk.briefing.picks)
    operator.command("assign M2 1001")
    operator.until(lambda: operator.console.line.text() == "reason 1001 ")
    assert operator.board.unit("M2").status is Status.ASSIGNED
    operator.type("lo")
    operator.press("Tab", "Return")
    operator.sees("Reason for the override: local knowledge")


def test_asking_for_the_reason_does_not_wipe_the_next_command(operator, town):
    operator.meanwhile(town.open)
    operator.until(lambda: operator.desk.briefing.picks)
    slow_disk = threading.Event()
    operator.desk.link.service.run(lambda _: slow_disk.wait(10))
    operator.command("assign M2 1001")
    operator.type("/M1 oos")
    slow_disk.set()
    operator.sees("Say why with: reason 1001")
    assert operator.console.line.text() == "M1 oos"


def test_asking_for_a_reports_outcome_does_not_wipe_the_next_command(operator, town):
    operator.meanwhile(town.report)
    slow_disk = threading.Event()
    operator.desk.link.service.run(lambda _: slow_disk.wait(10))
    operator.command("close R1 false alarm")
    operator.type("/M1 oos")
    slow_disk.set()
    operator.sees("Record the outcome with: needed R1")
    assert operator.console.line.text() == "M1 oos"


def test_the_map_zooms_on_the_selected_case_and_not_on_its_advised_unit(operator, town):
    operator.meanwhile(town.open)
    operator.press("Home")
    operator.until(lambda: operator.desk.detail)
    markers = operator.console.map.markers.markers
    assert [each.id for each in markers if each.selected] == ["1001", "M1"]


def test_advice_that_changes_under_the_operators_finger_is_not_accepted(operator, town):
    operator.meanwhile(town.open)
    operator.press("J")
    operator.is_offered("Assign M1")
    operator.meanwhile(lambda: town.do(AssignUnit("M1", town.open())))
    operator.is_offered("Assign M2")
    operator.press("A")
    assert "has just changed" in operator.message
    assert operator.board.case("1001").is_waiting


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("asign M1", "Did you mean assign?"),
        ("M1 arived", "Did you mean arrived?"),
        ("assign M7 1001", "There is no unit 'M7'"),
        ("assign M1 1010", "There is no open case 1010"),
        ("M1 at hospital", "M1 cannot go from free to at hospital"),
        ("budget precision 70", "The reason is missing"),
    ],
)
def test_a_refusal_gives_its_reason(operator, town, line, answer):
    operator.meanwhile(town.open)
    operator.press("J")
    operator.command(line)
    operator.sees(answer)


def test_tab_completes_commands_units_and_statuses(operator):
    operator.press("Slash")
    operator.type("corr")
    operator.press("Tab", "Tab", "Tab")
    operator.type(" out")
    operator.press("Tab")
    assert operator.console.line.text() == "correct M2 out of service "


def test_one_stray_key_does_not_close_live_work(operator, town):
    operator.meanwhile(lambda: town.take("M1", town.open(at=east(1)), Status.ON_SCENE))
    operator.press("J", "X")
    assert operator.console.line.text() == "close 1001 "
    operator.type("refused")
    operator.press("Return", "Return")
    operator.sees("Case 1001 closed: refused")


def test_the_budget_in_force_is_always_on_screen(operator):
    budget = operator.console.header.budget
    before = budget.value.text()
    operator.command("budget chance 40% winter trial")
    operator.until(lambda: "40% LIKELY" in budget.caption.text())
    assert budget.value.text().startswith("send at ≥ 4")
    assert budget.value.text() != before


def test_no_key_is_bound_twice_and_every_action_has_help(operator):
    actions = operator.console.commands.by_name.values()
    keys = [key for action in actions for key in action.keys]
    assert len(keys) == len(set(keys))
    assert all(action.help.endswith((".", "`.")) for action in actions)


def test_acknowledging_an_alarm_does_not_turn_a_half_typed_command_on_its_case(operator, town):
    minor = operator.meanwhile(lambda: town.open("Minor illness"))
    operator.press("J", "Slash")
    operator.type("close cancelled")
    arrest = operator.meanwhile(lambda: town.open("Cardiac arrest"))
    operator.press("F9", "Return")
    operator.sees(f"Case {minor} closed")
    assert list(operator.board.cases) == [arrest]


def test_accepting_before_the_advice_has_arrived_says_so(operator, town):
    operator.meanwhile(lambda: (town.open(), town.open(at=east(9))))
    operator.press("Home")
    operator.is_offered("Assign")
    operator.press("J", "A")
    assert "has not arrived yet" in operator.message
    assert not any(unit.case for unit in operator.board.units.values())


def test_advice_from_before_an_upgrade_is_not_accepted(operator, town):
    case = operator.meanwhile(lambda: town.open("Minor illness"))
    operator.press("Home")
    operator.is_offered("Assign")
    slow_advice = threading.Event()
    operator.link.service.off_the_writer(lambda: slow_advice.wait(10))
    operator.meanwhile(lambda: town.do(JoinCall(Call("Cardiac arrest"), case)))
    operator.press("A")
    slow_advice.set()
    assert "new advice is coming" in operator.message


def test_a_key_that_does_nothing_says_so_and_ctrl_n_takes_a_call_from_any_page(operator):
    operator.press("Ctrl+O")
    assert operator.message == "Ctrl+O does nothing here. F1 shows every key."
    operator.press("F1", "N")
    assert operator.message.startswith("N works on the board")
    operator.press("Ctrl+F", "Ctrl+N")
    operator.type("stroke")
    assert operator.console.form.fields.type.currentText().casefold() == "stroke"
