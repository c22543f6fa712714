"""The budget page: try a rule, apply it, and see afterwards whether it held."""

from functools import partial

from PySide6.QtCore import QEvent
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from assistant.centre.queries import BudgetChanges, Scores
from models.budget.rules import Budget
from ui.budget.arrivals import ArrivalsView
from ui.budget.controls import BudgetControls
from ui.budget.practice import InPractice
from ui.budget.preview import BudgetPreview
from ui.desk import Desk
from ui.look.theme import px
from ui.look.widgets import Line, Panel, column, row, tabs
from ui.records.event_table import EventTable


class BudgetView(Panel):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._in_force: Budget | None = None
        self._model: object = None
        self.controls = BudgetControls(desk)
        self.controls.setFixedWidth(px(240))
        self.preview, self.practice = BudgetPreview(desk, self.controls), InPractice(desk)
        self.arrivals = ArrivalsView(desk)
        self.changes = EventTable(desk, "Changes of budget and models")
        self.tabs = tabs("Budget pages", self)
        self.tabs.addTab(self.preview, "What it buys")
        self.tabs.addTab(self.practice, "In practice")
        self.tabs.addTab(self.changes, "Changes")
        self.tabs.addTab(self.arrivals, "Arrivals")
        self.tabs.currentChanged.connect(self._reload)
        self.practice.drift_known.connect(partial(self._flag_drift, self.practice, "In practice"))
        self.arrivals.drift_known.connect(partial(self._flag_drift, self.arrivals, "Arrivals"))
        left = column(Line("Budget", "heading"), self.controls, gap=12)
        self.setLayout(row(left, self.tabs, gap=20, margins=(16, 12)))
        self.setFocusProxy(self.controls)
        desk.changed.connect(self._follow_the_centre)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._reload()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() is QEvent.Type.StyleChange and self.layout():
            self.controls.setFixedWidth(px(240))
            self.preview.redraw()
        super().changeEvent(event)

    def _follow_the_centre(self) -> None:
        if not self.isVisible():
            return
        board = self._desk.board
        if board.settings.budget != self._in_force:
            self._in_force = board.settings.budget
            self.controls.start_from(self._in_force)
            self._reload()
        if (models := (board.models.crash, board.models.others)) != self._model:
            self._model = models
            self._desk.ask(Scores(), self.preview.use, self.preview.show_unavailable)

    def _reload(self) -> None:
        self.practice.reload()
        self.arrivals.reload()
        self._desk.ask(BudgetChanges(), self.changes.put)

    def _flag_drift(self, tab: QWidget, title: str, has_drifted: bool) -> None:
        self.tabs.setTabText(self.tabs.indexOf(tab), f"{title}: drifting" if has_drifted else title)
