"""Following another dispatch system, and the actions that then belong to it."""

from assistant.centre.commands.following import SetFollowing
from assistant.domain.cases import Case
from assistant.domain.events import Event
from assistant.domain.refusals import Refusal
from assistant.errors import RefusedError
from ui.actions import params
from ui.actions.action import Action, Param
from ui.desk import Desk, cases_opened
from ui.look.theme import Tone

# The centre refuses these too. Saying so at the key spares typing the rest.
_DISPATCHING = {
    *("new", "call", "booking", "override", "assign", "queue", "divert", "unqueue", "transport"),
    *("move", "post", "advance", "status", "correct", "break", "takes", "crew"),
}


def why_withheld(desk: Desk, action: str) -> str:
    """Empty for an action that is on offer."""
    is_withheld = desk.is_following and action in _DISPATCHING
    return str(Refusal.DISPATCHED_ELSEWHERE()) if is_withheld else ""


def refuse_if_mirrored(desk: Desk, case: Case) -> Case:
    if desk.is_mirrored(case):
        raise Refusal.CASE_IS_MIRRORED(case=case.id)
    return case


def say_to_pass_on(desk: Desk, events: list[Event]) -> None:
    """The log says that a report was "sent", which would pass for help on its way."""
    if desk.is_following:
        for id in cases_opened(events):
            desk.say(f"No unit is on its way. Enter case {id} in the other system.", Tone.WARNING)


def following_actions(desk: Desk) -> list[Action]:
    def set_quiet_limit(minutes: str) -> None:
        if not desk.is_following:
            raise RefusedError("This centre follows no other system. First type: following on")
        desk.send(SetFollowing(True, params.number(minutes)))

    return [
        Action(
            "following",
            "On: mirror another system, and dispatch nothing. Off: refuse it, and dispatch here.",
            lambda switch: desk.send(SetFollowing(switch == "on")),
            (params.one_of("switch", ("on", "off")),),
        ),
        Action(
            "quiet-limit",
            "Set how long the other system may say nothing before an alarm sounds.",
            set_quiet_limit,
            (Param("minutes"),),
        ),
    ]
