"""Joining calls, a place's warnings, and booked transfers."""

import re
from dataclasses import dataclass

from assistant.advice.duplicates import maybe_same_as
from assistant.centre.commands.bookings import CancelBooking
from assistant.centre.commands.calls import JoinCases, SeparateCall
from assistant.centre.commands.warnings import USUAL_DAYS, AddWarning, LiftWarning
from assistant.domain.refusals import Refusal
from assistant.errors import RefusedError
from ui.actions import params
from ui.actions.action import Action, Param
from ui.actions.named import case_named
from ui.board.bookings import Bookings
from ui.desk import Desk
from ui.forms.case_form import CaseForm

_FOR_DAYS = re.compile(r"(.*\S)\s+for (\d{1,6}) days?", re.IGNORECASE)


@dataclass
class FurtherCalls:
    desk: Desk
    form: CaseForm
    bookings: Bookings

    def __post_init__(self) -> None:
        self.bookings.list.chosen.connect(self.edit_booking)

    def actions(self) -> list[Action]:
        desk = self.desk
        booking = Param("booking", lambda: desk.board.bookings)
        return [
            Action(
                "join",
                "Join the call being typed, or the selected case, to the case that is flagged.",
                self.join,
                (params.case(desk),),
                ("Ctrl+J",),
            ),
            Action(
                "separate",
                "Give a call that was joined to the selected case its own case again.",
                self.separate,
                (Param("call", self._joined, optional=True),),
                ("Ctrl+U",),
            ),
            Action(
                "warn",
                f"Keep a warning at a case's place for {USUAL_DAYS} days, or end it `for 30 days`.",
                self.warn,
                (params.case(desk), params.text("warning")),
            ),
            Action(
                "lift-warning",
                "End a place's warning before it expires.",
                lambda id: desk.send(LiftWarning(id)),
                (Param("warning", lambda: desk.board.warnings),),
            ),
            Action("bookings", "Show or hide booked transfers.", self.bookings.toggle, keys=("L",)),
            Action("booking", "Change a booked transfer.", self.edit_booking, (booking,)),
            Action(
                "cancel-booking",
                "Cancel a booked transfer.",
                lambda id, why: desk.send(CancelBooking(id, why)),
                (booking, params.text("reason")),
            ),
        ]

    def join(self, other: str) -> None:
        desk = self.desk
        if self.form.isVisible():
            self.form.join(other)
            return
        case = case_named(desk, "")
        if not (other := other or next(iter(maybe_same_as(desk.board, case)), "")):
            raise RefusedError(
                f"No case is flagged as the same as {case.id}. Name the other, as in: join 1042."
            )
        desk.send(JoinCases(case.id, other), self.form.select_joined)

    def separate(self, call: str) -> None:
        if self.form.isVisible():
            raise RefusedError("Save the form, or put it aside, first.")
        case = self.desk.board.case(self._joined()[call]) if call else case_named(self.desk, "")
        if not case.joined:
            raise RefusedError(f"No call is joined to case {case.id}.")
        self.desk.send(SeparateCall(case.id, call or case.joined[-1].case))

    def warn(self, id: str, text: str) -> None:
        timed = _FOR_DAYS.fullmatch(text)
        text, days = (timed[1], int(timed[2])) if timed else (text, USUAL_DAYS)
        self.desk.send(AddWarning(case_named(self.desk, id).id, text, days))

    def edit_booking(self, id: str) -> None:
        if (booking := self.desk.board.bookings.get(id)) is None:
            raise Refusal.NO_BOOKING(id=id)
        self.form.edit_booking(booking)

    def _joined(self) -> dict[str, str]:
        """Each joined call's case."""
        cases = self.desk.board.cases.values()
        return {each.case: case.id for case in cases for each in case.joined}
