"""Searching and exporting the audit trail."""

import itertools
from collections.abc import Iterator
from datetime import date, tzinfo
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtGui import QShowEvent

from assistant.centre.queries import Audit
from assistant.domain.events import Event
from assistant.errors import InputError
from assistant.link.link import Link
from assistant.pages.audit import write_audit
from ui.desk import Desk
from ui.look.fields import choose_file, entry, text_of
from ui.look.theme import Tone
from ui.look.widgets import Line, Panel, button, column, row, stretching
from ui.records.days import day_fields, days_in
from ui.records.event_table import EventTable

_MOST_SHOWN, _ENOUGH_EARLIER = 500, 100


class Wanted(NamedTuple):
    """Events that mention the text, on these of the centre's days."""

    text: str = ""
    first: date | None = None
    last: date | None = None


def matching_events(link: Link, wanted: Wanted, zone: tzinfo) -> Iterator[Event]:
    """Blocks on the link, so use it off the GUI thread."""
    first, last, before = wanted.first or date.min, wanted.last or date.max, None
    while before != 0:
        page = link.ask(Audit(wanted.text, before)).result()
        dated = [(event.at.astimezone(zone).date(), event) for event in page.events]
        yield from (event for day, event in dated if first <= day <= last)
        # One early event is not the end: a clock that was wrong leaves the log out of order.
        if len(dated) >= _ENOUGH_EARLIER and all(day < first for day, _ in dated):
            return
        before = page.before


def export_audit(desk: Desk, path: Path, wanted: Wanted | None = None) -> None:
    events = matching_events(desk.link, wanted or Wanted(), desk.board.zone)
    desk.in_background(
        lambda: write_audit(path, events),
        lambda count: desk.say(f"Wrote {count:,} events to {path}.", Tone.GOOD),
    )


class AuditView(Panel):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.text = entry("Search", "A name, a unit, a case number or any words, then Enter")
        self.first_day, self.last_day = day_fields()
        for field in (self.text, self.first_day, self.last_day):
            field.returnPressed.connect(self._search)
        self.found, self.table = Line(tone=Tone.QUIET), EventTable(desk, "Audit trail")
        controls = row(
            stretching(self.text),
            *(Line("From"), self.first_day, Line("to"), self.last_day),
            button("Search", self._search),
            button("Export…", self._export),
            gap=4,
        )
        self.setLayout(
            column(
                Line("Audit trail", "heading"), controls, self.found, self.table, margins=(16, 12)
            )
        )
        self.setFocusProxy(self.text)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._search()

    def _wanted(self) -> Wanted | None:
        try:
            return Wanted(text_of(self.text), *days_in(self.first_day, self.last_day))
        except InputError as error:
            self._show([], str(error))
            return None

    def _search(self) -> None:
        if not (wanted := self._wanted()):
            return
        self.found.put("Searching…", Tone.QUIET)
        events = matching_events(self._desk.link, wanted, self._desk.board.zone)
        self._desk.in_background(
            lambda: list(itertools.islice(events, _MOST_SHOWN)),
            self._show,
            lambda why: self._show([], why),
        )

    def _show(self, events: list[Event], problem: str = "") -> None:
        self.table.put(events)
        count = (
            f"The newest {_MOST_SHOWN}. Export has all."
            if len(events) == _MOST_SHOWN
            else f"{len(events)} event{'' if len(events) == 1 else 's'}."
        )
        self.found.put(problem or count, Tone.URGENT if problem else Tone.QUIET)

    def _export(self) -> None:
        if wanted := self._wanted():
            export = partial(export_audit, self._desk, wanted=wanted)
            choose_file(self, "Export the audit trail", export, "audit.csv")
