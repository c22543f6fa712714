"""The one write path: command, rules, events stored in one transaction, then the new board."""

import operator
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from typing import TYPE_CHECKING

from msgspec.structs import replace

from assistant.advice.advisor import Advisor
from assistant.advice.posting.demand import Demand
from assistant.advice.posting.expected import LOOK_BACK, expected_demand
from assistant.advice.posting.posts import PostAdvisor
from assistant.centre.change import Change, Command
from assistant.centre.commands.bookings import OpenDueBookings, due_bookings
from assistant.centre.commands.budget import NoteModels
from assistant.centre.commands.clock import ConfirmClock
from assistant.centre.commands.following.guard import allowed
from assistant.centre.commands.upgrade import UpgradeRecords
from assistant.centre.commands.warnings import ExpireWarnings, expired_warnings
from assistant.centre.reviews.shadow.judging import Assignment
from assistant.centre.timekeeper import Timekeeper
from assistant.clock import Clock
from assistant.domain.board import Board
from assistant.domain.cases import Case
from assistant.domain.clock_jumps import is_date_in_doubt
from assistant.domain.events import Event
from assistant.domain.mirror.journals import Trail
from assistant.domain.roles import SYSTEM, Actor, Role
from assistant.errors import StorageError
from assistant.geography.region import Region
from assistant.storage.store import Store
from models.forecast.windows import window_of
from models.library import Models

if TYPE_CHECKING:
    from assistant.geography.osrm import Osrm


class Centre:
    """Change it from one thread at a time. Any thread may read its board and ask its advisor.

    Without models it is fit only for administration, and leaves the models on record alone.
    """

    def __init__(
        self,
        store: Store,
        clock: Clock,
        models: Models | None,
        region: Region | None = None,
        demand: Demand | None = None,
    ) -> None:
        self.store = store
        self.clock = clock
        self.region = region
        self.osrm: Osrm | None = None
        self._demand = demand
        self.on_events: Callable[[list[Event]], object] = lambda _: None
        self.on_assignment: Callable[[Assignment], object] = lambda _: None
        self.on_message_refused: Callable[[], object] = lambda: None
        self.models = Models.unavailable("No models are loaded.")
        last_event = store.last_event()
        active = store.active()
        fixes = {each.id: each.fixes[-1] for each in active if isinstance(each, Trail)}
        self.board = replace(Board().with_records(active), last_event=last_event, fixes=fixes)
        latest = store.events(after=last_event - 1)
        following = self.board.following
        if following.is_on and following.heard_at and not following.is_known_silent:
            # Heartbeats are not logged, so the last event is the best guess at the last word.
            self.board = self.board.with_feed_heard(max(following.heard_at, latest[-1].at))
        self._time = Timekeeper(clock, latest[-1].at if latest else None)
        self._is_dispatching = False
        # Only looking at a centre writes nothing, but a new event would hide a gap before it.
        if self._apply(UpgradeRecords(), self.now()):
            self.keep_time()
        if models:
            self.use_models(models)

    def now(self) -> datetime:
        """The time to read the board by. Unlike the clock's, it steps only when the board does."""
        return self._time.now()

    def keep_time(self) -> None:
        """Log any step of the clock. A running centre does so once a second."""
        self._time.log_any_gap(self._apply)
        # An administrator's machine may disagree with the hub's, and must not move its board.
        if self._is_dispatching:
            self._time.log_any_step(self._apply)
            if self._time.has_run_long and is_date_in_doubt(self.board.counters.clock_jumps):
                self._apply(ConfirmClock(), self.now())

    def keep_dates(self) -> None:
        """Open the bookings that are due, and lift old warnings. A running centre repeats it."""
        if self._is_dispatching and due_bookings(self.board, self.now()):
            self.set_up(OpenDueBookings())
        if self._is_dispatching and expired_warnings(self.board, self.now()):
            self.set_up(ExpireWarnings())

    def use_models(self, models: Models) -> None:
        self.models, self._is_dispatching = models, True
        self.advisor = Advisor(models, self.region, self.osrm)
        self.advisor.post_advisor = PostAdvisor(self._demand) if self._demand else None
        self._demand_is_for: object = None
        self.set_up(NoteModels())

    def refresh_demand(self, run: Callable[[Callable[[], None]], None] = operator.call) -> None:
        """Work out demand afresh, by way of `run`, when the window or the weather has changed."""
        now, board, advisor, region = self.now(), self.board, self.advisor, self.region
        conditions = (window_of(now.astimezone(board.zone)), board.policy.weather)
        if region is None or conditions == self._demand_is_for:
            return
        cases, model = self.store.records(Case, now - LOOK_BACK), self.models.forecast
        self._demand_is_for = conditions

        def forecast() -> None:
            advisor.post_advisor = PostAdvisor(expected_demand(cases, board, now, region, model))

        run(forecast)

    def set_up(self, *commands: Command) -> None:
        for command in commands:
            self.execute(command, SYSTEM)

    def execute(self, command: Command, actor: Actor, request: str = "") -> list[Event]:
        """Returns once the events are durable. Raises `RefusedError` with the reason otherwise.

        A command sent again under the same `request` key gets its first events, and does nothing.
        """
        actor.must_be(command.role)
        request = request and f"{actor.name}/{request}"
        try:
            self._time.log_any_gap(self._apply)
            # Positions need no storage, so they still count while a step cannot be logged.
            with suppress(StorageError):
                self.keep_time()
            return self._apply(command, self.now(), actor, request)
        except StorageError:
            if command.role is Role.FEED:
                self.on_message_refused()
            raise

    def catch_up(self) -> bool:
        """Take in what an administrator has stored from outside. True if there was any."""
        missed = self.store.events(after=self.board.last_event)
        for event in missed:
            self.board = self.board.after(event)
        self.on_events(missed)
        return bool(missed)

    def _apply(
        self, command: Command, now: datetime, actor: Actor = SYSTEM, request: str = ""
    ) -> list[Event]:
        if request and (done := self.store.events(request=request)):
            return done
        change = Change(self.board, now, actor, self.models, self.store, self.region, request)
        allowed(command, change).apply(change)
        if change.events or change.private:
            try:
                self.store.append(change.events, change.private)
            except StorageError:
                if not self.catch_up():
                    raise
                return self._apply(command, now, actor, request)
        self.board = change.board
        self.on_events(change.events)
        for assignment in change.assignments:
            self.on_assignment(assignment)
        return change.events
