"""The HTML page about the call models."""

import numpy as np
import pandas as pd

from assistant.pages.page import Page
from models.calls.model import CallModel, Part
from models.errors import ModelError
from training.calls.fit import CallsRun, measure, scene_bands
from training.pages import sections
from training.pages.plots import plots
from training.predict import call_outlooks

_FIGURES = {
    "Calls tested": ("tested", ",.0f"),
    "Hospitalization: AUC": ("auc", ".3f"),
    "Hospitalization: calibration error": ("calibration_error", ".3f"),
    "Time on scene: mean error, minutes": ("scene_error_minutes", ".2f"),
    "The same, always saying the median": ("always_median_error_minutes", ".2f"),
    "Outcomes inside the 10–90% range": ("range_holds", ".1%"),
    "Placed in the right one of three ranges": ("right_band", ".1%"),
}
_WEAK_AUC = 0.7


def calls_page(run: CallsRun, in_use: CallModel | ModelError) -> Page:
    card, tested = run.model.card, run.tested
    page = sections.start_page("Hospitalization and time on scene", card)
    page.heading("Quality on the latest fifth of the calls")
    page.table(["", *card.metrics], _rows(list(card.metrics.values())))
    if Part.HOSPITALIZATION in run.parts:
        _add_hospitalization(page, run)
    if Part.SCENE in run.parts:
        _add_scene_plot(page, tested)
        _add_scene_bands(page, tested)
    page.heading("Against the model in use")
    if isinstance(in_use, ModelError):
        page.text(f"There is none to compare with. {in_use}")
        return page
    old = call_outlooks(in_use, tested).rename(columns={"scene_minutes": "scene_median"})
    shared = [part for part in run.parts if part not in in_use.missing]
    as_in_use = tested.assign(**{str(column): old[column] for column in old})
    both = [measure(tested, run.parts), measure(as_in_use, shared)]
    sections.against_model_in_use(page, card, in_use.card, ["", "New", "In use"], _rows(both))
    return page


def _rows(columns: list[dict[str, float]]) -> list[list[str]]:
    return [
        [title, *(sections.figure(figures.get(key, np.nan), form) for figures in columns)]
        for title, (key, form) in _FIGURES.items()
        if any(key in figures for figures in columns)
    ]


def _add_hospitalization(page: Page, run: CallsRun) -> None:
    tested = run.tested
    if any(figures.get("auc", 0) < _WEAK_AUC for figures in run.model.card.metrics.values()):
        page.text(
            "Hospitalization is hard to predict from these columns. A chief complaint, the "
            "patient's age and the caller's number help most: map them if the export has them."
        )
    with plots(page, "ROC", "Calibration") as (roc, calibration):
        for source, calls in tested.groupby("source"):
            said = calls["probability"].to_numpy()
            sections.draw_roc(roc, str(source), calls["hospitalized"], said)
            sections.draw_calibration(calibration, "", calls["hospitalized"], said)
    sections.by_group(
        page, tested, "hospitalized", tested["probability"].to_numpy(), tested["area"]
    )


def _add_scene_plot(page: Page, tested: pd.DataFrame) -> None:
    page.heading("Time on scene")
    with plots(page, "Predicted and observed", width=6) as (scene,):
        tenths = tested.groupby(pd.qcut(tested["scene_median"].rank(method="first"), 10))
        predicted, actual = tenths["scene_median"].median(), tenths["scene_minutes"]
        scene.fill_between(
            predicted, actual.quantile(0.1), actual.quantile(0.9), alpha=0.2, label="10–90%"
        )
        scene.plot(predicted, actual.median(), marker="o", markersize=3, label="Median")
        scene.set(xlabel="Predicted, minutes", ylabel="Observed, minutes")


def _add_scene_bands(page: Page, tested: pd.DataFrame) -> None:
    (short, long), predicted, actual = scene_bands(tested)
    names = [f"Under {short:.0f} min", f"{short:.0f} to {long:.0f} min", f"Over {long:.0f} min"]
    page.heading("Time on scene in three ranges")
    page.text("Each range holds about a third of the calls. Rows are predicted, columns observed.")
    page.table(
        ["", *names],
        (
            [name, *(f"{((predicted == row) & (actual == column)).sum():,}" for column in range(3))]
            for row, name in enumerate(names)
        ),
    )
