"""The strip that says, on every page, that dispatch happens elsewhere."""

from collections.abc import Callable

from PySide6.QtCore import Qt

from ui.desk import Desk
from ui.look import words
from ui.look.theme import Tone
from ui.look.widgets import Line, Panel, button, label_button, named, row, stretching

FEED_KEY = "Ctrl+D"
_NOW_THERE = "Dispatch now happens in the other system. Send no unit from here."
_NOW_HERE = "Dispatch now happens here. The other system is no longer followed."


class FollowingBar(Panel):
    def __init__(self, desk: Desk, show_feed: Callable[[], None]) -> None:
        super().__init__(name="following")
        self._desk = desk
        self._was_following: bool | None = None
        self.mode = Line("Dispatch happens in the other system", "value", Tone.ACTIVE)
        about = Line("This board mirrors it, and sends no unit.", tone=Tone.QUIET)
        self.heard = named(Line(), "Feed last heard")
        self.misfits = button("", show_feed, "tab")
        self.misfits.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        parts = (self.mode, stretching(about), self.heard, self.misfits)
        self.setLayout(row(*parts, gap=12, margins=(12, 0)))
        self.hide()
        desk.changed.connect(self._refresh)
        desk.changed.connect(self._announce_any_switch)

    def _announce_any_switch(self) -> None:
        """A strip that comes or goes is too little to tell a room who is in charge."""
        if self._desk.has_board:
            before, self._was_following = self._was_following, self._desk.is_following
            if before not in (None, self._was_following):
                self._desk.say(_NOW_HERE if before else _NOW_THERE, Tone.WARNING)

    def _refresh(self) -> None:
        self.setVisible(self._desk.is_following)
        unread = len(self._desk.board.following.unread)
        self.heard.put(*heard_words(self._desk))
        label_button(self.misfits, f"{f'{unread} did not fit' if unread else 'Feed'}  [{FEED_KEY}]")


def heard_words(desk: Desk) -> tuple[str, Tone]:
    following, now, zone = desk.board.following, desk.now, desk.board.zone
    if (at := following.heard_at) is None:
        return "Nothing heard yet", Tone.WARNING
    is_today = at.astimezone(zone).date() == now.astimezone(zone).date()
    when = f"{at.astimezone(zone):%H:%M:%S}" if is_today else words.moment(at, zone)
    if following.is_quiet(now):
        return f"Nothing heard since {when}: this board may be out of date", Tone.URGENT
    if following.is_awaited:
        return f"Nothing heard yet: following since {when}", Tone.WARNING
    return f"Last heard {when} ({words.timer(at, now)} ago)", Tone.PLAIN
