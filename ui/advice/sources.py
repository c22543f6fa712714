"""The messages behind a report, and any call that may be about the same crash."""

from PySide6.QtWidgets import QWidget

from assistant.advice.matching import likely_match, metres_apart
from assistant.centre.queries import RawMessages
from assistant.domain.cases import Case
from assistant.domain.reports import Report
from ui.desk import Desk
from ui.look.ids import short_id
from ui.look.theme import Tone
from ui.look.widgets import Text, column


class Sources(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.match = Text(style="notice", tone=Tone.ACTIVE)
        self.several = Text(style="notice", tone=Tone.WARNING)
        self.raw = Text(style="notice", tone=Tone.QUIET)
        self.setLayout(column(self.match, self.several, self.raw, gap=3))
        desk.selection_changed.connect(lambda: self.raw.put(""))

    def put(self, record: Case | Report) -> None:
        offer = ""
        if match := likely_match(self._desk.board, record):
            other = (
                f"Case {short_id(match.case.id)}"
                if isinstance(record, Report)
                else f"Report {match.report.id}"
            )
            offer = f"{other} is {match.metres:.0f} m away. If it is the same crash, press M."
        self.match.put(offer)
        self.several.put(_listing(record) if isinstance(record, Report) else "")
        self.setVisible(bool(offer or self.several.text() or self.raw.text()))

    def toggle_raw(self, report: str) -> None:
        if self.raw.text():
            self.raw.put("")
        else:
            self._desk.ask(RawMessages(report), self._show_raw)

    def _show_raw(self, text: str) -> None:
        self.raw.put(text)
        self.show()


def _listing(report: Report) -> str:
    first, *others = report.notifications
    lines = [f"{len(others) + 1} sources, taken to be one crash. If not: split NUMBER."]
    for number, source in enumerate(report.notifications, 1):
        apart = metres_apart(first, source) if number > 1 else None
        seconds = (source.time - first.time).total_seconds() if source.time and first.time else 0
        parts = (
            source.format,
            source.sender and f"from {source.sender}",
            " and ".join(
                str(each.facts["body"]) for each in source.told_of if "body" in each.facts
            ),
            source.is_request and "asks for help",
            apart is not None and f"{apart:.0f} m from the first",
            seconds and f"{seconds:+.0f} s",
        )
        lines.append(f"{number}. {', '.join(str(part) for part in parts if part)}")
    return "\n".join(lines) if others else ""
