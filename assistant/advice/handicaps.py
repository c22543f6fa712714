"""What it costs, beyond its arrival, to send a partner or a unit that has a patient on board."""

import numpy as np
from numpy.typing import NDArray

from assistant.advice.situation import Situation
from assistant.domain.board import Board
from assistant.domain.cases import Case
from assistant.domain.eligibility import objection_to_leaving
from assistant.domain.settings import Policy
from assistant.domain.units import Status, Unit
from models.runtime.encoding import Vector

# A patient on board is less urgent and already has a crew, so their minutes count for less.
ON_BOARD_WEIGHT = 0.5
_USUAL_SCENE_MINUTES = 15
_TIE_BREAK = 1e-3


def may_be_diverted(board: Board, unit: Unit) -> bool:
    if not (board.policy.diversion and unit.case):
        return False
    if unit.status is Status.TRANSPORTING and not board.policy.diversion_with_patient:
        return False
    return objection_to_leaving(board, unit) is None


def delay_on_board(situation: Situation, case: Case, arrival: Vector | float) -> Vector | float:
    """A patient on board rides to the new case, and waits for as long as the crew is on scene."""
    estimates = situation.estimates(case)
    return arrival + (estimates.scene.expected if estimates else _USUAL_SCENE_MINUTES)


def as_partner(policy: Policy, case: Case, cost: Vector, has_medics: NDArray[np.bool_]) -> Vector:
    """Each unit's cost if it is a partner's.

    Any partner goes when our own are too far. An ambulance also goes when it is clearly sooner,
    and for the highest priority when it is sooner at all.
    """
    after_own = np.maximum(cost, policy.partner_after_minutes + _TIE_BREAK * cost)
    margin = _TIE_BREAK if case.is_critical else policy.partner_margin_minutes
    return np.where(has_medics, np.minimum(after_own, cost + margin), after_own)
