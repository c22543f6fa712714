"""The console window, where the views, the actions and the keys are wired together."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QStackedWidget, QWidget

from assistant.domain.board import Board
from assistant.link.link import Link
from assistant.simulation.drill import Drill
from models.errors import ExplainedError
from ui.actions.action import Action, Actions
from ui.advice.panel import AdvicePanel
from ui.appearance import Appearance
from ui.board.bookings import Bookings
from ui.board.header import Header
from ui.board.posting import PostingLine
from ui.board.siren import Siren
from ui.board.unit_table import UnitTable
from ui.board.work_lists import CaseList, ReportList
from ui.commands.calltaking import CallTaking
from ui.commands.casework import Casework
from ui.commands.closing import Closing
from ui.commands.deciding import Deciding
from ui.commands.drilling import drill_actions
from ui.commands.duty import duty_actions
from ui.commands.following import following_actions, why_withheld
from ui.commands.further_calls import FurtherCalls
from ui.commands.help import HelpView, idle_key_words
from ui.commands.line import CommandLine
from ui.commands.map_actions import MapActions
from ui.commands.menus import Menus
from ui.commands.patients import Patients
from ui.commands.regrouping import Regrouping
from ui.commands.selecting import Selecting
from ui.commands.supervising import Supervising
from ui.crew.view import CrewLinkView
from ui.desk import Desk
from ui.following.bar import FEED_KEY, FollowingBar
from ui.following.view import FeedView
from ui.footer import PAGE_KEYS, Footer
from ui.forms.case_form import CaseForm
from ui.forms.drafts import Drafts
from ui.forms.setup_view import SetupView
from ui.forms.sign_in import SignInView
from ui.forms.waiting_drafts import WaitingDrafts
from ui.frame import Frame, PageName
from ui.hints.line import HintLine
from ui.look.fields import is_being_filled, takes_text
from ui.look.theme import Tone
from ui.look.widgets import Panel, column
from ui.map.layers import Layers
from ui.map.view import MapView
from ui.records.audit import AuditView
from ui.records.paper import PaperView
from ui.records.search import SearchView
from ui.records.shadow import ShadowView


# These three bring plotting, the simulator and the reviews with them, which the board does without.
def _budget_page(desk: Desk) -> QWidget:
    from ui.budget.view import BudgetView

    return BudgetView(desk)


def _posting_page(desk: Desk, drill: Drill | None) -> QWidget:
    from ui.posting.view import PostingView

    return PostingView(desk, drill)


def _period_page(desk: Desk) -> QWidget:
    from ui.records.period import PeriodView

    return PeriodView(desk)


class Console(Frame):
    def __init__(
        self,
        link: Link,
        drill: Drill | None = None,
        preferences: Path | None = None,
        drafts: Path | None = None,
    ) -> None:
        super().__init__()
        self.appearance = Appearance(self, preferences)
        desk = self.desk = Desk(link)
        self.siren = Siren(desk)
        self.header = Header(desk, drill)
        self.following = FollowingBar(desk, self._show_feed)
        self.reports, self.cases, self.units = ReportList(desk), CaseList(desk), UnitTable(desk)
        self.map, self.paper = MapView(desk), PaperView(desk)
        self.posting, self.layers = PostingLine(desk), Layers(desk, self.map)
        self.bookings = Bookings(desk)
        self.drafts = Drafts(desk, drafts)
        self.waiting_drafts = WaitingDrafts(desk, self.drafts, partial(self.trigger, "resume"))
        self.advice, self.form = AdvicePanel(desk, self.trigger), CaseForm(desk, self.drafts)
        tables = (self.reports, self.cases, self.units)
        self._menus = Menus(desk, tables, lambda: self.commands, self._run, self.prompt)
        self.crew = CrewLinkView(desk, partial(self.show_page, PageName.CREW), self._back_to_board)
        for page in (self.paper, self.crew):
            # Until it is turned to it is in no layout, and would outlive the window.
            page.setParent(self)
            page.hide()
        self.hints = None
        if drill and drill.has_hints:
            self.hints = HintLine(self, desk, self.form, self.drafts, drill)
        self.commands = self._gather_actions(drill)
        self.line = CommandLine(desk, self.commands)
        self.footer = Footer(self.line, partial(self.trigger, "new"), self.show_page)
        self._side = QStackedWidget()
        self._side.addWidget(self.advice)
        self._side.addWidget(self.form)
        pages: dict[PageName, Callable[[], QWidget]] = {
            PageName.BOARD: lambda: self.map,
            PageName.BUDGET: lambda: _budget_page(desk),
            PageName.SET_UP: lambda: SetupView(desk),
            PageName.AUDIT: lambda: AuditView(desk),
            PageName.POSTING: lambda: _posting_page(desk, drill),
            PageName.SEARCH: lambda: SearchView(desk, self._back_to_board, self.paper, self.prompt),
            PageName.PERIOD: lambda: _period_page(desk),
            PageName.SHADOW: lambda: ShadowView(desk),
            PageName.SIGN_IN: lambda: SignInView(desk),
            PageName.PAPER: lambda: self.paper,
            PageName.CREW: lambda: self.crew,
            PageName.FEED: lambda: FeedView(desk, self.prompt),
            PageName.HELP: lambda: HelpView(self.commands),
        }
        cases = Panel(column(self.cases, self.bookings, self.waiting_drafts, gap=0))
        self.lay_out(self.reports, cases, self.units, self.posting, self._side, pages)
        if self.hints:
            self.put_above_pages(self.hints)
        top = Panel(column(self.header, self.following, gap=0))
        self.add_bar("Header", top, Qt.ToolBarArea.TopToolBarArea)
        self.add_bar("Commands", self.footer, Qt.ToolBarArea.BottomToolBarArea)
        self._plain_keys = self._bind_keys()
        self._is_greeting = True
        self._connect()
        self.turn_to(PageName.BOARD)
        self.appearance.restore_window()
        self.show_page(PageName.BOARD)

    def trigger(self, name: str) -> None:
        """Run an action as its key does: one that needs arguments starts a command."""
        action = self.commands.by_name[name]
        if why := self.commands.why_withheld(name):
            self.desk.say(why, Tone.URGENT)
        elif action.needs_arguments:
            self.prompt(f"{name} ")
        else:
            self._run(name)

    def _run(self, line: str) -> None:
        with self.desk.changing():
            try:
                self.commands.run(line)
            except ExplainedError as error:
                self.desk.say(str(error), Tone.URGENT)

    def prompt(self, start: str = "") -> None:
        self.activateWindow()
        self.line.prompt(start)

    def show_page(self, name: PageName) -> None:
        self.turn_to(name := PageName.SIGN_IN if self.desk.needs_sign_in else name)
        for page, tab in self.footer.tabs.items():
            tab.setChecked(page == name)
        self._return_focus()
        self.desk.changed.emit()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.drafts.close()
        self.appearance.save()
        self.siren.stop()
        self.desk.close()
        super().closeEvent(event)

    def _gather_actions(self, drill: Drill | None) -> Actions:
        desk = self.desk
        deciding = Deciding(desk, self.advice, self.prompt)
        self.advice.options.opened.connect(deciding.choose)
        viewing = [
            Action("command", "Type a command.", self.prompt, keys=("/", ":", "Ctrl+K")),
            *(
                Action(
                    f"show-{page}",
                    f"Show the {page} page.",
                    partial(self.show_page, page),
                    keys=(key,),
                )
                for page, key in PAGE_KEYS.items()
            ),
            Action(
                "show-feed",
                "Show the other dispatch system's feed.",
                self._show_feed,
                keys=(FEED_KEY,),
            ),
            Action("sign-out", "Hand the console over to someone else.", desk.link.sign_out),
            *self.appearance.actions(),
        ]
        groups = {
            "Deciding": [*deciding.actions(), *self.posting.commands()],
            "Taking calls": [
                *CallTaking(desk, self.form, self.drafts).actions(),
                *FurtherCalls(desk, self.form, self.bookings).actions(),
            ],
            "Cases and units": [
                *Casework(desk, self.prompt, self._board_seen).actions(),
                *Patients(desk, self.prompt, self._board_seen).actions(),
                *Closing(desk, self.prompt, self._board_seen).actions(),
                *duty_actions(desk),
                *self._menus.actions(),
            ],
            "Crews' phones": self.crew.commands(),
            "One crash, one row": Regrouping(desk, self.advice.sources).actions(),
            "Moving about": Selecting(desk, self.siren, self._show_feed).actions(),
            "The map": [
                *MapActions(desk, self.map, lambda: self.line.text()).actions(),
                *self.layers.actions(),
            ],
            "On paper": self.paper.commands(),
            "Supervising": [*Supervising(desk).actions(), *following_actions(desk)],
            "Viewing": viewing,
        }
        if drill:
            groups["Drills"] = drill_actions(drill) + (self.hints.commands() if self.hints else [])
        return Actions(groups, "status", partial(why_withheld, desk))

    def _show_feed(self) -> None:
        self.show_page(PageName.FEED)

    def _board_seen(self) -> Board:
        return self.line.board_seen()

    def _bind_keys(self) -> dict[QShortcut, str]:
        """Returns the plain keys, which must stay out of the way of typing, with their actions."""
        plain = {}
        for action in self.commands.by_name.values():
            for key in action.keys:
                shortcut = QShortcut(QKeySequence(key), self)
                shortcut.setAutoRepeat(action.name in ("next", "previous"))
                shortcut.activated.connect(partial(self.trigger, action.name))
                if key == "Space":
                    self._space = shortcut
                elif not (key.startswith("Ctrl") or key[1:].isdigit()):
                    plain[shortcut] = action.name
        return plain

    def _connect(self) -> None:
        self.form.opened.connect(partial(self._show_form, True))
        self.form.closed.connect(partial(self._show_form, False))
        self.map.placed.connect(self.form.place_at)
        self.map.placed.connect(self._return_focus)
        self.map.road_picked.connect(lambda at: self.prompt(f"close-road {at}"))
        self.form.fields.where.offered.connect(self.map.show_candidates)
        self.form.fields.where.pinned.connect(self.map.pin)
        self.form.fields.where.chosen.connect(self.map.close_in_on)
        self.paper.filled.connect(partial(self.show_page, PageName.PAPER))
        self.line.finished.connect(self._return_focus)
        self.desk.changed.connect(self._refresh)
        for work_list in (self.reports, self.cases):
            work_list.chosen.connect(self._back_to_board)
        self.appearance.application.focusChanged.connect(self._follow_focus)

    def _show_form(self, shown: bool) -> None:
        self._side.setCurrentWidget(self.form if shown else self.advice)
        self.side_dock.retitle("Call" if shown else "Advice")
        self.map.is_placing = shown
        self.map.pin([])
        self.map.show_candidates([])
        self.show_page(PageName.BOARD)

    def _back_to_board(self) -> None:
        if self.page is not PageName.BOARD:
            self.show_page(PageName.BOARD)

    def _return_focus(self) -> None:
        target: QWidget = self
        if self.page is not PageName.BOARD:
            target = self.pages[self.page]
        elif self.map.is_placing:
            target = self.form.focusWidget() or self.form.fields.type
        # The form may be on another monitor, in a window of its own.
        if QApplication.activeWindow() not in (None, target.window()):
            target.activateWindow()
        target.setFocus()

    def _follow_focus(self) -> None:
        # With the advice out of sight, no single key may act on it.
        is_on_board = self.page is PageName.BOARD and not self.map.is_placing
        is_typing = takes_text(focus := QApplication.focusWidget())
        for shortcut, action in self._plain_keys.items():
            # The command line is in sight on every page.
            is_in_sight = is_on_board or (action == "command" and not is_typing)
            shortcut.setEnabled(is_in_sight and focus is not self.line)
        # Off the board, Space is left to buttons and lists for as long as nothing sounds.
        is_spare = not is_being_filled(focus)
        self._space.setEnabled(is_spare and (is_on_board or bool(self.desk.unacknowledged)))
        is_signing_in = self.page is PageName.SIGN_IN and focus is not self.line
        self.header.offer_space(is_signing_in or is_spare)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.form.put_aside()
        elif self.desk.has_board and (words := idle_key_words(event, self.commands)):
            self.desk.say(words, Tone.WARNING)
        else:
            super().keyPressEvent(event)

    def _refresh(self) -> None:
        board = self.desk.board
        self._follow_focus()
        self.setWindowTitle(f"{board.policy.name} – Dispatch Assistant")
        self.footer.tabs[PageName.SHADOW].setVisible(board.following.is_on)
        self.footer.new.setHidden(self.desk.is_following)
        waiting = sum(case.is_waiting for case in board.cases.values())
        self.report_dock.count.put(str(len(board.reports) or ""))
        self.case_dock.count.put(f"{waiting} waiting of {len(board.cases)}" if board.cases else "")
        self.unit_dock.count.put(str(len(board.units) or ""))
        if self.desk.needs_sign_in != (self.page is PageName.SIGN_IN):
            self.show_page(PageName.BOARD)
        if self._is_greeting and self.desk.has_board:
            self._is_greeting = False
            self.drafts.tidy()
            if not (board.units or self.desk.is_following):
                self.show_page(PageName.SET_UP)
