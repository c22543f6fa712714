"""Closing cases and reports, and reopening a case."""

from collections.abc import Callable
from dataclasses import dataclass

from assistant.centre.commands.closing import CloseCase, ReopenCase, unit_words
from assistant.centre.commands.following.guard import is_forgotten
from assistant.centre.commands.reports import CloseReport
from assistant.domain.board import Board
from assistant.domain.cases import Case, Ending
from assistant.domain.reports import Report
from assistant.errors import RefusedError
from ui.actions import params
from ui.actions.action import Action, Param
from ui.actions.named import case_named
from ui.commands.following import refuse_if_mirrored
from ui.commands.line import follow_up
from ui.desk import Desk
from ui.look.theme import Tone

_REPORT_ENDINGS = ("nobody called", "false alarm", "duplicate", "test call")
_FREEING = " freeing "


@dataclass
class Closing:
    """`seen` gives the board as it was when the operator began the command."""

    desk: Desk
    prompt: Callable[[str], None]
    seen: Callable[[], Board]

    def actions(self) -> list[Action]:
        desk = self.desk
        return [
            Action(
                "close",
                "Close a case or a report. It asks before freeing any unit.",
                self.close,
                (params.case_or_report(desk), params.text("ending", self._endings, optional=True)),
                ("X",),
            ),
            Action(
                "reopen",
                "Put a closed case back on the board.",
                lambda id, why: desk.send(ReopenCase(id, why), lambda _: desk.select(id)),
                (Param("case"), params.text("reason")),
            ),
        ]

    def close(self, id: str, ending: str) -> None:
        desk = self.desk
        record = desk.board.reports.get(id or desk.selected) or case_named(desk, id)
        if isinstance(record, Case) and not is_forgotten(record, desk.now):
            refuse_if_mirrored(desk, record)
        if not ending and (isinstance(record, Report) or not record.is_finished):
            # One stray key must not end live work.
            self.prompt(f"close {record.id} ")
        elif isinstance(record, Report):
            outcome = (f"needed {record.id}", "Closed. Record the outcome")
            desk.send(
                CloseReport(record.id, ending, record.revision),
                lambda _: follow_up(desk, self.prompt, *outcome),
            )
        else:
            self._close_case(record, ending)

    def _close_case(self, case: Case, typed: str) -> None:
        """Units are freed once the line names them all, as in: `refused freeing M1 M2`."""
        words, _, named = typed.casefold().partition(_FREEING)
        if words and words not in list(Ending):
            raise RefusedError(f"A case ends as one of: {', '.join(Ending)}.")
        version = self.seen().cases.get(case.id, case).version
        units = case.units_engaged
        listed = self._units_in(named)
        agreed = tuple(unit for unit in units if unit in listed)
        # If the case has changed, the centre's refusal is what the operator must read first.
        if agreed == units or version != case.version:
            self.desk.send(CloseCase(case.id, version, Ending(words) if words else None, agreed))
            return
        between = ", " if any(" " in unit for unit in units) else " "
        self.prompt(f"close {case.id} {words}{_FREEING}{between.join(units)}")
        busy = ", ".join(unit_words(case, unit) for unit in units)
        self.desk.say(
            f"Closing case {case.id} frees {busy}. Enter closes it, and Esc leaves it open.",
            Tone.WARNING,
        )

    def _units_in(self, text: str) -> list[str]:
        unit, found = params.unit(self.desk), []
        while text := text.lstrip(", "):
            sign, text = unit.take(text) or ("", text.partition(" ")[2])
            found.append(sign)
        return found

    def _endings(self) -> tuple[str, ...]:
        return _REPORT_ENDINGS if isinstance(self.desk.selection, Report) else tuple(Ending)
