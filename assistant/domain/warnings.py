"""What a crew should know about a place before it goes in: a dog, violence, a door code."""

from datetime import datetime
from typing import TYPE_CHECKING, Self

from msgspec.structs import replace

from assistant.domain.cases import Case
from assistant.domain.places import Precision
from assistant.domain.record import Record
from assistant.domain.same_place import Placed, is_same_place
from assistant.points import Point

if TYPE_CHECKING:
    from assistant.domain.board import Board

# Two positions for one building differ by about this much.
SAME_BUILDING_KM = 0.04


class PlaceWarning(Record, frozen=True):
    """The centre lifts it when `until` has passed, so every one on the board is in force."""

    text: str
    place: str
    location: Point | None
    precision: Precision | None
    author: str
    until: datetime
    access: str = ""
    is_lifted: bool = False

    @property
    def is_active(self) -> bool:
        return not self.is_lifted

    @property
    def dated(self) -> datetime | None:
        """When it was lifted, from which its erasure counts."""
        return self.until if self.is_lifted else None

    def forgotten(self) -> Self:
        return replace(self, text="")

    @property
    def where(self) -> str:
        """Show it with the text: the warning may be about next door, or another flat."""
        return ", ".join(filter(None, (self.place or str(self.location), self.access)))


def warnings_for(board: "Board", case: Case) -> list[PlaceWarning]:
    return warnings_at(board, case.call, *(each.call for each in case.joined))


def warnings_at(board: "Board", *places: Placed) -> list[PlaceWarning]:
    return [
        warning
        for warning in board.warnings.values()
        if any(is_same_place(warning, place, SAME_BUILDING_KM) for place in places)
    ]
