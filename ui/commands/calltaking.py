"""Typing calls and edits, and coming back to those that were put aside."""

from dataclasses import dataclass

from assistant.errors import RefusedError
from ui.actions import params
from ui.actions.action import Action, Param
from ui.actions.named import case_named, report_named
from ui.commands.following import refuse_if_mirrored
from ui.desk import Desk
from ui.forms.case_form import CaseForm
from ui.forms.drafts import Drafts


@dataclass
class CallTaking:
    desk: Desk
    form: CaseForm
    drafts: Drafts

    def actions(self) -> list[Action]:
        desk, form = self.desk, self.form
        return [
            Action("new", "Take a call.", form.take_call, keys=("N", "Ctrl+N")),
            Action(
                "call",
                "Take a call about a reported crash.",
                lambda id: form.take_call_about(report_named(desk, id)),
                (params.report(desk),),
                ("C",),
            ),
            Action(
                "edit",
                "Change a case's details.",
                lambda id: form.edit(refuse_if_mirrored(desk, case_named(desk, id))),
                (params.case(desk),),
                ("E",),
            ),
            Action(
                "resume",
                "Bring back a call or an edit that was not saved.",
                self.resume,
                (Param("draft", self._numbers, optional=True),),
                ("B", "Ctrl+B"),
            ),
            Action(
                "discard",
                "Throw away a call or an edit that was not saved.",
                lambda number: form.discard(int(number)),
                (Param("draft", self._numbers),),
            ),
            Action(
                "same-position",
                "In the form: the address changed, but the old position still stands.",
                form.keep_position,
                keys=("Ctrl+R",),
            ),
            Action(
                "take-theirs",
                "In the form: where your edit clashes with a colleague's, take theirs.",
                form.take_theirs,
                keys=("Ctrl+L",),
            ),
        ]

    def resume(self, number: str) -> None:
        drafts = self.drafts
        draft = drafts.by_number[int(number)] if number else next(iter(drafts.waiting), None)
        if draft is None or not self.desk.has_board:
            raise RefusedError("No draft is waiting.")
        self.form.resume(draft)

    def _numbers(self) -> list[str]:
        return list(map(str, self.drafts.by_number)) if self.desk.has_board else []
