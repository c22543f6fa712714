"""Moving through the work."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QApplication

from assistant.centre.change import Command
from assistant.centre.commands.alarms import acknowledgement
from assistant.domain.alarms import Signal
from assistant.domain.following import Following
from assistant.domain.units import Unit
from ui.actions.action import Action, Param
from ui.board.siren import Siren
from ui.commands.line import CommandLine
from ui.desk import Desk
from ui.look.fields import is_being_filled
from ui.look.theme import Tone
from ui.look.words import in_order


@dataclass
class Selecting:
    desk: Desk
    siren: Siren
    show_feed: Callable[[], None]

    def actions(self) -> list[Action]:
        anything = Param(
            "id",
            lambda: [*self._order(), *in_order(self.desk.board.units)],
            id_of="id",
            is_name=True,
        )
        return [
            Action(
                "ack",
                "Acknowledge the alarm, and show its cause.",
                self.acknowledge,
                keys=("Space", "F9"),
            ),
            Action(
                "next", "Select the next report or case.", lambda: self.step(1), keys=("J", "Down")
            ),
            Action("previous", "Select the one before.", lambda: self.step(-1), keys=("K", "Up")),
            Action("top", "Select the most urgent.", lambda: self.step(0), keys=("Home",)),
            Action("select", "Select a report, case or unit.", self.select, (anything,), ("G",)),
        ]

    def acknowledge(self) -> None:
        """One alarm at a time, so that none is silenced unseen."""
        alarm = next(iter(self.desk.alarms), None)
        self.siren.hush()
        if alarm and alarm.kind is Signal.UPDATE_MISFIT:
            self._read_misfits(acknowledgement(alarm, self.desk.board))
        elif alarm and isinstance(alarm.record, Following):
            self.desk.send(acknowledgement(alarm, self.desk.board))
        elif alarm:
            show = self.desk.select_unit if isinstance(alarm.record, Unit) else self.desk.select
            # A half-typed command is about what was selected when it was begun.
            line = QApplication.focusWidget()
            if not (isinstance(line, CommandLine) and line.text()):
                show(alarm.record.id)
            self.desk.send(acknowledgement(alarm, self.desk.board))

    def _read_misfits(self, reading: Command) -> None:
        """Turning the page would cut into typing, so then the newest is only said."""
        if is_being_filled(QApplication.focusWidget()):
            newest = self.desk.board.following.unread[-1].text
            self.desk.send(reading, lambda _: self.desk.say(newest, Tone.WARNING))
        else:
            self.show_feed()
            self.desk.send(reading)

    def step(self, by: int) -> None:
        if order := self._order():
            at = order.index(self.desk.selected) + by if by and self.desk.selected in order else 0
            self.desk.select(order[min(max(at, 0), len(order) - 1)])

    def select(self, id: str) -> None:
        (self.desk.select if id in self._order() else self.desk.select_unit)(id)

    def _order(self) -> list[str]:
        return [record.id for record in (*self.desk.reports, *self.desk.cases)]
