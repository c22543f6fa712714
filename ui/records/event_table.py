"""Events from the log, as a table."""

from collections.abc import Iterable

from assistant.domain.events import Event
from ui.desk import Desk
from ui.look import words
from ui.look.cards import quiet
from ui.look.keyed_table import Cell
from ui.look.page_area import PageTable


class EventTable(PageTable):
    def __init__(self, desk: Desk, name: str) -> None:
        super().__init__(
            name, {"When": 130, "Who": 110, "What": 0}, self._cells, "Nothing was found."
        )
        self._desk = desk

    def put(self, events: Iterable[Event]) -> None:
        self.show_rows({str(event.number): event for event in events})

    def _cells(self, event: Event) -> list[Cell]:
        when = words.moment(event.at, self._desk.board.zone)
        return [quiet(when), Cell(event.actor), Cell(event.text)]
