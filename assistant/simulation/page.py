"""The HTML page about a simulation."""

from typing import Any

import numpy as np
import pandas as pd

from assistant.domain.cases import Priority
from assistant.pages.page import Page
from assistant.pages.plots.axes import Axis, hours, share
from assistant.pages.plots.layers import Bars, Line
from assistant.pages.plots.plot import Plot, draw, pairs
from assistant.pages.plots.svg import BLUE, GREY, ORANGE, RED, Mark
from assistant.simulation.results import AsRecorded, Results

_COLUMNS = {
    "calls": ("Calls", ",.0f"),
    "mean_response_min": ("Response, mean", ".2f"),
    "p90_response_min": ("Response, 90%", ".2f"),
    "mean_assignment_min": ("Assignment, mean", ".2f"),
    "p90_assignment_min": ("Assignment, 90%", ".2f"),
    "mean_travel_min": ("Travel, mean", ".2f"),
    "p90_travel_min": ("Travel, 90%", ".2f"),
    "late_share": ("Late", ".1%"),
}
_COLOURS = dict(zip(Priority, (RED, ORANGE, BLUE), strict=True))


def simulation_page(results: Results, title: str) -> Page:
    summary, rows = results.summary(), results.responses
    page = Page(title, "Real calls with simulated crews. Times are in minutes.")
    page.text(
        f"Units were busy {summary['utilisation']:.0%} of the time and drove "
        f"{results.km_driven:,.0f} km. Partners took {summary['partner_share']:.1%} of the calls. "
        f"Diversions: {summary['diversions']}. Moves between posts: {results.post_moves:,}. "
        f"Posts follow {results.demand}."
    )
    if carried := summary["diversions_with_patient"]:
        page.text(
            f"Diversions with a patient on board: {carried:,}. Those patients reached hospital "
            f"{summary['mean_delay_on_board_min']:.1f} minutes later, on average."
        )
    page.warnings(f"Not played: {count:,} calls {why}." for why, count in results.dropped.items())
    if results.record:
        _beside_the_record(page, results.record, summary)
    _table(page, "By priority", {"all": summary, **summary["by_priority"]})
    draw(page, _reached(rows), _hourly(rows))
    page.heading("Share of calls in each band of minutes")
    for name, bands in summary["bands"].items():
        page.table(
            ["", *bands], [[name.capitalize(), *(f"{share:.1%}" for share in bands.values())]]
        )
    _table(page, "By area", summary["by_area"])
    return page


def _reached(rows: pd.DataFrame) -> Plot:
    minutes = np.linspace(0, np.quantile(rows["response"], 0.99), 400)
    lines = [
        Line(pairs(minutes, np.searchsorted(times, minutes, "right") / len(times)), name, colour)
        for name, colour in _COLOURS.items()
        if len(times := np.sort(rows["response"][rows["priority"] == name]))
    ]
    return Plot("Calls reached within a time", Axis("Minutes", 0, minutes[-1]), share(), lines)


def _hourly(rows: pd.DataFrame) -> Plot:
    by_hour = rows.groupby(rows["opened"].dt.hour)["response"]
    mean, p90 = by_hour.mean(), by_hour.quantile(0.9)
    lines = [
        Line(pairs(mean.index, mean), "Mean", BLUE, Mark.DOT),
        Line(pairs(p90.index, p90), "90th percentile", GREY, Mark.TRIANGLE, is_dashed=True),
    ]
    return Plot("Response by hour of day", hours("Hour"), Axis("Minutes"), lines)


def _against_the_record(title: str, by_hour: dict[str, dict[str, Any]], key: str) -> Plot:
    simulated, recorded = (
        pairs(map(int, by_hour), (figures[name] for figures in by_hour.values()))
        for name in (key, f"recorded_{key}")
    )
    lines = [
        Line(simulated, "Simulated", BLUE, Mark.DOT),
        Line(recorded, "Recorded", ORANGE, Mark.TRIANGLE),
    ]
    return Plot(title, hours("Hour"), Axis("Minutes"), lines)


def _beside_the_record(page: Page, record: AsRecorded, summary: dict[str, Any]) -> None:
    page.heading("Simulated beside recorded")
    page.text(
        f"From the call coming in to the first ambulance on scene. Tuned on {record.tuned_on}. "
        f"An arrival was recorded for {summary['recorded_calls']:,} of the "
        f"{summary['calls']:,} calls played."
    )
    page.warnings(record.doubts)
    _comparison(page, "Priority", {"all": summary, **summary["by_priority"]})
    by_hour, on_duty = summary["by_hour"], Bars(pairs(range(24), summary["units_by_hour"]))
    draw(
        page,
        _against_the_record("Mean response by hour", by_hour, "mean_response_min"),
        _against_the_record("90th percentile by hour", by_hour, "p90_response_min"),
        Plot("Units on duty", hours("Hour"), Axis(least_step=1), [on_duty]),
    )
    _comparison(page, "Hour", {f"{hour:0>2}:00": each for hour, each in by_hour.items()})
    page.heading("What was taken from the history")
    pace = record.pace
    page.table(
        ["Priority", "Call handling, mean", "Turnout, mean", "Drives, against the estimate"],
        (
            [
                priority.value,
                f"{pace.handlings[priority].mean():.2f}",
                f"{pace.turnouts[priority].mean():.2f}",
                f"{pace.to_scene[priority]:.2f} times",
            ]
            for priority in Priority
        ),
    )
    page.text(f"Drives to hospital take {pace.to_hospital:.2f} times the estimate.")


def _comparison(page: Page, title: str, groups: dict[str, dict[str, Any]]) -> None:
    def cells(figures: dict[str, Any], key: str) -> list[str]:
        simulated, recorded = figures[key], figures[f"recorded_{key}"]
        if not recorded:
            return [f"{simulated:.2f}", "", ""]
        return [f"{simulated:.2f}", f"{recorded:.2f}", f"{simulated / recorded - 1:+.0%}"]

    page.table(
        [
            title,
            "Calls",
            "Simulated mean",
            "Recorded mean",
            "Off by",
            "Simulated 90%",
            "Recorded 90%",
            "Off by",
        ],
        (
            [
                name,
                f"{each['calls']:,}",
                *cells(each, "mean_response_min"),
                *cells(each, "p90_response_min"),
            ]
            for name, each in groups.items()
        ),
    )


def _table(page: Page, heading: str, groups: dict[str, dict[str, float]]) -> None:
    page.heading(heading)
    page.table(
        ["", *(title for title, _ in _COLUMNS.values())],
        (
            [name, *(format(figures[key], form) for key, (_, form) in _COLUMNS.items())]
            for name, figures in groups.items()
        ),
    )
