"""The HTML page about a crash model."""

from functools import partial

from assistant.centre.reviews.preview import per_thousand
from assistant.pages.page import Page
from models.budget.rules import EXAMPLE_VALUES, Budget, Rule
from models.budget.scores import ScoreCounts
from models.budget.thresholds import Choice, outcome
from models.crash.facts import Level
from models.crash.model import CrashModel
from models.crash.profiles import LEVELS, PROFILES, Added
from models.crash.terms import choice_for
from models.errors import ModelError
from training.crash.fit import FOLDS, CrashRun, measure
from training.fitting.cores import side_by_side
from training.pages import sections
from training.pages.plots import plots, shares
from training.predict import crash_probabilities

_SHOWN = [each for each in PROFILES if each.added in (Added.NOTHING, Added.TIME, Added.ALL)]


def crash_page(run: CrashRun, in_use: CrashModel | ModelError) -> Page:
    card, people = run.model.card, run.people
    page = sections.start_page("Need for an ambulance", card)
    _quality(page, run)
    _rules(page, CrashModel(run.model))
    page.heading("Does a threshold keep its budget on new crashes?")
    page.text(
        f"For each of the {FOLDS} folds, the threshold for 5% extra runs was chosen on the others. "
        "This is what those thresholds spent on the folds that they had not seen."
    )
    page.table(
        ["Level", "Extra runs (95% interval)", "Budget kept"],
        (
            (level.capitalize(), spent.percent(2), "yes" if spent.low <= 0.05 else "NO")
            for level, spent in run.spent_on_new_folds.items()
        ),
    )
    urban = (
        people.reindex(columns=["urban"])["urban"].astype(float).map({1.0: "urban", 0.0: "rural"})
    )
    sections.by_group(page, people, "needed", run.scores[Level.VEHICLE], urban)
    page.heading("Against the model in use")
    if isinstance(in_use, ModelError):
        page.text(f"There is none to compare with. {in_use}")
        return page
    rows = []
    old_scores = side_by_side(partial(crash_probabilities, in_use, people), Level)
    for level, scores in zip(Level, old_scores, strict=True):
        new, old = card.metrics[level], measure(people, scores)
        figures = (("auc", ".3f"), ("recall_at_5_percent", ".1%"))
        rows.append(
            [
                level.capitalize(),
                *(format(m[key], form) for key, form in figures for m in (new, old)),
            ]
        )
    titles = ["Level", "AUC, new", "AUC, in use", "Recall, new", "Recall, in use"]
    sections.against_model_in_use(page, card, in_use.card, titles, rows)
    return page


def _quality(page: Page, run: CrashRun) -> None:
    needed, weights = run.people["needed"], run.people["weight"]
    page.heading("Quality at each level of facts")
    page.text(f"Each person is scored by a model that never saw their crash ({FOLDS} folds).")
    page.table(
        ["Level", "AUC", "Calibration error", "Recall at 5% extra runs (95% interval)"],
        (
            (
                level.capitalize(),
                f"{m['auc']:.3f}",
                f"{m['calibration_error']:.4f}",
                f"{m['recall_at_5_percent']:.1%} ({m['recall_low']:.1%} to {m['recall_high']:.1%})",
            )
            for level, m in run.model.card.metrics.items()
        ),
    )
    with plots(page, "ROC", "Calibration") as (roc, calibration):
        for level, scores in run.scores.items():
            sections.draw_roc(roc, level.capitalize(), needed, scores, weights)
            sections.draw_calibration(calibration, level.capitalize(), needed, scores, weights)


def _rules(page: Page, model: CrashModel) -> None:
    base_rate = Budget().base_rate
    counts = model.held_out.at_base_rate(base_rate)
    page.heading("The three budget rules")
    page.text(f"Where {base_rate:.0%} of reports need an ambulance. Ranges are 95% intervals.")
    rows = []
    for rule in Rule:
        budget = Budget(rule, EXAMPLE_VALUES[rule], base_rate)
        for at, profile in enumerate(_SHOWN):
            scores = counts[profile.id]
            cells = _threshold_cells(scores, choice_for(scores, budget), budget)
            rows.append(["" if at else str(budget).capitalize(), profile.id, *cells])
    page.table(["Rule", "Facts", "Send at", "Recall", "Precision", "Per 1,000 reports"], rows)
    with plots(page, "What extra runs buy") as (curve,):
        for level, profile in LEVELS.items():
            scores = counts[profile.id]
            near = scores.extra_runs <= 0.3
            curve.plot(scores.extra_runs[near], scores.recall[near], label=level.capitalize())
        shares(curve, "Extra runs", "Patients reached sooner")


def _threshold_cells(scores: ScoreCounts, choice: Choice, budget: Budget) -> list[str]:
    threshold, warnings = choice.threshold, " ".join(choice.warnings)
    if threshold is None:
        return ["none", "", "", warnings]
    achieved, each_thousand = outcome(scores, threshold), per_thousand(scores, threshold, budget)
    figures = achieved.recall.percent(), achieved.precision.percent()
    return [f"{threshold:.1%}", *figures, f"{each_thousand.brief()}. {warnings}"]
