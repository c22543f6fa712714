"""The strip along the top: the time, the health of things, the budget in force, and any alarm."""

from datetime import timedelta
from html import escape

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from assistant.centre.queries import OsrmHealth
from assistant.centre.service import TroubleKind
from assistant.clock import local_zone_name, time_zone
from assistant.domain.clock_jumps import is_date_in_doubt, span_words, within
from assistant.domain.duty import is_ready
from assistant.domain.recommendation import threshold_range
from assistant.domain.settings import ModelsInUse
from assistant.domain.traffic import OsrmState
from assistant.simulation.drill import Drill
from models.crash.kinds import ReportKind
from models.crash.profiles import Added, usual_profile
from ui.board.alarm_words import alarm_words
from ui.desk import Desk
from ui.look.theme import Tone, px
from ui.look.widgets import Line, Panel, column, row, stretching

_GAP = 22
_STEP_SHOWN_FOR = timedelta(hours=1)
_OSRM_ASKED_EVERY_MS = 2000
_TROUBLE_WORDS = {
    TroubleKind.STORAGE: "Records are not being saved",
    TroubleKind.STALL: "Not saving: the database has stopped",
    TroubleKind.NO_LINK: "No link: the board is not live",
    TroubleKind.SIGN_IN_ENDED: "Signed out: this console cannot hear its centre",
}


class _Reading(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__(accessibleName=name)
        self.caption, self.value = Line(name.upper(), "caption"), Line("", "value")
        self.setLayout(column(self.caption, self.value, gap=0))

    def put(self, caption: str, value: str, tone: Tone = Tone.PLAIN) -> None:
        self.caption.put(caption.upper())
        self.value.put(value, tone)


class Header(Panel):
    def __init__(self, desk: Desk, drill: Drill | None) -> None:
        super().__init__(name="title")
        self._desk, self._drill = desk, drill
        self._explained: ModelsInUse | None = None
        # The workstation's, until the centre's is known. Signing out does not forget that.
        self._zone = time_zone(local_zone_name())
        self._offers_space = True
        self.clock = Line("", "figure")
        self.place, self.budget = _Reading("Centre"), _Reading("Budget")
        self.units, self.models = _Reading("Units free"), _Reading("Advice")
        self.user = _Reading("User")
        self.alarm, self.trouble = Line("", "alarm"), Line("", "alarm")
        self.alarm.setAccessibleName("Alarm")
        self.trouble.setAccessibleName("Trouble")
        # Alarms have a slot of their own, so that the time and the user stay where they are.
        slot = stretching(QWidget())
        slot.setLayout(row(self.trouble, stretching(self.alarm), gap=6))
        readings = (self.place, self.budget, self.units, self.models, slot, self.user)
        self.setLayout(row(self.clock, *readings, gap=_GAP, margins=(12, 5)))
        desk.changed.connect(self._refresh)
        self._osrm: OsrmState | None = None
        self._osrm_timer = QTimer(self, interval=_OSRM_ASKED_EVERY_MS)
        self._osrm_timer.timeout.connect(self._ask_about_osrm)
        self._osrm_timer.start()

    def offer_space(self, is_offered: bool) -> None:
        """While the operator types, Space is a space, and only F9 acknowledges."""
        if is_offered != self._offers_space:
            self._offers_space = is_offered
            self._show_alarms()

    def _ask_about_osrm(self) -> None:
        def keep(state: OsrmState | None) -> None:
            self._osrm = state

        if self._desk.has_board and not self._desk.trouble:
            self._desk.ask(OsrmHealth(), keep, lambda _: None)

    def _refresh(self) -> None:
        desk, board = self._desk, self._desk.board
        if desk.has_board:
            self._zone = board.zone
        now = desk.now.astimezone(self._zone)
        self.clock.put(f"{now:%H:%M:%S}")
        self._show_place(f"{now:%a} {now.day} {now:%b %Y}")
        self._show_budget()
        own = board.own_units
        free = sum(is_ready(unit, now) for unit in own)
        self.units.put("Units free", f"{free} of {len(own)}", Tone.PLAIN if free else Tone.URGENT)
        health = {"crash": board.models.crash, "call": board.models.calls}
        if down := [name for name, model in health.items() if model.problem]:
            self.models.put("Advice", f"No {' or '.join(down)} advice", Tone.WARNING)
        elif desk.heard.trouble_kind is TroubleKind.NO_LINK:
            self.models.put("Advice", "Not live", Tone.WARNING)
        elif lag := desk.advice_lag:
            self.models.put("Advice", f"{lag:.0f} s behind", Tone.WARNING)
        elif self._osrm in (OsrmState.SLOW, OsrmState.DOWN):
            self.models.put(f"OSRM {self._osrm}", "Built-in router", Tone.WARNING)
        else:
            self.models.put("Advice", "Ready, by OSRM" if self._osrm else "Ready", Tone.GOOD)
        actor = desk.link.actor
        self.user.put(actor.role if actor else "User", actor.name if actor else "Not signed in")
        self._show_alarms()

    def _show_budget(self) -> None:
        board = self._desk.board
        models, off = board.models, board.models.kinds_off
        value = threshold_range(models)
        if off:
            value = value.removesuffix(" by kind") + f" · {_counted(len(off), 'kind')} off"
        is_plain = models.threshold is not None and not (off or models.warnings)
        tone = Tone.PLAIN if is_plain else Tone.WARNING
        self.budget.put(f"Budget: {board.settings.budget}", value, tone)
        if models is not self._explained:
            self._explained = models
            self.budget.setToolTip(_what_each_kind_buys(models))

    def _show_place(self, date: str) -> None:
        desk, drill = self._desk, self._drill
        if drill:
            pace = "paused" if drill.is_paused else f"{drill.speed:g}×"
            stand_in = " · auto-dispatch" if drill.has_stand_in else ""
            self.place.put(f"{date} · {pace}{stand_in}", drill.label, Tone.WARNING)
        elif desk.link.is_drill:
            self.place.put(date, f"DRILL · {desk.link.description}", Tone.WARNING)
        elif (doubt := self._clock_words()) and not desk.trouble:
            self.place.put(date, doubt, Tone.WARNING)
        else:
            self.place.put(date, desk.link.description, Tone.URGENT if desk.trouble else Tone.PLAIN)

    def _clock_words(self) -> str:
        jumps = self._desk.board.counters.clock_jumps
        if is_date_in_doubt(jumps):
            return "Date right? confirm-clock"
        if recent := within(_STEP_SHOWN_FOR, jumps, self._desk.now):
            seconds = recent[-1].seconds
            return f"Clock set {'forward' if seconds > 0 else 'back'} {span_words(seconds)}"
        return ""

    def _show_alarms(self) -> None:
        alarm = self._alarm_words()
        trouble = self._trouble_words(is_alone=not alarm)
        keys = " · Space or F9" if self._offers_space else " · F9"
        if self._desk.unacknowledged and alarm:
            alarm += keys
        elif self._desk.unacknowledged:
            trouble += keys
        for line, text in ((self.trouble, trouble), (self.alarm, alarm)):
            line.setText(text or " ")
            line.setVisible(bool(text))
        self.trouble.setToolTip(escape(self._desk.trouble))
        self._make_room()

    def _trouble_words(self, is_alone: bool) -> str:
        heard = self._desk.heard
        if heard.refused:
            return f"Not saving: {_counted(heard.refused, 'message')} refused"
        if is_alone or not heard.trouble_kind:
            return heard.trouble
        return _TROUBLE_WORDS[heard.trouble_kind]

    def _alarm_words(self) -> str:
        desk = self._desk
        warnings = desk.warnings
        if count := len(desk.alarms) + len(warnings):
            first = alarm_words(desk.alarms[0]) if desk.alarms else warnings[0]
            return first + (f" (+{count - 1})" if count > 1 else "")
        waiting = self._desk.heard.waiting
        return f"{_counted(waiting, 'alarm')} waiting: sign in" if waiting else ""

    def _make_room(self) -> None:
        """On a narrow screen the readings give way, the least pressing first, to alarms' words."""
        always = (self.clock, self.place, self.user, self.trouble, self.alarm)
        room = self.width() - sum(_width(each) for each in always if not each.isHidden())
        for reading in (self.units, self.models, self.budget):
            room -= _width(reading)
            reading.setVisible(self._desk.has_board and room >= 0)


def _what_each_kind_buys(models: ModelsInUse) -> str:
    lines = []
    for kind in ReportKind:
        terms = models.terms.get(usual_profile(kind, Added.TIME).id)
        if kind in models.kinds_off:
            lines.append(f"{kind.words}: early sends are off")
        elif terms and terms.threshold is not None:
            lines.append(f"{kind.words}: send at ≥ {terms.threshold:.1%}. {terms.words()}")
        elif terms:
            lines.append(f"{kind.words}: no threshold keeps the rule")
    if lines:
        lines.append("These are for full messages, with no weather or road. F3 has the rest.")
    return "\n".join([*lines, *models.warnings])


def _width(widget: QWidget) -> int:
    return widget.sizeHint().width() + px(_GAP)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
