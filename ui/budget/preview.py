"""What the draft budget would buy for each kind of report, redrawn as it is dragged."""

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QWidget

from assistant.centre.reviews.preview import per_thousand
from assistant.errors import RefusedError
from models.budget.rules import Budget, Rule
from models.budget.scores import ScoreCounts
from models.budget.thresholds import outcome
from models.crash.kinds import ReportKind
from models.crash.model import HeldOutScores
from models.crash.profiles import Added, Profile, usual_profile
from models.crash.terms import RETRAIN, Terms, choice_for, counts_for
from ui.budget.controls import BudgetControls
from ui.budget.plots import ScoreHistogram, TradeOff
from ui.desk import Desk
from ui.look.cards import quiet
from ui.look.fields import Picker
from ui.look.keyed_table import Cell
from ui.look.page_area import PageTable
from ui.look.theme import Tone
from ui.look.widgets import Line, Text, caption, column, row, stretching

_ADDED_NAMES = {
    Added.TIME: "With the time only",
    Added.WEATHER: "With the weather",
    Added.ROAD: "With the road",
    Added.ALL: "With weather and road",
}
_COLUMNS = {"Kind": 136, "In force": 78, "Draft": 70, "Needed": 70}
_COLUMNS |= {"Cap on extra runs": 128, "Floor on needed": 120, "Floor on chance": 0}
_OFF = Cell("off", Tone.WARNING, bold=True)


class BudgetPreview(QWidget):
    def __init__(self, desk: Desk, controls: BudgetControls) -> None:
        super().__init__()
        self._desk, self._controls = desk, controls
        self._held_out: HeldOutScores | None = None
        self._counts: dict[str, ScoreCounts] = {}
        self._base_rate: float | None = None
        self.kind = Picker("Kind of report", (kind.words for kind in ReportKind))
        self.added = Picker("What the centre adds", _ADDED_NAMES.values())
        for picker in (self.kind, self.added):
            picker.setMinimumContentsLength(16)
            picker.currentIndexChanged.connect(self.redraw)
        self.sends_early = QCheckBox("Send early on this kind")
        self.sends_early.clicked.connect(lambda is_on: controls.switch(self._chosen, is_on))
        # Until the scores come, an empty box would say that early sends are off.
        self.sends_early.hide()
        self.threshold, self.sentence = Line("Reading the scores…", "heading"), Text(style="value")
        self.needed = Text(tone=Tone.QUIET)
        self.warning = Text(style="notice", tone=Tone.WARNING)
        self._histogram, self._curve = ScoreHistogram(), TradeOff()
        self.table = PageTable("Kinds and rules side by side", _COLUMNS, lambda cells: cells)
        self.table.chosen.connect(lambda id: self.kind.setCurrentText(ReportKind(id).words))
        top = row(stretching(self.threshold), self.kind, self.added, self.sends_early)
        layout = column(top, self.sentence, self.needed, self.warning, margins=(0, 8))
        layout.addLayout(row(self._histogram, self._curve), 1)
        self._title = caption("")
        layout.addWidget(self._title)
        layout.addWidget(self.table)
        self.setLayout(layout)
        controls.edited.connect(self.redraw)

    def use(self, held_out: HeldOutScores) -> None:
        self._held_out, self._base_rate = held_out, None
        self.sends_early.show()
        self.redraw()

    def show_unavailable(self, why: str) -> None:
        self._held_out = None
        self.threshold.put("")
        self.warning.put(f"There are no scores to preview. {why}")
        self._show_no_plots()

    def redraw(self) -> None:
        if self._held_out is None:
            return
        try:
            budget = self._controls.draft()
        except RefusedError as error:
            self.warning.put(str(error))
            return
        if self._base_rate != budget.base_rate:
            self._base_rate = budget.base_rate
            self._counts = self._held_out.at_base_rate(budget.base_rate)
        added = list(_ADDED_NAMES)[self.added.currentIndex()]
        profiles = {kind: usual_profile(kind, added) for kind in ReportKind}
        self._show_chosen(profiles, budget)
        rows = {kind.value: self._cells(profile, budget) for kind, profile in profiles.items()}
        values = ", ".join(f"{self._controls.values[rule]:.1%}" for rule in Rule)
        title = f"Patients sooner / extra runs per 1,000 full messages, with the rules at {values}"
        self._title.put(title.upper())
        self.table.show_rows(rows, self._chosen)
        self.table.fit_to_rows()

    @property
    def _chosen(self) -> ReportKind:
        return list(ReportKind)[self.kind.currentIndex()]

    def _show_chosen(self, profiles: dict[ReportKind, Profile], budget: Budget) -> None:
        kind, profile = self._chosen, profiles[self._chosen]
        is_on, counts = kind not in budget.kinds_off, counts_for(profile, self._counts)
        self.sends_early.setChecked(is_on)
        for part in (self.sentence, self.needed):
            part.put("")
        if counts is None:
            self.threshold.put(f"{kind.words}: scored as VEDS")
            self.warning.put("There is no severity model, so delta-V is not used.")
            self._show_no_plots()
            return
        choice, is_measured = choice_for(counts, budget), profile.id in self._counts
        threshold = choice.threshold if is_on else None
        bought = per_thousand(counts, threshold, budget)
        if not is_on:
            self.threshold.put(f"{kind.words}: early sends off")
            self.sentence.put("Such a report is advised to wait, unless a rule sends to it.")
        elif threshold is None:
            self.threshold.put(f"{kind.words}: not feasible")
        else:
            self.threshold.put(f"{kind.words}: send at ≥ {threshold:.1%}")
        if threshold is not None and is_measured:
            self.sentence.put(bought.sentence(budget.cost_per_run))
            needed = outcome(counts, threshold).precision.percent(0)
            self.needed.put(
                f"{needed} of these early sends are needed. Sends by rule, for severe injury, "
                "fire or the sender's flag, are counted under In practice."
            )
        warnings = [*choice.warnings] if is_measured else [RETRAIN]
        if is_on == (kind in self._desk.board.models.kinds_off):
            warnings.append("The switch is not in force yet. Give a reason, and apply it.")
        self.warning.put(" ".join(warnings))
        self._histogram.put(counts, threshold)
        own = {k: self._counts[each.id] for k, each in profiles.items() if each.id in self._counts}
        self._curve.put(own, kind, bought)

    def _show_no_plots(self) -> None:
        for plot in (self._histogram, self._curve):
            plot.show_empty("There are no scores to draw.")

    def _cells(self, profile: Profile, budget: Budget) -> list[Cell]:
        cells, models = [Cell(profile.kind.words, bold=True)], self._desk.board.models
        if (counts := counts_for(profile, self._counts)) is None:
            return cells + [quiet("–")] * (len(_COLUMNS) - 1)
        in_force = models.terms.get(profile.id, Terms()).threshold
        threshold = choice_for(counts, budget).threshold
        cells += [
            _OFF if profile.kind in models.kinds_off else _share(in_force),
            _OFF if profile.kind in budget.kinds_off else _share(threshold),
        ]
        if profile.id not in self._counts:
            return cells + [quiet("not measured")] * (len(_COLUMNS) - len(cells))
        needed = outcome(counts, threshold).precision.value
        cells.append(quiet("–") if threshold is None else Cell(f"{needed:.0%}"))
        for rule in Rule:
            ruled = replace(budget, rule=rule, value=self._controls.values[rule])
            found = choice_for(counts, ruled).threshold
            bought = Cell(per_thousand(counts, found, ruled).brief(), bold=rule is budget.rule)
            cells.append(quiet("not feasible") if found is None else bought)
        return cells


def _share(threshold: float | None) -> Cell:
    return quiet("none") if threshold is None else Cell(f"≥ {threshold:.1%}")
