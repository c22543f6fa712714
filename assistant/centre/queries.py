"""Everything that can be asked about the centre without changing it."""

from typing import ClassVar, Generic, TypeVar

from msgspec import Struct

from assistant.advice.advisor import Briefing
from assistant.centre.centre import Centre
from assistant.centre.change import hyphenated
from assistant.centre.events import Event
from assistant.centre.roles import Role

T = TypeVar("T")


class Query(Struct, Generic[T], frozen=True, tag_field="query", tag=hyphenated):
    role: ClassVar[Role] = Role.OPERATOR

    def answer(self, centre: Centre) -> T:
        raise NotImplementedError


class Advise(Query[Briefing], frozen=True):
    """`selected` is the id of a case or a report."""

    selected: str = ""

    def answer(self, centre: Centre) -> Briefing:
        board = centre.board
        selected = board.cases.get(self.selected) or board.reports.get(self.selected)
        return centre.advisor.brief(board, centre.clock.now(), selected)


class Timeline(Query[list[Event]], frozen=True):
    subject: str

    def answer(self, centre: Centre) -> list[Event]:
        return centre.store.events(subject=self.subject)
