import re

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from assistant.centre.queries import ReviewBudget
from models.budget.rules import Budget
from models.crash.kinds import ReportKind
from tests.support import SLIGHT


def sooner_and_extra(preview):
    return tuple(map(int, re.findall(r"(\d+) \(", preview.sentence.text())))


def test_a_supervisor_drags_a_budget_applies_it_with_a_reason_and_reverts_it(operator):
    operator.press("F3")
    view = operator.console.pages["budget"]
    assert view.preview.sends_early.isChecked() == view.preview.sends_early.isVisible()
    operator.until(view.preview.sentence.text)
    assert view.preview.sends_early.isVisible()
    before = sooner_and_extra(view.preview)
    operator.press("PageUp", "Tab", "Tab")
    operator.type("400")
    sooner, extra, cost = map(
        int, re.findall(r"([\d]+) \(", view.preview.sentence.text().replace(",", ""))
    )
    assert (sooner > before[0], extra) == (True, 15)
    assert abs(cost - 400 * extra) < 200
    assert operator.board.settings.budget == Budget()

    operator.press("Tab", "Return")
    operator.until(lambda: "needs a reason" in view.controls.problem.text())
    operator.type("council vote")
    operator.press("Return")
    operator.until(lambda: operator.board.settings.budget == Budget(value=0.1, cost_per_run=400))
    phone = operator.board.models.terms["phone + time"]
    assert f"{phone.threshold:.1%}" in view.preview.threshold.text()

    operator.until(lambda: not view.controls.reason.text())
    operator.type("too costly")
    operator.press("Tab", "Tab", "Space")
    operator.until(lambda: view.controls.slider.value() == 50)
    view.tabs.setCurrentWidget(view.changes)
    operator.until(lambda: view.changes.rows.ids)
    operator.until(lambda: view.changes.rows.index(0, 2).data().endswith("Reason: too costly"))


def test_kinds_and_rules_stand_side_by_side(operator):
    operator.press("F3")
    preview = operator.console.pages["budget"].preview
    table = preview.table.rows
    operator.until(lambda: table.ids)
    assert table.ids == list(ReportKind)
    phone, ecall = ([table.index(row, at).data() for at in range(7)] for row in (0, 1))
    assert int(phone[4].split()[0]) < int(ecall[4].split()[0])
    assert phone[5] == "not feasible"
    assert preview.needed.text().startswith(phone[3])


def test_early_sends_are_switched_off_by_mouse_and_on_again_by_command(operator):
    operator.press("F3")
    view = operator.console.pages["budget"]
    operator.until(view.preview.sentence.text)
    QTest.mouseClick(view.preview.sends_early, Qt.LeftButton, pos=QPoint(8, 8))
    assert "not in force yet" in view.preview.warning.text()
    view.controls.reason.setFocus()
    operator.type("too few are needed")
    operator.press("Return")
    operator.until(lambda: view.preview.table.rows.index(0, 1).data() == "off")
    assert operator.board.settings.budget == Budget(kinds_off=(ReportKind.PHONE,))
    assert "1 kind off" in operator.console.header.budget.value.text()
    operator.press("Escape")
    operator.command("early-sends on phone trial is over")
    operator.until(lambda: operator.board.settings.budget == Budget())


def test_closing_a_report_asks_whether_it_was_needed_and_the_view_follows(operator, town):
    operator.meanwhile(lambda: town.report(SLIGHT))
    operator.command("close R1 nobody called")
    operator.until(lambda: operator.console.line.text() == "needed R1 ")
    operator.press("Escape", "F3")
    view = operator.console.pages["budget"]
    QTest.mouseClick(view.tabs.tabBar(), Qt.LeftButton, pos=view.tabs.tabBar().tabRect(1).center())
    operator.until(lambda: view.practice.unrecorded.selected == "R1")
    QTest.mouseClick(view.practice.not_needed, Qt.LeftButton)
    operator.until(lambda: not view.practice.unrecorded.rows.ids)
    findings = operator.link.ask(ReviewBudget()).result().findings
    assert next(f.seen for f in findings if f.name == "Reports in need").endswith("0 of 1")


def test_a_slash_starts_a_command_from_the_slider_and_is_text_in_a_field(operator):
    operator.press("F3")
    controls = operator.console.pages["budget"].controls
    assert controls.slider.hasFocus()
    operator.command("early-sends off ecall on trial")
    operator.until(lambda: operator.board.settings.budget.kinds_off == (ReportKind.ECALL,))
    controls.reason.setFocus()
    operator.type("vote: 3/2")
    assert controls.reason.text() == "vote: 3/2"


def test_each_kind_can_be_read_on_a_small_screen(operator):
    operator.press("F3")
    preview = operator.console.pages["budget"].preview
    operator.until(preview.sentence.text)
    longest = max(preview.fontMetrics().horizontalAdvance(kind.words) for kind in ReportKind)
    operator.until(lambda: preview.table.columnWidth(0) > longest + 16)
