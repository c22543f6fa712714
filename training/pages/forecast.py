"""The HTML page about a forecast."""

from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.colors import PowerNorm

from assistant.pages.page import Page
from models.forecast.windows import DAY, starts_of
from training.compare.results import add_table
from training.forecast.dataset import SegmentWindows
from training.forecast.fit import OURS, ForecastRun
from training.forecast.scoring import response_summary, responses
from training.pages import sections
from training.pages.plots import draw_lines, plots

_RESPONDERS = (
    "Responders are placed for each window by balanced greedy-add, and each is busy for an hour "
    "after an incident. Distances are straight lines. Unattended incidents are per window."
)


def forecast_page(
    panel: SegmentWindows, run: ForecastRun, comparison: tuple[pd.DataFrame, pd.DataFrame] | None
) -> Page:
    page = sections.start_page("Forecast of incidents", run.model.card)
    for note in panel.notes:
        page.text(note, "quiet")
    first, last = (str(day)[:10] for day in starts_of(run.windows[[0, -1]]))
    page.heading(f"Backtest on every segment, {first} to {last}")
    add_table(page, pd.DataFrame(run.model.card.metrics).T.rename_axis("forecast").reset_index())
    _maps(page, panel, run)
    ours, happened = run.chances[OURS], run.counts > 0
    with plots(page, "Calibration", "Segments with an incident, by day") as (calibration, daily):
        # Bins of equal expected incidents, as nearly all rows have next to no chance.
        order = np.argsort(ours, axis=None)
        said, seen = ours.ravel()[order].astype(float), happened.ravel()[order]
        bins = np.minimum(np.cumsum(said) / max(said.sum(), 1e-12) * 12, 11).astype(int)
        sizes = np.maximum(np.bincount(bins), 1)
        predicted, observed = np.bincount(bins, said) / sizes, np.bincount(bins, seen) / sizes
        calibration.plot(predicted, observed, marker="o", markersize=3)
        calibration.plot(predicted, predicted, color="grey", linewidth=0.5)
        calibration.set(xlabel="Forecast chance", ylabel="Observed share")
        day = run.windows // DAY - run.windows[0] // DAY
        daily.plot(np.bincount(day, ours.sum(axis=0)), label="Forecast")
        daily.plot(np.bincount(day, happened.sum(axis=0)), label="Happened")
        daily.set(xlabel=f"Days from {first}", ylim=(0, None))
    page.heading("Judged by the result")
    page.text(_RESPONDERS)
    if comparison:
        add_table(page, comparison[0])
        page.heading("Each variant, by number of responders and balance")
        add_table(page, comparison[1])
    else:
        each = [
            responses(panel, run.windows, said).assign(forecast=name)
            for name, said in run.chances.items()
        ]
        table = response_summary(pd.concat(each), ["responders", "balance", "forecast"])
        add_table(page, table.sort_values(["responders", "balance"], kind="stable"))
    return page


def _maps(page: Page, panel: SegmentWindows, run: ForecastRun) -> None:
    totals = run.chances[OURS].sum(axis=1), (run.counts > 0).sum(axis=1)
    scale = PowerNorm(0.5, 0, max(float(np.quantile(totals, 0.998)), 1))
    with plots(page, "Forecast", "What happened", height=5) as maps:
        for axes, total in zip(maps, totals, strict=True):
            order = np.argsort(total)
            lines = [shapely.get_coordinates(line) for line in panel.roads.lines[order]]
            widths = 0.4 + 2 * np.minimum(scale(total[order]), 1)
            colours: dict[str, Any] = {"cmap": "YlOrRd", "norm": scale}
            drawn = draw_lines(axes, lines, array=total[order], linewidths=widths, **colours)
            if not shapely.length(panel.roads.lines).any():
                # The squares of a grid are kept as dots, which have no line to draw.
                east, north = panel.roads.flat_middles[order].T
                axes.scatter(east, north, s=25, c=total[order], marker="s", **colours)
        maps[1].figure.colorbar(drawn, ax=maps, shrink=0.7, label="Windows with an incident")
