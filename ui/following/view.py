"""The feed's page: how well it is heard, what did not fit, and a supervisor's switches."""

from collections.abc import Callable

from PySide6.QtGui import QHideEvent

from assistant.centre.commands.following import ReadMisfits
from assistant.domain.following import Misfit
from assistant.domain.roles import Role
from ui.desk import Desk
from ui.following.bar import heard_words
from ui.look import words
from ui.look.theme import Tone
from ui.look.widgets import (
    STRETCH,
    Line,
    Panel,
    Text,
    TextList,
    button,
    caption,
    column,
    label_button,
    row,
    scrolling,
)


class FeedView(Panel):
    """The switches only start a command with `prompt`, so that no stray click throws one."""

    def __init__(self, desk: Desk, prompt: Callable[[str], None]) -> None:
        super().__init__()
        self._desk = desk
        # They stay marked for as long as the page is in view, though the alarm has been answered.
        self._new: set[int] = set()
        self.state, self.misfits = Text(), TextList("Updates that did not fit", "notice")
        self.switch = button(
            "", lambda: prompt(f"following {'off' if desk.is_following else 'on'}")
        )
        self._limit = button("Quiet limit…", lambda: prompt("quiet-limit "))
        self.read = button("Mark as read", lambda: desk.send(ReadMisfits(desk.board.last_event)))
        self._about = Text(tone=Tone.QUIET)
        area = scrolling(column(self.misfits, self._about, STRETCH, gap=8))
        self.setFocusProxy(area)
        self.setLayout(
            column(
                row(
                    Line("The other dispatch system", "heading"), STRETCH, self._limit, self.switch
                ),
                self.state,
                row(caption("What did not fit, newest first"), STRETCH, self.read),
                area,
                gap=8,
                margins=(16, 12),
            )
        )
        desk.changed.connect(self._refresh)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._new.clear()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        desk, following = self._desk, self._desk.board.following
        if following.is_on:
            heard, tone = heard_words(desk)
            limit = f"An alarm sounds after {following.quiet_minutes:g} min of silence."
            self.state.put(f"{heard}. {limit}", tone)
        else:
            self.state.put("This centre follows no other system, and dispatches here.", Tone.PLAIN)
        is_supervisor = bool(desk.link.actor and desk.link.actor.role is Role.SUPERVISOR)
        label_button(self.switch, "Stop following…" if following.is_on else "Start following…")
        self.switch.setVisible(is_supervisor)
        self._limit.setVisible(is_supervisor and following.is_on)
        self.read.setEnabled(bool(following.unread))
        self._new |= {each.event for each in following.unread}
        self.misfits.put([self._line(each) for each in reversed(following.misfits)])
        older = "These are the latest. For all, search the audit trail [F5] for: did not fit"
        self._about.put(older if following.misfits else "Everything so far has fitted.")

    def _line(self, misfit: Misfit) -> tuple[str, Tone]:
        when, text = words.moment(misfit.at, self._desk.board.zone), words.breakable(misfit.text)
        if misfit.event in self._new:
            return f"{when}   New: {text}", Tone.WARNING
        return f"{when}   {text}", Tone.QUIET
