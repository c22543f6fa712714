"""The travel model's page."""

import numpy as np
import pandas as pd

from assistant.pages.page import Page
from models.runtime.manifest import ModelCard
from models.trips.spread import Spread
from models.trips.turnout import HOURS_IN_A_PART, LearnedTurnout
from training.pages.plots import plots
from training.pages.sections import start_page
from training.trips.travel import TravelRun, measure

_TITLES = ["Trips", "Mean error, min", "Median bias, min", "In range"]


def travel_page(run: TravelRun, card: ModelCard) -> Page:
    page, rows = start_page("Travel times", card), run.tested.rows
    actual = rows["minutes"].to_numpy()
    page.heading("On the latest fifth")
    page.text(f"{run.verdict} A range should hold 80%, and a negative bias means too short.")
    both = {"Usual pace": run.usual, "Learned": run.learned}
    page.table(["", *_TITLES], [(name, *_figures(actual, said)) for name, said in both.items()])
    with plots(page, "Actual against predicted", "Through the day") as (against, by_hour):
        for name, said in both.items():
            times = pd.DataFrame({"said": said.median, "actual": actual})
            tenths = times.groupby(pd.qcut(said.median, 10, labels=False, duplicates="drop"))
            middles = tenths.median()
            against.plot(middles["said"], middles["actual"], "o-", label=name, markersize=3)
            by_hour.plot(times["said"].groupby(rows["hour"].to_numpy() // 1).median(), label=name)
        against.axline((0, 0), slope=1, color="grey", linewidth=0.5)
        against.set(xlabel="Predicted, minutes", ylabel="Actual median, minutes")
        by_hour.plot(rows["minutes"].groupby(rows["hour"] // 1).median(), "k.", label="Actual")
        by_hour.set(xlabel="Hour", ylabel="Median minutes")

    page.heading("By priority and distance")
    lengths = ["under 1 km", "1 to 3 km", "3 to 10 km", "over 10 km"]
    bands = pd.cut(run.tested.journeys.km, [0, 1, 3, 10, np.inf], right=False, labels=lengths)
    lines = [
        (label, *_figures(actual[among], Spread(*(each[among] for each in run.learned))))
        for labels in (rows["priority"], pd.Series(bands, index=rows.index))
        for label, among in rows.groupby(labels, observed=True).indices.items()
    ]
    page.table(["", *_TITLES], lines)

    page.heading("Turnout")
    if not run.turnouts:
        page.text("Too few trips say when they were assigned, so the usual turnout is kept.")
    titles = ["Crew", "Priority", "Hours", "Runs", "Median, min", "10-90%"]
    page.table(titles, map(_turnout_cells, reversed(run.turnouts)))
    return page


def _figures(actual: np.ndarray, said: Spread) -> tuple[str, ...]:
    error, bias, in_range = measure(actual, said).values()
    return f"{len(actual):,}", f"{error:.2f}", f"{bias:+.2f}", f"{in_range:.0%}"


def _turnout_cells(turnout: LearnedTurnout) -> tuple[str, ...]:
    (median, low, high), part = turnout.minutes, turnout.part_of_day
    hours = "any" if part is None else f"{part * HOURS_IN_A_PART} to {(part + 1) * HOURS_IN_A_PART}"
    figures = f"{turnout.runs:,}", f"{median:.1f}", f"{low:.1f} to {high:.1f}"
    return turnout.start, turnout.priority or "any", hours, *figures
