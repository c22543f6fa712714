"""The HTML page about a severity model."""

import numpy as np
import pandas as pd

from assistant.domain.settings import Policy
from assistant.pages.page import Page
from models.runtime.encoding import Vector
from models.severity.facts import DELTA_V
from models.severity.model import SeverityModel
from training.crash.fit import FOLDS
from training.pages import sections
from training.pages.plots import plots
from training.severity.fit import SPECIFICITY, SeverityRun, measure

_BANDS_KMH = (0, 10, 20, 30, 40, 50, 60, 80, np.inf)
_FIGURES = {
    "auc": ("AUC", ".3f"),
    "weighted_auc": ("AUC, weighted", ".3f"),
    "found": ("Found", ".1%"),
    "weighted_found": ("Found, weighted", ".1%"),
    "calibration_error": ("Calibration error", ".4f"),
}
_TITLES = ["", *(title for title, _ in _FIGURES.values())]


def severity_page(run: SeverityRun, in_use: SeverityModel | None) -> Page:
    card, people = run.model.card, run.people
    name, scores = next(iter(run.scores.items()))
    page = sections.start_page("Severe injury", card)
    page.heading("Quality")
    page.text(
        f"The {len(people):,} occupants with a delta-V, each scored by a model that never saw "
        f"their crash ({FOLDS} folds). Found is the share of cases caught at {SPECIFICITY:.0%} "
        "specificity. Weighted figures stand for all towed cars; the others, for the sample."
    )
    page.table(_TITLES, [_row(group, figures) for group, figures in card.metrics.items()])
    with plots(page, "ROC, weighted", "Calibration, weighted") as (roc, calibration):
        for label, each in run.scores.items():
            sections.draw_roc(roc, label, people["severe"], each, people["weight"])
        sections.draw_calibration(calibration, name, people["severe"], scores, people["weight"])
    _at_the_usual_setting(page, people, scores)
    _by_delta_v(page, people, scores)
    sections.by_group(page, people, "severe", scores, pd.Series(None, people.index, "str"))
    page.heading("Against the model in use")
    if in_use is None:
        page.text("There is none to compare with.")
        return page
    old = measure(people, "severe", in_use.severe(in_use.severe.graph.encoder.matrix(people)))
    rows = [_row("new", card.metrics[name]), _row("in use", old)]
    sections.against_model_in_use(page, card, in_use.card, _TITLES, rows)
    return page


def _row(name: str, figures: dict[str, float]) -> list[str]:
    cells = (sections.figure(figures.get(key, np.nan), form) for key, (_, form) in _FIGURES.items())
    return [name[:1].upper() + name[1:], *cells]


def _at_the_usual_setting(page: Page, people: pd.DataFrame, scores: Vector) -> None:
    percent = Policy().severe_percent
    is_flagged, weight = scores >= percent / 100, people["weight"]
    if is_flagged.any():
        severe = weight * people["severe"]
        found, flagged = severe[is_flagged].sum(), weight[is_flagged].sum()
        page.text(
            f"Weighted, {flagged / weight.sum():.1%} of occupants score {percent:g}% or more. "
            f"{found / flagged:.0%} of them are severely injured, and they are "
            f"{found / severe.sum():.0%} of all who are."
        )


def _by_delta_v(page: Page, people: pd.DataFrame, scores: Vector) -> None:
    page.heading("Severe injury by delta-V, weighted")
    bands = pd.cut(people[DELTA_V], _BANDS_KMH, right=False)
    rows = []
    for _, band in people.assign(score=scores).groupby(bands, observed=True):
        shares = (np.average(band[c], weights=band["weight"]) for c in ("severe", "score"))
        speeds = f"{band[DELTA_V].min():.0f} to {band[DELTA_V].max():.0f}"
        rows.append([speeds, f"{len(band):,}", *(f"{share:.1%}" for share in shares)])
    page.table(["Delta-V, km/h", "People", "Observed", "Predicted"], rows)
