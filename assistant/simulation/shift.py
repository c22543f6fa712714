"""A shift being played: calls come in, crews move, and a stand-in may dispatch."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta

from assistant.centre.centre import Centre
from assistant.centre.commands.cases import OpenCase
from assistant.centre.commands.closing import CloseCase
from assistant.centre.commands.intake import SubmitMessage
from assistant.clock import DrillClock
from assistant.domain.roles import Actor, Role
from assistant.simulation.crews import CREW, Crews
from assistant.simulation.pace import Pace
from assistant.simulation.script import Cue, Lull, ScriptedCall

CALL_TAKER = Actor("call-taker", Role.OPERATOR)

Dispatcher = Callable[[Centre], None]


class Shift:
    """`linger` is how long a finished case is left on the board for a person to close."""

    def __init__(
        self,
        centre: Centre,
        clock: DrillClock,
        cues: Iterable[Cue],
        dispatcher: Dispatcher,
        pace: Pace | None = None,
    ) -> None:
        self.centre = centre
        self.clock = clock
        self.crews = Crews(centre, pace)
        self.dispatcher: Dispatcher | None = dispatcher
        self.linger = timedelta()
        self.lull: Lull | None = None
        self._cues = iter(cues)
        self._next_cue = next(self._cues, None)

    def tick(self, is_watched: bool = True) -> None:
        """Let everything happen that is due by now.

        With nobody watching, most positions are reported only when a case needs a unit.
        """
        lull = self.lull
        if lull and self.clock.now() < lull.until:
            for case in self.centre.board.cases:
                self.crews.jobs.setdefault(case, lull.job)
        self.crews.take_orders()
        self.crews.drive(everyone=is_watched)
        self.crews.report_statuses()
        while self._next_cue and self._next_cue.at <= self.clock.now():
            cue, self._next_cue = self._next_cue, next(self._cues, None)
            if lull is None or cue.at >= lull.until:
                self._play(cue)
        self._close_finished()
        if not is_watched and any(case.is_waiting for case in self.centre.board.cases.values()):
            self.crews.take_orders()
            self.crews.drive()
        if self.centre.models.forecast:
            self.centre.refresh_demand()
        if self.dispatcher:
            self.dispatcher(self.centre)
        self.crews.take_orders()

    def fast_forward(self, end: datetime | None = None) -> None:
        """Jump from each event to the next, until `end` or until nothing is left to happen."""
        self.tick()
        while (moment := self._next_moment()) and (end is None or moment <= end):
            self.clock.set(max(moment, self.clock.now()))
            self.tick(is_watched=False)
        if end:
            self.clock.set(end)

    def _next_moment(self) -> datetime | None:
        moments = (self.crews.next_due(), self._next_cue.at if self._next_cue else None)
        return min(filter(None, moments), default=None)

    def _play(self, cue: Cue) -> None:
        if isinstance(cue, ScriptedCall):
            opened, *_ = self.centre.execute(OpenCase(cue.call), CALL_TAKER)
            self.crews.jobs[opened.records[0].id] = cue.job
        else:
            self.centre.execute(SubmitMessage(cue.content), CALL_TAKER)

    def _close_finished(self) -> None:
        cutoff = self.clock.now() - self.linger
        for case in list(self.centre.board.cases.values()):
            last = case.runs[-1] if case.runs else None
            if last and not last.ended_at:
                continue
            if case.is_finished and all(
                run.ended_at and run.ended_at <= cutoff for run in case.runs
            ):
                self.centre.execute(CloseCase(case.id, case.version), CREW)
        for closed in self.crews.jobs.keys() - self.centre.board.cases.keys():
            del self.crews.jobs[closed]
