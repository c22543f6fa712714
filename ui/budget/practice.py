"""Whether the budget held, and the reports whose outcome nobody has recorded yet."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from assistant.centre.commands.reports import RecordNeed
from assistant.centre.queries import ReviewBudget
from assistant.centre.reviews.review import REVIEWED, Review
from assistant.centre.reviews.spending import Finding
from assistant.domain.reports import Report
from ui.desk import Desk
from ui.look import words
from ui.look.cards import quiet
from ui.look.keyed_table import Cell
from ui.look.page_area import PageTable
from ui.look.theme import Tone
from ui.look.widgets import STRETCH, Text, button, caption, column, row


class InPractice(QWidget):
    drift_known = Signal(bool)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.verdict = Text(style="notice")
        columns = {
            "Measure": 215,
            f"Last {REVIEWED.days} days (95% interval)": 0,
            "Expected": 150,
            "": 56,
        }
        self.findings = PageTable("In practice", columns, _finding_cells)
        columns = {"Report": 70, "Received": 120, "Chance": 70, "Decision": 90, "Place": 0}
        empty = "Every finished report has its outcome recorded."
        self.unrecorded = PageTable("Outcomes to record", columns, self._report_cells, empty)
        self.unrecorded.chosen.connect(self._select)
        self._reports: dict[str, Report] = {}
        self.needed = button("Was needed", lambda: self._record(True))
        self.not_needed = button("Not needed", lambda: self._record(False))
        layout = column(
            self.verdict,
            self.findings,
            row(caption("Outcomes to record"), STRETCH, self.needed, self.not_needed, gap=4),
            margins=(0, 8),
        )
        layout.addWidget(self.unrecorded, 1)
        self.setLayout(layout)
        self._select("")

    def reload(self) -> None:
        self._desk.ask(ReviewBudget(), self._show)

    def _show(self, review: Review) -> None:
        warnings = " ".join(finding.warning for finding in review.findings if finding.warning)
        if warnings:
            self.verdict.put(warnings, Tone.URGENT)
        elif review.has_enough_outcomes:
            self.verdict.put("Nothing has drifted beyond chance.", Tone.GOOD)
        else:
            self.verdict.put("Too few outcomes are recorded to judge the budget by.", Tone.PLAIN)
        self.drift_known.emit(bool(warnings))
        self.findings.show_rows({finding.name: finding for finding in review.findings})
        self.findings.fit_to_rows()
        self._reports = {report.id: report for report in review.unrecorded}
        kept = self.unrecorded.selected
        self._select(kept if kept in self._reports else next(iter(self._reports), ""))

    def _select(self, id: str) -> None:
        self.unrecorded.show_rows(self._reports, id)
        for answer in (self.needed, self.not_needed):
            answer.setEnabled(bool(id))

    def _record(self, needed: bool) -> None:
        self._desk.send(RecordNeed(self.unrecorded.selected, needed), lambda _: self.reload())

    def _report_cells(self, report: Report) -> list[Cell]:
        return [
            Cell(report.id, bold=True),
            Cell(words.moment(report.received_at, self._desk.board.zone)),
            Cell(f"{report.score.need.estimate:.0%}" if report.score else "–"),
            Cell(report.state),
            quiet(words.where(report.place, report.crash.location)),
        ]


def _finding_cells(finding: Finding) -> list[Cell]:
    drift = Cell("DRIFT" if finding.warning else "", Tone.URGENT, bold=True)
    return [Cell(finding.name), Cell(finding.seen), quiet(finding.expected), drift]
