"""Pressing Space, and a crew's emergency button."""

from assistant.centre.commands.alarms import (
    AcknowledgeCase,
    AcknowledgeEmergency,
    ClearEmergency,
    RaiseEmergency,
    acknowledgement,
)
from assistant.centre.commands.reports import AcknowledgeReport
from assistant.domain.alarms import sounding
from assistant.domain.cases import Case
from assistant.domain.reports import Report
from tests.safety.moves import sends


def _space(turn, kind):
    alarms = [each for each in sounding(turn.seen, turn.shift.now) if isinstance(each.record, kind)]
    return acknowledgement(turn.pick(alarms), turn.seen)


@sends(AcknowledgeCase, weight=14)
def acknowledge_case(turn):
    return _space(turn, Case)


@sends(AcknowledgeReport, weight=4)
def acknowledge_report(turn):
    return _space(turn, Report)


@sends(AcknowledgeEmergency, weight=2)
def acknowledge_emergency(turn):
    return AcknowledgeEmergency(turn.unit(lambda unit: unit.emergency).id)


@sends(RaiseEmergency, weight=0.7)
def raise_emergency(turn):
    return RaiseEmergency(turn.unit().id)


@sends(ClearEmergency)
def clear_emergency(turn):
    return ClearEmergency(turn.unit(lambda unit: unit.emergency).id, turn.words())
