"""The link to a centre that runs in the same process."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from datetime import datetime

from assistant.centre.change import Command
from assistant.centre.events import Event
from assistant.centre.queries import Query
from assistant.centre.roles import Actor
from assistant.link.link import T, Update
from assistant.link.service import Service


@dataclass
class LocalLink:
    service: Service
    actor: Actor
    description: str = "This workstation"

    def now(self) -> datetime:
        return self.service.centre.clock.now()

    def watch(self, listener: Callable[[Update], None]) -> None:
        self.service.watch(listener)

    def send(self, command: Command) -> Future[list[Event]]:
        actor = self.actor
        return self.service.run(lambda centre: centre.execute(command, actor))

    def ask(self, query: Query[T]) -> Future[T]:
        return self.service.run(query.answer)

    def close(self) -> None:
        self.service.close()
