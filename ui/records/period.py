"""The summary of a period: choose its days, read it, print it, and export its cases."""

from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt, QThreadPool
from PySide6.QtGui import QShowEvent

from assistant.centre.reviews.period.export import write_cases
from assistant.centre.reviews.period.reading import Period, day_from, read_period
from assistant.centre.reviews.period.summary import summarise
from assistant.errors import InputError
from assistant.pages.page import Page
from ui.desk import Desk
from ui.look.fields import choose_file, short_entry, text_of
from ui.look.theme import Tone
from ui.look.widgets import STRETCH, Line, Panel, button, column, row, stretching
from ui.records.background import on_a_daemon, started
from ui.records.printing import PageReader, choose_printer, put_on, write_pdf

_DAY = timedelta(days=1)


class Sheet(NamedTuple):
    period: Period
    page: Page
    html: str


class PeriodView(Panel):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self._is_reading = desk, False
        self._shown: Sheet | None = None
        self.first, self.last = short_entry("From", "2026-03-01"), short_entry("To", "2026-03-31")
        for field in (self.first, self.last):
            field.returnPressed.connect(self._read)
        self.status = Line(tone=Tone.QUIET)
        self.sheet = PageReader("Summary of the period")
        self.sheet.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        days = row(
            *(Line("From"), self.first, Line("to"), self.last),
            button("Show", self._read, "primary"),
            STRETCH,
            button("Today", lambda: self._choose(self._today, self._today)),
            button("This month", lambda: self._choose(self._today.replace(day=1), self._today)),
            button("Last month", self._choose_last_month),
        )
        self._outputs = (
            button("Export cases…", partial(self._ask_where, "csv", self.export_cases)),
            button("Save as HTML…", partial(self._ask_where, "html", self.save_html)),
            button("Save as PDF…", partial(self._ask_where, "pdf", self.save_pdf)),
            button("Print…", self._print),
        )
        foot = row(stretching(self.status), *self._outputs, gap=4)
        self.setLayout(column(days, self.sheet, foot, margins=(16, 12)))
        self.setFocusProxy(self.first)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not text_of(self.first):
            self._choose(self._today.replace(day=1), self._today)

    def export_cases(self, path: Path) -> None:
        self._write(path, lambda shown: write_cases(path, shown.period))

    def save_html(self, path: Path) -> None:
        self._write(path, lambda shown: shown.page.save(path))

    def save_pdf(self, path: Path) -> None:
        self._write(path, lambda shown: write_pdf(shown.html, path))

    @property
    def _today(self) -> date:
        return self._desk.now.astimezone(self._desk.board.zone).date()

    def _choose_last_month(self) -> None:
        last = self._today.replace(day=1) - _DAY
        self._choose(last.replace(day=1), last)

    def _choose(self, first: date, last: date) -> None:
        self.first.setText(str(first))
        self.last.setText(str(last))
        self._read()

    def _days(self) -> tuple[str, str]:
        return text_of(self.first), text_of(self.last)

    def _read(self) -> None:
        """One period is read at a time. Days chosen meanwhile are read next."""
        if self._is_reading:
            return
        try:
            first, last = map(day_from, asked := self._days())
        except InputError as error:
            self._show(None, str(error), Tone.URGENT)
            return

        def finish(sheet: Sheet | None, problem: str = "") -> None:
            self._is_reading = False
            if asked != self._days():
                self._read()
            else:
                self._show(sheet, problem, Tone.URGENT)

        self._is_reading = True
        self._show(None, f"Reading {first} to {last}…", Tone.QUIET)
        made = started(partial(self._make, first, last, self._desk.now), on_a_daemon)
        self._desk.when_done(made, finish, partial(finish, None))

    def _make(self, first: date, last: date, now: datetime) -> Sheet:
        period = read_period(lambda query: self._desk.link.ask(query).result(), first, last, now)
        # Imported here, so that the console's launch does not pay for it.
        from assistant.centre.reviews.period.page import period_page

        page = period_page(period, summarise(period), self._desk.network)
        return Sheet(period, page, page.html())

    def _show(self, sheet: Sheet | None, status: str, tone: Tone) -> None:
        self._shown = sheet
        self.sheet.put(sheet.html if sheet else "")
        self.sheet.setPlaceholderText(status)
        self.status.put(status, tone)
        for each in self._outputs:
            each.setEnabled(sheet is not None)

    def _ask_where(self, suffix: str, then: Callable[[Path], None]) -> None:
        if shown := self._shown:
            name = f"{shown.period.first}-to-{shown.period.last}.{suffix}"
            choose_file(self, f"Save as {suffix.upper()}", then, name)

    def _write(self, path: Path, write: Callable[[Sheet], object]) -> None:
        if shown := self._shown:
            # Qt lays text out only on threads of its own.
            written = started(partial(write, shown), QThreadPool.globalInstance().start)
            self._desk.when_done(written, lambda _: self._desk.say(f"Saved {path}.", Tone.GOOD))

    def _print(self) -> None:
        if shown := self._shown:
            choose_printer(self, partial(put_on, shown.html))
