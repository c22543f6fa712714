"""A following centre's view of the advice beside what the other system did."""

from datetime import timedelta
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent

from assistant.pages.page import Page
from ui.desk import Desk
from ui.look.fields import choose_file
from ui.look.theme import Tone
from ui.look.widgets import STRETCH, Line, Panel, button, column, row, stretching
from ui.records.background import on_a_daemon, started
from ui.records.printing import PageReader

_SPANS = {
    "Last 24 hours": timedelta(hours=24),
    "Last 7 days": timedelta(days=7),
    "Last 30 days": timedelta(days=30),
}
_REFRESH_MILLISECONDS = 15_000
# The other system's clock may be ahead of ours.
_AHEAD = timedelta(days=1)
_NOT_FOLLOWING = "This centre is not following another dispatch system, so nothing new is compared."


class ShadowView(Panel):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self._is_reading = desk, False
        self._span = next(iter(_SPANS))
        self._shown: Page | None = None
        self._html = ""
        self.status = Line(tone=Tone.QUIET)
        self.sheet = PageReader("The advice beside what was done")
        self.sheet.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.spans = {span: button(span, partial(self._choose, span), "tab") for span in _SPANS}
        for tab in self.spans.values():
            tab.setCheckable(True)
        ask_where = partial(choose_file, self, "Save as HTML", self.save_html, "shadow.html")
        self._save = button("Save as HTML…", lambda: ask_where())
        self._save.setEnabled(False)
        head = row(*self.spans.values(), STRETCH, gap=4)
        foot = row(stretching(self.status), self._save, gap=4)
        self.setLayout(column(head, self.sheet, foot, margins=(16, 12)))
        self.setFocusProxy(self.sheet)
        self._timer = QTimer(self, interval=_REFRESH_MILLISECONDS)
        self._timer.timeout.connect(self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._choose(self._span)
        self._timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._timer.stop()

    def save_html(self, path: Path) -> None:
        if page := self._shown:
            written = started(partial(page.save, path), on_a_daemon)
            self._desk.when_done(written, lambda _: self._desk.say(f"Saved {path}.", Tone.GOOD))

    def refresh(self) -> None:
        """One span is read at a time. One chosen meanwhile is read next."""
        if self._is_reading:
            return
        self._is_reading = True
        desk, span = self._desk, self._span
        now, board = desk.now, desk.board

        def make() -> tuple[Page, str]:
            # Imported here, so that the console's launch does not pay for it.
            from assistant.centre.reviews.shadow.reading import live_page

            times = now - _SPANS[span], now + _AHEAD
            page = live_page(lambda q: desk.link.ask(q).result(), *times, span, board.zone)
            return page, page.html()

        def finish(made: tuple[Page, str] | None, problem: str = "") -> None:
            self._is_reading = False
            if span != self._span:
                self.refresh()
            elif made is None:
                self.status.put(f"Not up to date. {problem}", Tone.URGENT)
            else:
                self._show(*made)
                as_of = f"As of {now.astimezone(board.zone):%H:%M:%S}. It keeps itself up to date."
                self.status.put(as_of if board.following.is_on else _NOT_FOLLOWING, Tone.QUIET)

        desk.when_done(started(make, on_a_daemon), finish, partial(finish, None))

    def _choose(self, span: str) -> None:
        self._span = span
        for name, tab in self.spans.items():
            tab.setChecked(name == span)
        self.status.put("Reading…", Tone.QUIET)
        self.refresh()

    def _show(self, page: Page, html: str) -> None:
        self._shown = page
        self._save.setEnabled(True)
        if html != self._html:
            self._html = html
            self.sheet.put(html, keep_place=True)
