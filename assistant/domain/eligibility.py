"""Whether a unit may take a case. The rules enforce it, and the advice respects it."""

from assistant.domain.board import Board
from assistant.domain.cases import Case
from assistant.domain.refusals import Refusal
from assistant.domain.units import HEADING_TO_SCENE, Status, Unit
from assistant.errors import RefusedError


def is_only_support(unit: Unit, case: Case) -> bool:
    return not (unit.kind.has_medics or case.care.is_given_by(unit.kind))


def objection_to_crew(unit: Unit, case: Case) -> RefusedError | None:
    if is_only_support(unit, case) and not case.has_medics:
        return Refusal.UNIT_HAS_NO_MEDICS(unit=unit.id, type=case.call.type)
    return None


def objection_to_leaving(board: Board, unit: Unit) -> RefusedError | None:
    """Why the unit cannot be diverted from what it is doing, however urgent the new case."""
    if unit.case is None:
        return Refusal.UNIT_NOT_ON_CASE(unit=unit.id)
    current = board.case(unit.case)
    if unit.kind.is_partner:
        return Refusal.DIVERTING_PARTNER(unit=unit.id)
    if unit.status not in (*HEADING_TO_SCENE, Status.TRANSPORTING):
        return Refusal.DIVERTING_TOO_LATE(unit=unit.id, status=unit.status)
    if current.is_critical:
        return Refusal.DIVERTING_CRITICAL(unit=unit.id)
    if current.last_run_of(unit.id).diversion or current.lost_a_unit:
        return Refusal.DIVERTING_TWICE(unit=unit.id)
    return None


def objection_to_diversion(board: Board, unit: Unit, case: Case) -> RefusedError | None:
    if objection := objection_to_leaving(board, unit):
        return objection
    if board.case(unit.case or "").priority.urgency >= case.priority.urgency:
        return Refusal.DIVERTING_TO_LESS_URGENT(unit=unit.id, case=case.id)
    return None
