"""The menus of units, cases and reports. Each entry is a command line, with the same rules."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu, QWidget

from assistant.domain.cases import Case, Priority
from assistant.domain.duty import break_left, why_spared
from assistant.domain.reports import Report
from assistant.domain.units import NEXT_STATUSES, Status, Unit
from assistant.errors import RefusedError
from ui.actions.action import Action, Actions
from ui.commands.duty import USUAL_BREAK_MINUTES
from ui.desk import Desk
from ui.look.keyed_table import KeyedTable
from ui.look.words import in_order


class Entry(NamedTuple):
    """A `line` that ends in a space is left for the operator to finish."""

    label: str
    line: str


class Submenu(NamedTuple):
    label: str
    entries: list[Entry]


class Menus:
    """`run` carries out a command line, and `prompt` starts one."""

    def __init__(
        self,
        desk: Desk,
        tables: tuple[KeyedTable, KeyedTable, KeyedTable],
        commands: Callable[[], Actions],
        run: Callable[[str], None],
        prompt: Callable[[str], None],
    ) -> None:
        self._desk, self._commands, self._run, self._prompt = desk, commands, run, prompt
        self._reports, self._cases, self._units = tables
        for table in tables:
            table.menu_wanted.connect(partial(self._open, table))

    def actions(self) -> list[Action]:
        help = "Open the menu of the selected unit, case or report, as a right-click does."
        return [Action("menu", help, self._open_for_selection, keys=("Menu", "Shift+F10"))]

    def _open_for_selection(self) -> None:
        desk = self._desk
        if desk.selected_unit in desk.board.units:
            table, id = self._units, desk.selected_unit
        elif desk.selection:
            table = self._cases if isinstance(desk.selection, Case) else self._reports
            id = desk.selected
        else:
            raise RefusedError("Select a unit, a case or a report first.")
        self._open(table, id, table.place_of(id))

    def _open(self, table: KeyedTable, id: str, at: QPoint) -> None:
        board = self._desk.board
        if table is self._units and id in board.units:
            title, entries = id, self._for_unit(board.units[id])
        elif table is self._cases and id in board.cases:
            title, entries = f"Case {id}", self._for_case(board.cases[id])
        elif table is self._reports and id in board.reports:
            title, entries = f"Report {id}", _for_report(board.reports[id])
        else:
            return
        table.chosen.emit(id)
        menu = _Menu(table, partial(self._run, "ack"))
        menu.aboutToHide.connect(menu.deleteLater)
        menu.addAction(_literal(title)).setEnabled(False)
        self._fill(menu, entries, lambda: table.chosen.emit(id))
        # Unlike `exec`, this returns at once: the board, its timers and its alarms go on.
        menu.popup(at)

    def _fill(
        self, menu: "_Menu", entries: Iterable[Entry | Submenu], select: Callable[[], None]
    ) -> None:
        for entry in entries:
            if not self._is_offered(entry):
                continue
            if isinstance(entry, Entry):
                keys = self._commands().by_name[entry.line.split()[0]].keys
                item = menu.addAction("\t".join((_literal(entry.label), *keys[:1])))
                item.triggered.connect(partial(self._choose, entry.line, select))
            else:
                submenu = _Menu(menu, menu.acknowledge)
                submenu.setTitle(entry.label)
                menu.addMenu(submenu)
                self._fill(submenu, entry.entries, select)

    def _is_offered(self, entry: Entry | Submenu) -> bool:
        if isinstance(entry, Submenu):
            return any(map(self._is_offered, entry.entries))
        return not self._commands().why_withheld(entry.line.split()[0])

    def _choose(self, line: str, select: Callable[[], None]) -> None:
        # An alarm may have moved the selection since the menu opened.
        select()
        (self._prompt if line.endswith(" ") else self._run)(line)

    def _for_unit(self, unit: Unit) -> Iterator[Entry | Submenu]:
        desk, id = self._desk, unit.id
        for status in NEXT_STATUSES[unit.status]:
            if status is not Status.OUT_OF_SERVICE:
                yield Entry(status.capitalize(), f"status {id} {status}")
        if unit.status in (Status.ON_SCENE, Status.TRANSPORTING):
            hospitals = [desk.board.hospitals[name] for name in in_order(desk.board.hospitals)]
            yield Submenu(
                "Transport to",
                [Entry(f"{h.id} ({h.standing})", f"transport {id} {h.id}") for h in hospitals],
            )
        if unit.is_available:
            waiting = [case for case in desk.cases if case.is_waiting]
            yield Submenu(
                "Assign to",
                [Entry(f"{c.id} {c.call.type}", f"assign {id} {c.id}") for c in waiting],
            )
            posts = [name for name in in_order(desk.board.stations) if name != unit.waits_at]
            yield Submenu("Post to", [Entry(name, f"post {id} {name}") for name in posts])
            if break_left(unit, desk.now):
                yield Entry("End the break", f"break {id} off")
            else:
                minutes = USUAL_BREAK_MINUTES
                yield Entry(f"Break for {minutes} min", f"break {id} {minutes}")
        yield Entry("Shift ends at…", f"shift {id} ")
        is_out = unit.status is Status.OUT_OF_SERVICE
        yield Entry("Give the reason…" if is_out else "Out of service…", f"status {id} oos ")
        yield Entry("Link the crew's phone", f"crew {id}")
        yield Entry("Correct the status…", f"correct {id} ")
        if unit.emergency:
            yield Entry("All clear…", f"all-clear {id} ")
        else:
            yield Entry("Crew emergency…", f"emergency {id} ")

    def _for_case(self, case: Case) -> Iterator[Entry | Submenu]:
        board, id = self._desk.board, case.id
        free = [board.units[sign] for sign in in_order(board.units)]
        yield Submenu(
            "Assign",
            [Entry(self._label(u), f"assign {u.id} {id}") for u in free if u.is_available],
        )
        for unit in (board.unit(run.unit) for run in case.live_runs):
            if unit.case == id:
                status = NEXT_STATUSES[unit.status][0]
                yield Entry(f"{unit.id} {status}", f"status {unit.id} {status}")
        if case.queued_on:
            yield Entry(f"Take out of {case.queued_on}'s queue", f"unqueue {id}")
        yield Entry("Add a note…", f"note {id} ")
        if self._desk.is_mirrored(case):
            yield Entry("Timeline, to print", f"print {id}")
            return
        yield Entry("Add a patient…", f"patient {id} ")
        yield Entry("Edit…", f"edit {id}")
        if case.priority is not Priority.HIGH:
            yield Entry("Raise the priority", f"upgrade {id}")
        yield Entry("Timeline, to print", f"print {id}")
        yield Entry("Close" if case.is_finished else "Close…", f"close {id}")

    def _label(self, unit: Unit) -> str:
        spared = why_spared(unit, self._desk.now, self._desk.board.policy)
        return " · ".join((unit.id, unit.kind, *spared))


def _for_report(report: Report) -> Iterator[Entry | Submenu]:
    yield Entry("Send now", f"send {report.id}")
    yield Entry("Wait for a call", f"wait {report.id}")
    yield Entry("Take a call about it…", f"call {report.id}")
    yield Entry("Raw messages", "raw")
    yield Entry("Close…", f"close {report.id}")


class _Menu(QMenu):
    """An open menu has the keyboard, so it passes on the keys that acknowledge an alarm."""

    def __init__(self, parent: QWidget, acknowledge: Callable[[], None]) -> None:
        super().__init__(parent)
        self.acknowledge = acknowledge

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Space, Qt.Key.Key_F9):
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            self.acknowledge()


def _literal(text: str) -> str:
    """Qt takes & for the mark of a shortcut."""
    return text.replace("&", "&&")
