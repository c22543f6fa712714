"""Breaks, shift ends, and going out of service for a reason."""

from datetime import time

from assistant.centre.commands.duty import (
    AcknowledgeShiftEnd,
    EndBreak,
    SetShiftEnd,
    StartBreak,
    TakeOutOfService,
)
from assistant.domain.duty import break_left
from tests.safety.moves import sends


@sends(StartBreak, weight=2)
def start_break(turn):
    return StartBreak(turn.unit(lambda unit: unit.is_available).id, turn.pick((5, 30)))


@sends(EndBreak)
def end_break(turn):
    return EndBreak(turn.unit(lambda unit: break_left(unit, turn.shift.now)).id)


@sends(SetShiftEnd)
def set_shift_end(turn):
    when = turn.pick(({"at": time(12, 40)}, {"minutes": 10}, {"minutes": 0}, {}))
    return SetShiftEnd(turn.unit().id, **when)


@sends(AcknowledgeShiftEnd, weight=0.5)
def acknowledge_shift_end(turn):
    return AcknowledgeShiftEnd(turn.unit(lambda unit: unit.shift_ends).id)


@sends(TakeOutOfService, weight=0.5)
def take_out_of_service(turn):
    return TakeOutOfService(turn.unit().id, "Flat tyre")
