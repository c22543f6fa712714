"""The posting page: play recent calls at several settings, and put one of them in force."""

import itertools
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent

from assistant.centre.commands.setup import ChangeSetting
from assistant.centre.queries import RecentCalls
from assistant.errors import InputError
from assistant.simulation.drill import Drill
from assistant.simulation.posting.background import BackgroundStudy, Update
from assistant.simulation.posting.study import Study, scripted
from assistant.simulation.posting.trade_off import COLUMNS, KEY, Outcome
from assistant.simulation.script import ScriptedCall
from ui.desk import Desk
from ui.look.keyed_table import Cell
from ui.look.page_area import PageTable
from ui.look.theme import Tone
from ui.look.widgets import Line, Panel, Text, button, column, label_button, row, stretching
from ui.posting.curve import Curve

_WIDTHS = (90, 110, 190, 110, 150, 90, 110)
_PLAY, _STOP = "Play recent calls  [P]", "Stop  [P]"
_INTRODUCTION = (
    "Sending free units to other posts gets them to calls sooner, and costs driving and rest."
)
_NOT_PLAYED = (
    "No calls have been played yet.\n\n"
    "Press P to play the centre's recent calls through the simulator. A curve will show here "
    "what each setting buys, and what it costs. Dispatch carries on meanwhile."
)
_PLAYING = (
    "Playing the calls. The curve will show here, and you can go back to the board meanwhile."
)
_STEPS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Left: -1, Qt.Key.Key_Down: 1, Qt.Key.Key_Right: 1}
_MOST_DRILL_CUES = 1000


class PostingView(Panel):
    _updated = Signal(int, object)

    def __init__(self, desk: Desk, drill: Drill | None = None) -> None:
        super().__init__()
        self._desk, self._drill = desk, drill
        self.running: BackgroundStudy | None = None
        self.is_playing = False
        # Goes up at each start and stop, so that late word of an earlier study is ignored.
        self._attempt = 0
        self._outcomes: dict[str, Outcome] = {}
        self.in_force, self.progress = Line(tone=Tone.QUIET), Line(tone=Tone.ACTIVE)
        self.summary, self.basis = Text(_INTRODUCTION, "value"), Text(tone=Tone.QUIET)
        self.warning = Text(style="notice", tone=Tone.WARNING)
        self.play = button(_PLAY, self._play_or_stop)
        self.use = button("Use this setting  [Enter]", self._use_chosen, "primary")
        self.curve = Curve()
        columns = dict(zip(COLUMNS, _WIDTHS, strict=True)) | {"": 0}
        self.table = PageTable("Settings of posting", columns, self._cells)
        heading = Line("Posting", "heading")
        top = row(heading, self.in_force, stretching(self.progress), self.play, self.use, gap=12)
        layout = column(top, self.summary, self.warning, gap=8, margins=(16, 12))
        layout.addWidget(self.curve, 1)
        layout.addWidget(self.table)
        layout.addWidget(self.basis)
        self.setLayout(layout)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.table.chosen.connect(self._choose)
        # Choosing redraws the plot, which must first be done with the click.
        self.curve.picked.connect(self._choose, Qt.ConnectionType.QueuedConnection)
        self._updated.connect(self._hear)
        desk.changed.connect(self._follow_the_centre)
        desk.closed.connect(self.stop)
        self._choose("")

    def stop(self) -> None:
        self._attempt += 1
        if self.running:
            self.running.stop()
        self.running, self.is_playing = None, False
        label_button(self.play, _PLAY)
        self.progress.put("")
        if not self._outcomes:
            self._show_no_curve()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, names = Qt.Key(event.key()), list(self._outcomes)
        if key in _STEPS and names:
            at = names.index(self.table.selected) + _STEPS[key] if self.table.selected else 0
            self._choose(names[min(max(at, 0), len(names) - 1)])
        elif event.isAutoRepeat():
            return
        elif key is Qt.Key.Key_P:
            self._play_or_stop()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.use.click()
        else:
            super().keyPressEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() is QEvent.Type.StyleChange and self.layout():
            self._choose(self.table.selected)
        super().changeEvent(event)

    def _play_or_stop(self) -> None:
        was_playing = self.is_playing
        self.stop()
        if was_playing:
            self.progress.put("Stopped.")
            return
        self.is_playing, self._outcomes = True, {}
        label_button(self.play, _STOP)
        self.progress.put("Starting…")
        self.warning.put("")
        self.basis.put("")
        self._choose("")
        start, hear = partial(self._start, self._attempt), partial(self._hear, self._attempt)
        if self._drill:
            cues = itertools.islice(self._drill.script(), _MOST_DRILL_CUES)
            start([cue for cue in cues if isinstance(cue, ScriptedCall)])
        else:
            self._desk.ask(
                RecentCalls(),
                lambda past: start(scripted(past)),
                lambda why: hear(Update(problem=why)),
            )

    def _start(self, attempt: int, calls: Sequence[ScriptedCall]) -> None:
        if attempt != self._attempt:
            return
        try:
            if self._desk.network is None:
                raise InputError("Posting needs a region's roads, and none are loaded.")
            study = Study.of_centre(self._desk.board, calls)
        except InputError as error:
            self._hear(attempt, Update(problem=str(error)))
            return
        listener = partial(self._updated.emit, attempt)
        self.running = BackgroundStudy(study, self._desk.network, listener)

    def _hear(self, attempt: int, update: Update) -> None:
        if attempt != self._attempt:
            return
        self.progress.put(f"Playing: {update.share_done:.0%}")
        if update.is_last:
            self.stop()
        if (found := update.found) is None:
            self.warning.put(update.problem)
        elif len(found.outcomes) != len(self._outcomes):
            self._outcomes = {outcome.name: outcome for outcome in found.outcomes}
            source = f"{self._drill.label}: " if self._drill else ""
            self.basis.put(
                f"{source}{found.basis} Crews are simulated, and follow all advice. {KEY}"
            )
            self.warning.put(" ".join(found.warnings))
            in_force = (each.name for each in found.outcomes if self._is_in_force(each))
            self._choose(self.table.selected or next(in_force, ""))

    def _choose(self, name: str) -> None:
        chosen = self._outcomes.get(name)
        self.summary.put(_in_words(chosen) if chosen else _INTRODUCTION)
        self.table.show_rows(self._outcomes, name)
        self.table.fit_to_rows()
        self.table.setVisible(bool(self._outcomes))
        self.use.setVisible(bool(self._outcomes))
        if self._outcomes:
            self.curve.put(list(self._outcomes.values()), name)
        else:
            self._show_no_curve()
        self._follow_the_centre()

    def _show_no_curve(self) -> None:
        self.curve.show_empty(_PLAYING if self.is_playing else _NOT_PLAYED)

    def _use_chosen(self) -> None:
        if (gain := self._outcomes[self.table.selected].gain_seconds) is None:
            self._desk.send(ChangeSetting("posting", "off"))
        else:
            self._desk.send(
                ChangeSetting("post_gain_seconds", f"{gain:.12g}"), lambda _: self._turn_on()
            )
        self.setFocus()

    def _turn_on(self) -> None:
        if not self._desk.board.policy.posting:
            self._desk.send(ChangeSetting("posting", "on"))

    def _follow_the_centre(self) -> None:
        policy, chosen = self._desk.board.policy, self._outcomes.get(self.table.selected)
        rule = f"a move must bring the mean call {policy.post_gain_seconds:g} s nearer"
        self.in_force.put(f"In force: {rule if policy.posting else 'off'}")
        self.use.setEnabled(chosen is not None and not self._is_in_force(chosen))
        self.table.show_rows(self._outcomes, self.table.selected)

    def _is_in_force(self, outcome: Outcome) -> bool:
        policy = self._desk.board.policy
        return outcome.gain_seconds == (policy.post_gain_seconds if policy.posting else None)

    def _cells(self, outcome: Outcome) -> list[Cell]:
        name, *figures = outcome.cells()
        mark = Cell("In force" if self._is_in_force(outcome) else "", Tone.GOOD, bold=True)
        return [Cell(name, bold=True), *map(Cell, figures), mark]


def _in_words(outcome: Outcome) -> str:
    if outcome.gain_seconds is None:
        return "With posting off, each crew goes back to its own station and waits there."
    seconds, km = 60 * outcome.sooner_min.value, outcome.extra_km_per_crew_day
    return (
        f"At {outcome.name}, calls are reached {abs(seconds):.0f} seconds "
        f"{'later' if seconds < 0 else 'sooner'} on average. In a day each crew drives "
        f"{abs(km):.0f} km {'less' if km < 0 else 'more'}, and is moved "
        f"{outcome.moves_per_crew_day:.1f} times."
    )
