"""A second machine: a centre beside another dispatch system, which it follows on and off.

The other system's updates wait in `in_transit`, and come in any order, some of them twice.
"""

import itertools
from collections import Counter
from contextlib import suppress
from datetime import timedelta

from msgspec.structs import replace

from assistant.centre.centre import Centre
from assistant.centre.commands.alarms import acknowledgement
from assistant.centre.commands.calls import JoinCases, SeparateCall
from assistant.centre.commands.cases import EditCase
from assistant.centre.commands.closing import CloseCase
from assistant.centre.commands.dispatch import AssignUnit, QueueCase
from assistant.centre.commands.following import FollowUpdates, SetFollowing
from assistant.centre.commands.intake import MatchReport, SubmitMessage
from assistant.centre.commands.notes import AddNote
from assistant.centre.commands.reports import DecideReport
from assistant.centre.commands.statuses import SetStatus
from assistant.domain.alarms import sounding
from assistant.domain.cases import Ending
from assistant.domain.recommendation import Recommendation
from assistant.domain.reports import Report
from assistant.domain.units import ON_A_CASE, Status
from assistant.domain.updates import CaseUpdate, UnitUpdate
from assistant.errors import RefusedError
from tests.safety.moves import NothingToActOnError, Turn
from tests.support import Town, east, report_json

IDS, UNITS = ("A", "B", "C"), ("M1", "M2", "X1")
_PLACES = (east(0), east(0), east(0.05), east(6))
_STATUSES = [*ON_A_CASE, *ON_A_CASE[:2], Status.FREE, Status.FREE, Status.OUT_OF_SERVICE]


class FollowedShift:
    def __init__(self, models, dice):
        self.town, self.dice, self._models = Town(models), dice, models
        self.numbers, self.story, self.accepted = itertools.count(1), [], Counter()
        self.in_transit, self.heard = [], []
        # Of the last step: the board and the crashes before it, and its command if accepted.
        self.before, self.crashes_in_hand, self.command = self.board, [], None
        self.town.do(SetFollowing(on=True))

    @property
    def board(self):
        return self.town.board

    @property
    def now(self):
        return self.town.clock.now()

    def step(self):
        self.before, self.command = self.board, None
        reports = self.town.centre.store.records(Report)
        self.crashes_in_hand = [r.id for r in reports if r.is_active or r.case in self.board.cases]
        (move,) = self.dice.choices(list(_MOVES), list(_MOVES.values()))
        with suppress(NothingToActOnError):
            if command := move(Turn(self, self.board, self.dice)):
                self._send(command)

    def restart(self):
        self.story.append("The centre restarts")
        self.town.centre = Centre(self.town.centre.store, self.town.clock, self._models)

    def _send(self, command):
        self.story.append(repr(command))
        try:
            self.town.do(command)
        except RefusedError as error:
            self.story[-1] += f" -> {error}"
            return
        self.command = command
        self.accepted[type(command).__name__] += 1
        if isinstance(command, FollowUpdates):
            self.heard += command.updates
            self.in_transit = [each for each in self.in_transit if each not in command.updates]


def _say(turn, about, id, **fields):
    turn.shift.town.wait(turn.pick([0, 0.1, 2]))
    turn.shift.in_transit.append(about(at=turn.shift.now, id=id, **fields))


def they_describe_a_case(turn):
    type, location = turn.pick(["Fall", "Chest pain", "Odd"]), turn.pick(_PLACES)
    _say(turn, CaseUpdate, turn.pick(IDS), type=type, location=location, notes=(turn.words(),))


def they_end_a_case(turn):
    ending = turn.pick(["cancelled", "cancelled", "closed", "treated"])
    _say(turn, CaseUpdate, turn.pick(IDS), ending=ending)


def they_move_a_unit(turn):
    status = turn.pick(_STATUSES)
    case = turn.pick(IDS) if status in ON_A_CASE and turn.chance(0.6) else None
    _say(turn, UnitUpdate, turn.pick(UNITS), status=status.value, case=case)


def updates_come(turn):
    waiting, heard = turn.shift.in_transit, turn.shift.heard
    updates = [each for each in waiting if turn.chance(0.6)]
    updates += turn.dice.sample(heard, min(len(heard), turn.pick([0, 0, 1])))
    turn.dice.shuffle(updates)
    return FollowUpdates(tuple(updates))


def switch(turn):
    is_on = turn.seen.following.is_on
    turn.only_if(not is_on or turn.chance(0.3))
    return SetFollowing(on=not is_on)


def time_passes(turn):
    minutes = turn.pick([1, 1, 5, 20, 150, 400])
    turn.shift.story.append(f"{timedelta(minutes=minutes)} passes")
    turn.shift.town.wait(minutes)


def restart(turn):
    turn.shift.restart()


def report_a_crash(turn):
    turn.only_if(not turn.seen.reports)
    return SubmitMessage(report_json(at=turn.pick(_PLACES), hazards=[turn.words()]))


def send_for_a_crash(turn):
    return DecideReport(turn.report().id, Recommendation.SEND, reason=turn.words())


def match_a_crash(turn):
    return MatchReport(turn.report().id, turn.case().id)


def join(turn):
    return JoinCases(turn.case(lambda case: not case.is_mirrored).id, turn.case().id)


def separate(turn):
    case = turn.case(lambda case: case.joined)
    return SeparateCall(case.id, turn.pick(case.joined).case)


def add_a_note(turn):
    return AddNote(turn.case().id, turn.words())


def upgrade(turn):
    call = (case := turn.case()).call
    return EditCase(case.id, call, replace(call, type="Cardiac arrest"))


def acknowledge(turn):
    return acknowledgement(turn.pick(sounding(turn.seen, turn.shift.now)), turn.seen)


def close(turn):
    case = turn.case()
    return CloseCase(case.id, case.version, Ending.CANCELLED, case.units_engaged)


def dispatch(turn):
    unit = turn.unit()
    return (QueueCase if unit.case else AssignUnit)(unit=unit.id, case=turn.case().id)


def move_a_unit(turn):
    unit = turn.unit(lambda unit: unit.status is not Status.FREE)
    is_going_on = unit.status in ON_A_CASE[:-1] and turn.chance(0.6)
    status = ON_A_CASE[ON_A_CASE.index(unit.status) + 1] if is_going_on else Status.FREE
    return SetStatus(unit.id, status)


_MOVES = {
    they_describe_a_case: 6,
    they_end_a_case: 3,
    they_move_a_unit: 8,
    updates_come: 12,
    switch: 4,
    time_passes: 3,
    restart: 0.3,
    report_a_crash: 3,
    send_for_a_crash: 3,
    match_a_crash: 1.5,
    join: 5,
    separate: 1,
    add_a_note: 2,
    acknowledge: 6,
    upgrade: 1,
    close: 2,
    dispatch: 4,
    move_a_unit: 6,
}
