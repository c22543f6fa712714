"""The state machine: it plays a shift, move by move, and runs every check after each."""

from collections import Counter
from contextlib import suppress
from random import Random

from hypothesis import HealthCheck, note, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from assistant.domain.units import Status
from tests.safety import (  # noqa: F401
    alarm_moves,
    call_moves,
    case_moves,
    crew_moves,
    duty_moves,
    following_moves,
    mishaps,
    patient_moves,
    report_moves,
    setup_moves,
    unit_moves,
)
from tests.safety.checks import CHECKS
from tests.safety.moves import MOVES, NothingToActOnError, Turn
from tests.safety.shift import OPERATORS, SENDERS, Shift
from tests.support import grid_region

_STEPS_IN_A_SHIFT = 100
_STALE = 0.25

# States that take several steps to reach. A run that never gets to one proves nothing of it.
DEPTHS = {
    "two priorities waiting": lambda board: (
        len({case.priority for case in board.cases.values() if case.is_waiting}) > 1
    ),
    "a case queued": lambda board: any(unit.next_case for unit in board.units.values()),
    "a case finished": lambda board: any(case.is_finished for case in board.cases.values()),
    "a unit diverted with a patient": lambda board: any(u.carrying for u in board.units.values()),
    "a transport broken off": lambda board: any(
        run.abandoned and run.status is Status.TRANSPORTING
        for case in board.cases.values()
        for run in case.runs
    ),
    "a report with several sources": lambda board: any(
        report.notifications[1:] for report in board.reports.values()
    ),
}


class Tally:
    """Steps by how they ended, commands by kind once accepted, and steps spent in each depth."""

    def __init__(self):
        self.outcomes, self.accepted, self.depths = Counter(), Counter(), Counter()

    @property
    def share_accepted(self):
        return self.outcomes["accepted"] / (self.outcomes["accepted"] + self.outcomes["refused"])


class Machine(RuleBasedStateMachine):
    """One rule takes every move. Hypothesis would choose among rules evenly, and a shift with as
    many restarts as arrivals gets nowhere.
    """

    def __init__(self, models, region, tally):
        super().__init__()
        self.shift, self.tally = Shift(models, region), tally

    @rule(luck=st.binary(min_size=4, max_size=4))
    def step(self, luck):
        shift, dice = self.shift, Random(luck)
        shift.account.start_step()
        operator, sender = dice.choice(OPERATORS), dice.choice(SENDERS)
        seen = dice.choice(shift.recent_boards) if dice.random() < _STALE else shift.board
        command = _play(Turn(shift, seen, dice))
        outcome = shift.send(command, operator, sender, seen) if command else "no command"
        self.tally.outcomes[outcome] += 1
        self.tally.accepted[type(command).__name__] += outcome == "accepted"
        self.tally.depths.update(name for name, holds in DEPTHS.items() if holds(shift.board))

    @invariant()
    def is_safe(self):
        for check in CHECKS:
            check(self.shift)

    def teardown(self):
        note("\n".join(self.shift.story))
        self.shift.close()


def _play(turn):
    """Each move draws its own lot, so taking a step out of a shift disturbs few of the others."""
    lots = [(turn.dice.expovariate(move.weight), nth) for nth, move in enumerate(MOVES)]
    for _, nth in sorted(lots):
        with suppress(NothingToActOnError):
            return MOVES[nth].play(turn)
    raise AssertionError("Time can always pass.")


def play_shifts(models, tally, batch):
    """Ten shifts, the same for the same batch. A failure is shrunk, and told as a story.

    After ten, Hypothesis would mostly replay the earlier ones with small changes.
    """
    region = grid_region(across=11, up=3)
    run_state_machine_as_test(
        seed(batch)(lambda: Machine(models, region, tally)),
        settings=settings(
            max_examples=10,
            stateful_step_count=_STEPS_IN_A_SHIFT,
            deadline=None,
            database=None,
            suppress_health_check=list(HealthCheck),
        ),
    )
