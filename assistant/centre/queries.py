"""Everything that can be asked about the centre without changing it."""

from typing import ClassVar, Generic, TypeVar

from msgspec import Struct

from assistant.advice.advisor import Briefing
from assistant.centre.centre import Centre
from assistant.centre.change import hyphenated
from assistant.centre.events import Event
from assistant.centre.roles import Role
from assistant.oversight.review import Review, review
from models.crash.model import HeldOutScores
from models.errors import ModelError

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


class Scores(Query[HeldOutScores], frozen=True):
    """The held-out scores of the crash model in use."""

    def answer(self, centre: Centre) -> HeldOutScores:
        if isinstance(centre.models.crash, ModelError):
            raise centre.models.crash
        return centre.models.crash.held_out


class ReviewBudget(Query[Review], frozen=True):
    def answer(self, centre: Centre) -> Review:
        return review(centre.store, centre.board.settings.budget, centre.clock.now())


class BudgetChanges(Query[list[Event]], frozen=True):
    def answer(self, centre: Centre) -> list[Event]:
        kinds = ("budget-set", "models-loaded")
        events = [event for kind in kinds for event in centre.store.events(kind=kind)]
        return sorted(events, key=lambda event: -event.number)


class Roads(Query[bytes], frozen=True):
    """The region's network, packed. Empty if the centre has no region."""

    def answer(self, centre: Centre) -> bytes:
        return centre.region.network.packed if centre.region else b""
