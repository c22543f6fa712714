"""What one console knows: the latest board, the advice on it, and what is selected."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial

from PySide6.QtCore import QTimer, Signal

from assistant.advice.advisor import Briefing, Detail
from assistant.advice.duplicates import maybe_same_as
from assistant.advice.places import own_landmarks
from assistant.centre.change import Command
from assistant.centre.service import TroubleKind, Update
from assistant.domain.alarms import Alarm, sounding
from assistant.domain.board import Board
from assistant.domain.cases import Case, by_urgency
from assistant.domain.events import Event, EventKind
from assistant.domain.recommendation import by_need
from assistant.domain.reports import Report
from assistant.geography.addresses.finder import Finder, Found
from assistant.geography.region import Region
from assistant.geography.roads.network import Network
from assistant.geography.scenery import Scenery
from assistant.link.hush import Hush
from assistant.link.link import Link
from ui.advising import Advising
from ui.courier import Courier
from ui.going_first import GoingFirst
from ui.look.theme import Tone
from ui.region_loader import load_region

_RETRY_REGION_MS = 10_000


class Desk(Courier):
    """Views redraw when `changed` fires."""

    changed = Signal()
    units_moved = Signal()
    selection_changed = Signal()
    roads_loaded = Signal(object)

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self.board = Board()
        self.heard = Update(self.board)
        self.alarms: list[Alarm] = []
        self.unacknowledged: set[Hashable] = set()
        self._hush = Hush()
        self._advising = Advising(
            self, lambda: (self.selected, self.board.last_event), self._redraw
        )
        self.calls_left_unsaved: list[int] = []
        self._opened_here: set[str] = set()
        # Cases opened under this user's name while a command from here awaits its answer.
        self._perhaps_opened_here: set[str] = set()
        self._unanswered = 0
        # The line being run, and those that failed while the centre was in trouble.
        self.typed = ""
        self._not_done: list[str] = []
        self._ordered: dict[str, Case] | None = None
        self._same_as: dict[str, list[str]] = {}
        self._order_work()
        self.has_board = self.needs_sign_in = False
        self.network: Network | None = None
        self.scenery: Scenery | None = None
        # Until the region arrives, it still finds coordinates and the centre's own places.
        self.finder = Finder(None)
        self._has_asked_for_region = False
        self.selected = ""
        self.selected_unit = ""
        self._latest: Update | None = None
        self._changes_under_way = 0
        self._going_first = GoingFirst(self)
        self._second = QTimer(self, interval=1000)
        self._second.timeout.connect(self._tick)
        self._second.start()
        self._soon = QTimer(self, interval=200, singleShot=True)
        self._soon.timeout.connect(self._going_first.begin)
        self._soon.timeout.connect(self.units_moved)
        for finish in (self._second.stop, self._soon.stop, self._going_first.end):
            self.closed.connect(finish)
        link.watch(self._hear)

    @property
    def now(self) -> datetime:
        return self.link.now()

    @property
    def trouble(self) -> str:
        return self.heard.trouble

    @property
    def opened_here(self) -> set[str]:
        """The cases that this console has opened."""
        return self._opened_here | self._perhaps_opened_here

    @property
    def is_following(self) -> bool:
        return self.board.following.is_on

    def is_mirrored(self, record: Case | Report | None) -> bool:
        """Whether it is a case that only the other dispatch system may change."""
        return self.is_following and isinstance(record, Case) and record.is_mirrored

    @property
    def warnings(self) -> list[str]:
        """What sounds though it is not on the board, so only this console can acknowledge it."""
        undelivered = self.board.outbox.undelivered
        return [
            *(f"{unit} is cut off by closed roads" for unit in self.briefing.cut_off),
            *(f"{id} has not reached the other system: phone it in" for id in undelivered),
            *(f"Draft {number} is a call that is not saved" for number in self.calls_left_unsaved),
        ]

    @property
    def selection(self) -> Case | Report | None:
        return self.board.cases.get(self.selected) or self.board.reports.get(self.selected)

    @property
    def briefing(self) -> Briefing:
        return self._advising.briefing

    @property
    def advice_problem(self) -> str:
        return self._advising.problem

    @property
    def detail(self) -> Detail | None:
        """The advice on the selection, once it has arrived."""
        detail, selection = self.briefing.detail, self.selection
        return detail if detail and selection and detail.subject == selection.subject else None

    @property
    def advice_lag(self) -> float:
        return 0 if self.trouble else self._advising.lag

    def find(self, text: str) -> Found:
        """The places that the text could mean, among the region's and the centre's own."""
        return self.finder.find(text, own_landmarks(self.board)) if text.strip() else Found([])

    def same_as(self, case: Case) -> list[str]:
        """Each comparison reads the whole board, so it is kept until a case changes."""
        if case.id not in self._same_as:
            self._same_as[case.id] = maybe_same_as(self.board, case)
        return self._same_as[case.id]

    @contextmanager
    def changing(self) -> Iterator[None]:
        """The views redraw once, at the end, however much changes meanwhile."""
        self._going_first.begin()
        self._changes_under_way += 1
        try:
            yield
        finally:
            self._changes_under_way -= 1
            if not self._changes_under_way:
                self.changed.emit()

    def select(self, id: str) -> None:
        if id != self.selected:
            with self.changing():
                self.selected, self.selected_unit = id, ""
                self._advising.ask()
                self.selection_changed.emit()

    def select_unit(self, call_sign: str) -> None:
        """A busy unit brings its case with it."""
        unit = self.board.units.get(call_sign)
        with self.changing():
            if unit and unit.case:
                self.select(unit.case)
            self.selected_unit = call_sign

    def hush(self) -> None:
        """Acknowledge the trouble, and the first alarm too if the centre cannot store that."""
        first = [_cause(alarm) for alarm in self.alarms[:1] if self.trouble]
        self._hush.add([*self._own_causes(), *first], self.now)
        self._find_alarms()
        self.changed.emit()

    def send(
        self,
        command: Command,
        then: Callable[[list[Event]], object] | None = None,
        otherwise: Callable[[str], object] | None = None,
    ) -> None:
        def confirmed(events: list[Event]) -> None:
            if events:
                more = f" And {len(events) - 3} more." if len(events) > 3 else ""
                self.say(". ".join(event.text for event in events[:3]) + f".{more}", Tone.GOOD)
            if then:
                then(events)

        def answered(events: list[Event]) -> None:
            self._opened_here |= cases_opened(events)
            self._unanswered -= 1
            if not self._unanswered:
                self._perhaps_opened_here.clear()

        def failed(why: str, typed: str = self.typed) -> None:
            if typed and self.trouble:
                self._not_done.append(typed)
                why = f"Not confirmed: {typed}. {why}"
            self.say(why, Tone.URGENT)

        self._unanswered += 1
        answer = self.link.send(command)
        self.when_done(answer, answered, lambda _: answered([]))
        self.when_done(answer, confirmed, otherwise or failed)

    def _redraw(self) -> None:
        self._going_first.begin()
        self.changed.emit()

    def _hear(self, update: Update) -> None:
        if self._unanswered and (actor := self.link.actor):
            own = [event for event in update.events if event.actor == actor.name]
            self._perhaps_opened_here.update(cases_opened(own))
        for event in update.events:
            if event.kind is EventKind.CLOCK_STEPPED:
                self._call_on_gui_thread.emit(partial(self.say, f"{event.text}.", Tone.WARNING))
        # Updates that arrive while the GUI is busy collapse into the latest.
        self._latest = update
        self._call_on_gui_thread.emit(self._take_latest)

    def _take_latest(self) -> None:
        update = self._latest
        if update is None or update is self.heard:
            return
        is_news = update.board.last_event != self.board.last_event
        is_news |= update.condition != self.heard.condition
        is_first = not self.has_board and update.board.last_event > 0
        self.has_board = update.board.last_event > 0
        self.needs_sign_in = not (self.link.actor or update.trouble_kind is TroubleKind.NO_LINK)
        if update.trouble and update.trouble != self.trouble:
            self.say(update.trouble, Tone.URGENT)
        elif self.trouble and not update.trouble and self.has_board:
            lines, self._not_done = "; ".join(self._not_done), []
            to_check = f" Check, and repeat if need be: {lines}" if lines else ""
            self.say(f"The board is live again.{to_check}", Tone.WARNING if lines else Tone.GOOD)
        was_a_report = isinstance(self.selection, Report)
        self.board, self.heard = update.board, update
        if is_news:
            self._going_first.begin()
            self._order_work()
        if is_first:
            self._ask_for_region()
            self.select(next((each.id for each in (*self.reports, *self.cases)), ""))
        elif self.selected and self.selection is None:
            # Never jump to unrelated work: the next key press would land on something unread.
            became = (c.id for c in self.board.cases.values() if c.report == self.selected)
            self.select(next(became, "") if was_a_report else "")
        if is_news and self.has_board:
            self._advising.ask()
        # Trackers report many times a second. Only the map need follow, and not as often.
        if is_news or not self.has_board:
            self.changed.emit()
        elif not self._soon.isActive():
            self._soon.start()

    def _order_work(self) -> None:
        """What several views need of a board is worked out once, here."""
        board = self.board
        self.reports = sorted(board.reports.values(), key=lambda each: by_need(each, board.models))
        if board.cases != self._ordered:
            self._ordered, self._same_as = board.cases, {}
            self.cases = sorted(board.cases.values(), key=by_urgency)
        self._find_alarms()

    def _find_alarms(self) -> None:
        now = self.now
        alarms = sounding(self.board, now, self.opened_here)
        causes = self._own_causes() | set(map(_cause, alarms))
        self._hush.keep_only(causes, now)
        self.alarms = sorted(alarms, key=lambda alarm: _cause(alarm) in self._hush)
        self.unacknowledged = {cause for cause in causes if cause not in self._hush}

    def _own_causes(self) -> set[Hashable]:
        """Each alarm behind the sign-in page counts apart, so one more sounds and one fewer not."""
        heard = self.heard
        trouble = {(heard.trouble_kind, heard.refused)} if heard.trouble else set()
        return {*trouble, *range(heard.waiting), *self.warnings}

    def _ask_for_region(self) -> None:
        if self.has_board and not (self._has_asked_for_region or self._is_closed):
            self._has_asked_for_region = True
            self.when_done(load_region(self.link), self._keep_region, self._retry_region)

    def _keep_region(self, region: Region | None) -> None:
        if region:
            self.network, self.scenery, self.finder = region.network, region.scenery, region.finder
            self.roads_loaded.emit(region.network)

    def _retry_region(self, why: str) -> None:
        self._has_asked_for_region = False
        self.say(f"The map has not loaded, and will be tried again. {why}", Tone.WARNING)
        QTimer.singleShot(_RETRY_REGION_MS, self, self._ask_for_region)

    def _tick(self) -> None:
        self._going_first.begin()
        self._find_alarms()
        has_work = self.board.cases or self.board.reports or self.briefing.post
        if has_work or self._advising.is_awaited:
            self._advising.ask()
        self.changed.emit()
        # Estimated positions move too. Drawing them a little later keeps each pause short.
        if not self._soon.isActive():
            self._soon.start()


def _cause(alarm: Alarm) -> Hashable:
    record = alarm.record
    latest_news = max(record.news.values(), default=0) if isinstance(record, Case) else 0
    return alarm.kind, record.subject, latest_news


def cases_opened(events: list[Event]) -> set[str]:
    opened = (event for event in events if event.kind is EventKind.CASE_OPENED)
    return {record.id for event in opened for record in event.records if isinstance(record, Case)}
