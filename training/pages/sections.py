"""The sections that every trainer's page has."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from sklearn.metrics import roc_curve

from assistant.pages.page import Page
from models.runtime.encoding import Vector
from models.runtime.manifest import ModelCard
from training.fitting.metrics import auc, calibration_curve
from training.pages.plots import shares

_AGE_BANDS = {"under 16": 0, "16 to 24": 16, "25 to 44": 25, "45 to 64": 45, "65 and over": 65}
_LARGEST_GROUPS = 12


def start_page(title: str, card: ModelCard) -> Page:
    page = Page(title, f"Version {card.version}, trained {card.trained_at:%Y-%m-%d %H:%M} UTC.")
    page.warnings((*card.data.skipped, *card.warnings))
    page.heading("Data kept and dropped")
    page.text(f"{card.data.summary()}. Read from {', '.join(card.data.files)}.")
    dropped = ((f"Dropped: {reason}", f"{rows:,}") for reason, rows in card.data.dropped.items())
    page.table(["", "Rows"], [("Kept", f"{card.data.rows:,}"), *dropped])
    inputs = dict.fromkeys(column.name for graph in card.features.values() for column in graph)
    page.text(f"Facts used: {', '.join(inputs).replace('_', ' ') or 'past rates'}.", "quiet")
    return page


def draw_roc(
    axes: Axes, label: str, happened: ArrayLike, scores: Vector, weights: ArrayLike | None = None
) -> None:
    if len(np.unique(happened)) == 2:
        false_share, true_share, _ = roc_curve(happened, scores, sample_weight=weights)
        axes.plot(false_share, true_share, label=label)
    axes.plot([0, 1], [0, 1], color="grey", linewidth=0.5)
    shares(axes, "False positive rate", "True positive rate")


def draw_calibration(
    axes: Axes, label: str, happened: ArrayLike, scores: Vector, weights: ArrayLike | None = None
) -> None:
    predicted, observed, _ = calibration_curve(happened, scores, weights)
    axes.plot(predicted, observed, marker="o", markersize=3, label=label)
    axes.plot(predicted[[0, -1]], predicted[[0, -1]], color="grey", linewidth=0.5)
    shares(axes, "Predicted", "Observed")


def by_group(
    page: Page, rows: pd.DataFrame, happened: str, scores: Vector, area: "pd.Series[str]"
) -> None:
    page.heading("Results by age, sex and area")
    known = rows.reindex(columns=["age", "sex", "weight"])
    ages = pd.cut(
        known["age"].astype(float),
        [*_AGE_BANDS.values(), np.inf],
        right=False,
        labels=list(_AGE_BANDS),
    )
    scored = pd.DataFrame(
        {"happened": rows[happened], "score": scores, "weight": known["weight"].fillna(1)}
    )
    groupings: Mapping[str, pd.Series] = {"Age": ages, "Sex": known["sex"], "Area": area}
    lines = []
    for name, labels in groupings.items():
        largest = labels.where(labels.isin(labels.value_counts().index[:_LARGEST_GROUPS]))
        if labels.isna().all():
            page.text(f"The data does not give {name.lower()}.", "quiet")
        for label, group in scored.groupby(largest, observed=True):
            observed, predicted = (
                np.average(group[c], weights=group["weight"]) for c in ("happened", "score")
            )
            ranking = figure(auc(group["happened"], group["score"], group["weight"]))
            lines.append(
                (name, label, f"{len(group):,}", f"{observed:.1%}", f"{predicted:.1%}", ranking)
            )
    page.table(["", "Group", "People", "Observed", "Predicted", "AUC"], lines)


def against_model_in_use(
    page: Page, card: ModelCard, in_use: ModelCard, titles: list[str], rows: list[list[str]]
) -> None:
    page.text(f"In use: version {in_use.version}. {in_use.data.summary()}.")
    if set(card.data.files) & set(in_use.data.files):
        page.warnings(
            ["The model in use learned from these same files, so its figures flatter it."]
        )
    page.table(titles, rows)


def figure(value: float, form: str = ".3f") -> str:
    return format(value, form) if np.isfinite(value) else "–"
