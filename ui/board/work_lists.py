"""The reports and the cases, most urgent first."""

from assistant.domain.alarms import needs_second_look, overdue
from assistant.domain.cases import Case, Priority
from assistant.domain.reports import Report, ReportState
from ui.desk import Desk
from ui.look import words
from ui.look.cards import Card, CardList, quiet
from ui.look.ids import short_id
from ui.look.keyed_table import Cell
from ui.look.places import place_cell
from ui.look.theme import Tone

# An empty list must not look like a quiet night.
_UNKNOWN = "Not shown until you are connected and signed in."


class ReportList(CardList):
    def __init__(self, desk: Desk) -> None:
        super().__init__("Automated reports", self._card, 78)
        self._desk = desk
        self.chosen.connect(desk.select)
        desk.changed.connect(self._refresh)

    def _refresh(self) -> None:
        self.empty = "No crash reports are waiting." if self._desk.has_board else _UNKNOWN
        self.show_rows({report.id: report for report in self._desk.reports}, self._desk.selected)

    def _card(self, report: Report) -> Card:
        crash, now, is_new = report.crash, self._desk.now, report.state is ReportState.NEW
        verdict, tone = words.verdict(report, self._desk.board)
        several = len(report.notifications) > 1 and f"{len(report.notifications)} sources"
        title = " · ".join(part for part in (report.id, several, *_signs(report)) if part)
        if needs_second_look(report, now):
            standing = Cell("second look", Tone.URGENT, bold=True)
        else:
            standing = Cell("to decide", Tone.WARNING) if is_new else quiet("waiting for a call")
        return Card(
            Cell(verdict.upper(), tone, bold=is_new and tone is Tone.URGENT),
            Cell(title, bold=True),
            Cell(words.timer(report.received_at, now)),
            quiet(crash.problem)
            if crash.is_unreadable and crash.problem
            else place_cell(report.place, report.location, report.precision),
            standing,
        )


def _signs(report: Report) -> tuple[str, ...]:
    """Dangers come before the figure, which is the first to go when the row is cut short."""
    crash, score = report.crash, report.score
    if crash.test:
        return ()
    flag = "SOS" if crash.asks_for_help else "Severe injury" if crash.severe_injury else ""
    if score is None or crash.locates_caller:
        chance = ""
    elif score.severe and score.is_severe:
        chance = f"{score.severe.estimate:.0%} severe"
    else:
        chance = f"{score.need.estimate:.0%} need"
    return flag, *crash.hazards, chance


class CaseList(CardList):
    def __init__(self, desk: Desk) -> None:
        super().__init__("Active cases", self._card, 42)
        self._desk = desk
        self.chosen.connect(desk.select)
        desk.changed.connect(self._refresh)

    def _refresh(self) -> None:
        hint = "" if self._desk.is_following else " Press N to take a call."
        self.empty = f"No active cases.{hint}" if self._desk.has_board else _UNKNOWN
        self.show_rows({case.id: case for case in self._desk.cases}, self._desk.selected)

    def _card(self, case: Case) -> Card:
        now = self._desk.now
        is_late = bool(overdue(self._desk.board, case, now))
        standing, tone = words.progress(case)
        pick = self._desk.briefing.picks.get(case.id)
        if case.is_waiting and pick and pick.unit != case.queued_on:
            standing += f" · {pick.unit} advised"
        if same := self._desk.same_as(case):
            standing, tone = (
                f"same as {short_id(same[0])}? · {words.progress(case)[0]}",
                Tone.WARNING,
            )
        if self._desk.is_following and not (case.is_mirrored or same):
            standing, tone = "not in the other system", Tone.URGENT
        timer = words.timer(case.first_called_at, now)
        badge = "MED" if case.priority is Priority.MEDIUM else case.priority.upper()
        return Card(
            Cell(badge, words.PRIORITY_TONES[case.priority], bold=case.is_waiting),
            Cell(f"{short_id(case.id)}  {case.call.type}", bold=True),
            Cell(f"overdue {timer}", Tone.URGENT, bold=True) if is_late else Cell(timer),
            place_cell(case.call.place, case.call.location, case.call.precision),
            Cell(standing, tone),
        )
