"""Which open cases may be the same emergency. This only flags: a person joins them."""

from enum import StrEnum
from typing import NamedTuple

from assistant.domain.board import Board
from assistant.domain.cases import Call, Case
from assistant.domain.joined import has_been_left, in_joining_order, objection_to_joining
from assistant.domain.same_place import is_same_place
from models.calls.facts import caller_key

# Two people who see the same thing may stand a block apart.
_SAME_SCENE_KM = 0.15
# A number with fewer digits is an extension, and is only the same as itself.
_LOCAL_DIGITS = 7


class Likeness(StrEnum):
    BOTH = "same place and number"
    PLACE = "same place"
    NUMBER = "same number"


class Similar(NamedTuple):
    case: Case
    likeness: Likeness


def maybe_same_as(board: Board, case: Case) -> list[str]:
    """The ids of the cases that may be the same emergency, the likeliest first."""
    return [
        other.id
        for other, _ in cases_like(board, *_calls_of(case))
        if other.id not in case.apart_from and _is_worth_flagging(case, other)
    ]


def _is_worth_flagging(case: Case, other: Case) -> bool:
    """Ours must be joinable. Another system joins its own, and may have one of them misplaced."""
    if case.is_mirrored and other.is_mirrored:
        return case.id != other.id and not (has_been_left(case) or has_been_left(other))
    return not objection_to_joining(*in_joining_order(case, other))


def cases_like(board: Board, *calls: Call) -> list[Similar]:
    """The open cases at the same place or from the same number, whether or not a crew has left."""
    found = [
        Similar(case, likeness)
        for case in board.cases.values()
        if (likeness := _likeness(calls, _calls_of(case)))
    ]
    return sorted(found, key=lambda each: (list(Likeness).index(each[1]), each.case.opened_at))


def _calls_of(case: Case) -> tuple[Call, ...]:
    return (case.call, *(each.call for each in case.joined)) if case.joined else (case.call,)


def _likeness(ours: tuple[Call, ...], theirs: tuple[Call, ...]) -> Likeness | None:
    by_number = by_place = False
    for one in ours:
        for other in theirs:
            by_number = by_number or _is_same_number(one.caller, other.caller)
            by_place = by_place or is_same_place(one, other, _SAME_SCENE_KM)
    if by_place:
        return Likeness.BOTH if by_number else Likeness.PLACE
    return Likeness.NUMBER if by_number else None


def _is_same_number(one: str, other: str) -> bool:
    """With or without the codes of its country and area."""
    if not (one and other):
        return False
    short, long = sorted((caller_key(one), caller_key(other)), key=len)
    if len(set(short)) == 1:  # Such as 999-9999, typed where a number is required.
        return False
    return long.endswith(short) if len(short) >= _LOCAL_DIGITS else bool(short) and short == long
