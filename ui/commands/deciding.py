"""Accepting and overriding advice, and dispatching by hand."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from assistant.advice.units import DispatchKind
from assistant.centre.commands.dispatch import DISPATCH_COMMANDS, Shown, Unqueue
from assistant.centre.commands.notes import GiveReason
from assistant.centre.commands.reports import DecideReport, RecordNeed
from assistant.centre.commands.statuses import Transport
from assistant.domain.cases import Case
from assistant.domain.events import Event
from assistant.domain.patients import next_for_hospital
from assistant.domain.recommendation import Recommendation, advise_report
from assistant.domain.refusals import Refusal
from assistant.domain.reports import Report
from assistant.errors import RefusedError
from ui.actions import params
from ui.actions.action import Action, Param
from ui.actions.named import case_named, report_named
from ui.advice.options import option_name
from ui.advice.panel import AdvicePanel
from ui.advice.proposal import sending, shown
from ui.commands.following import say_to_pass_on
from ui.commands.line import follow_up
from ui.desk import Desk
from ui.look.words import in_order

_USUAL_REASONS = ("local knowledge", "crew is closer", "crew needs a break", "caller's account")


@dataclass
class Deciding:
    """`prompt` starts a command for the operator to finish."""

    desk: Desk
    panel: AdvicePanel
    prompt: Callable[[str], None]

    def actions(self) -> list[Action]:
        desk = self.desk
        unit = params.unit(desk)
        case = params.case(desk)
        report = params.report(desk)
        hospital = params.hospital(desk)
        reason = params.text("reason", lambda: _USUAL_REASONS)
        any_reason = params.text("reason", lambda: _USUAL_REASONS, optional=True)
        choice = Param(
            "choice", self._alternatives, optional=True, id_of="unit or hospital", is_name=True
        )
        dispatching = {
            DispatchKind.ASSIGN: "Send a free unit to a case.",
            DispatchKind.QUEUE: "Have a busy unit take a case as soon as it is free.",
            DispatchKind.DIVERT: "Take a unit off a less urgent case and send it to this one.",
        }
        return [
            Action("accept", "Do as the advice on screen says.", self.accept, keys=("A",)),
            Action(
                "override",
                "Choose another unit or hospital, or the opposite for a report.",
                self.override,
                (choice, reason),
                ("O",),
            ),
            Action("send", "Send to a report now.", self.send, (report, any_reason), ("S",)),
            Action(
                "wait",
                "Leave a report to wait for a call.",
                self.wait,
                (report, any_reason),
                ("W",),
            ),
            *(
                Action(how, help, partial(self.dispatch, how), (unit, case, any_reason))
                for how, help in dispatching.items()
            ),
            Action("unqueue", "Take a case out of a unit's queue.", self.unqueue, (case,)),
            Action(
                "transport",
                "Send a unit and its patient to a hospital.",
                self.transport,
                (unit, hospital, any_reason),
            ),
            Action("reason", "Say why the advice was not followed.", self.explain, (case, reason)),
            Action(
                "needed",
                "Record whether a report turned out to need an ambulance.",
                lambda id, answer: desk.send(RecordNeed(id.upper(), answer == "yes")),
                (Param("report"), params.one_of("yes/no", ("yes", "no"))),
            ),
        ]

    def accept(self) -> None:
        selection = self.desk.selection
        if self.desk.is_following and isinstance(selection, Case):
            raise Refusal.DISPATCHED_ELSEWHERE()
        if selection and self.desk.detail is None:
            raise RefusedError("Nothing was sent: the advice has not arrived yet.")
        news = selection.news.values() if isinstance(selection, Case) else ()
        if max(news, default=0) > self.desk.briefing.as_of:
            raise RefusedError("Nothing was sent: the case has changed, and new advice is coming.")
        self.desk.send(self.panel.offer.accepted().command, partial(say_to_pass_on, self.desk))

    def choose(self, name: str) -> None:
        """An option in the list was picked with the mouse."""
        self.prompt(f"override {name} ")

    def override(self, choice: str, reason: str) -> None:
        desk, selection = self.desk, self.desk.selection
        if isinstance(selection, Report):
            self._override_report(selection, choice, reason)
            return
        case = case_named(desk, "")
        if choice in desk.board.units:
            self.dispatch(self._how_for(choice), choice, case.id, reason)
        elif choice and (crew := next_for_hospital(case)):
            self.transport(crew.unit, choice, reason)
        else:
            raise RefusedError("Name the unit or hospital in full, and then the reason. Tab helps.")

    def send(self, id: str, reason: str) -> None:
        report = report_named(self.desk, id)
        if not reason and self._advised(report) is Recommendation.WAIT:
            self.prompt(f"send {report.id} ")
            self.desk.say("The advice is to wait. Add your reason, and press Enter.")
        else:
            command = sending(self.desk, report, reason).command
            self.desk.send(command, partial(say_to_pass_on, self.desk))

    def wait(self, id: str, reason: str) -> None:
        report = report_named(self.desk, id)
        advised = self._advised(report)
        if not reason and advised is Recommendation.SEND:
            self.prompt(f"wait {report.id} ")
            self.desk.say("The advice is to send. Add your reason, and press Enter.")
        else:
            self.desk.send(
                DecideReport(
                    report.id, Recommendation.WAIT, advised, reason, revision=report.revision
                )
            )

    def dispatch(self, how: DispatchKind, unit: str, id: str, reason: str) -> None:
        case = case_named(self.desk, id)
        command = DISPATCH_COMMANDS[how](unit, case.id, self._units_shown(case, unit), reason)
        self.desk.send(command, partial(self._ask_why, case.id))

    def unqueue(self, id: str) -> None:
        self.desk.send(Unqueue(case_named(self.desk, id).id))

    def transport(self, unit: str, hospital: str, reason: str) -> None:
        desk, case = self.desk, self.desk.board.unit(unit).case or ""
        detail = desk.detail if desk.selected == case else None
        on_screen = detail.hospitals if detail and detail.hospitals_for == unit else ()
        desk.send(Transport(unit, hospital, shown(on_screen), reason), partial(self._ask_why, case))

    def explain(self, id: str, reason: str) -> None:
        self.desk.send(GiveReason(case_named(self.desk, id).id, reason))

    def _override_report(self, report: Report, unit: str, reason: str) -> None:
        advised = self._advised(report)
        if unit:
            on_screen = shown(self.desk.detail.units if self.desk.detail else (), unit)
            dispatch = DISPATCH_COMMANDS[self._how_for(unit)](unit, "", on_screen, reason)
            self.desk.send(DecideReport(report.id, Recommendation.SEND, advised, reason, dispatch))
        elif advised is None:
            raise RefusedError("There is no advice to override. Press S to send, or W to wait.")
        else:
            (self.wait if advised is Recommendation.SEND else self.send)(report.id, reason)

    def _ask_why(self, case: str, events: list[Event]) -> None:
        """A missing reason never holds the unit back."""
        if any(e.decision and e.decision.is_override and not e.decision.reason for e in events):
            follow_up(
                self.desk, self.prompt, f"reason {case}", "That overrides the advice. Say why"
            )

    def _advised(self, report: Report) -> Recommendation | None:
        return advise_report(report.crash, report.score, self.desk.board.models).recommendation

    def _units_shown(self, case: Case, chosen: str) -> Shown:
        if self.desk.detail and self.desk.selected == case.id:
            return shown(self.desk.detail.units, chosen)
        pick = self.desk.briefing.picks.get(case.id)
        if pick is None:
            return Shown()
        return Shown(pick.unit, arrival=pick.arrival if pick.unit == chosen else None)

    def _how_for(self, unit: str) -> DispatchKind:
        listed = self.desk.detail.units if self.desk.detail else ()
        return next((option.how for option in listed if option.unit == unit), DispatchKind.ASSIGN)

    def _alternatives(self) -> list[str]:
        detail, board = self.desk.detail, self.desk.board
        listed = (detail.units or detail.hospitals) if detail else ()
        others = board.hospitals if detail and detail.hospitals else in_order(board.units)
        near_misses = (option_name(option) for option in listed if not option.advised)
        return list(dict.fromkeys([*near_misses, *others]))
