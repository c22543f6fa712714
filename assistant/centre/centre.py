"""The one write path: command, rules, events stored in one transaction, then the new board."""

from msgspec.structs import replace

from assistant.advice.advisor import Advisor
from assistant.centre.board import Board
from assistant.centre.change import Change, Command, refuse_if
from assistant.centre.commands.budget import NoteModels
from assistant.centre.events import Event
from assistant.centre.roles import SYSTEM, Actor
from assistant.clock import Clock
from assistant.posting.demand import Demand
from assistant.region.region import Region
from assistant.storage.store import Store
from models.library import Models


class Centre:
    """Use it from one thread at a time. The boards that it gives out can go to any."""

    def __init__(
        self,
        store: Store,
        clock: Clock,
        models: Models,
        region: Region | None = None,
        demand: Demand | None = None,
    ) -> None:
        self.store = store
        self.region = region
        self._demand = demand
        self.clock = clock
        self.board = replace(Board().with_records(store.active()), last_event=store.last_event())
        self.use_models(models)

    def use_models(self, models: Models) -> None:
        self.models = models
        self.advisor = Advisor(models, self.region)
        self.set_up(NoteModels())

    def set_up(self, *commands: Command) -> None:
        for command in commands:
            self.execute(command, SYSTEM)

    def execute(self, command: Command, actor: Actor) -> list[Event]:
        """Returns once the events are durable. Raises `RefusedError` with the reason otherwise."""
        refuse_if(
            not actor.role.covers(command.role),
            f"This needs the {command.role} role, and {actor.name} has the {actor.role} role.",
        )
        change = Change(self.board, self.clock.now(), actor, self.models, self.store, self.region)
        command.apply(change)
        if change.events:
            self.store.append(change.events)
        self.board = change.board
        return change.events
