"""The HTML page of a comparison."""

from collections.abc import Iterable, Sequence
from datetime import tzinfo

import numpy as np

from assistant.centre.reviews.shadow.outcomes import LONGEST_MINUTES, Checked
from assistant.centre.reviews.shadow.summary import (
    AS_SOON_MINUTES,
    Agreement,
    ChanceCheck,
    Summary,
    TimeCheck,
)
from assistant.centre.reviews.shadow.words import ESTIMATES, REASONS, verdict
from assistant.pages.page import Page
from assistant.pages.plots.axes import Axis, share
from assistant.pages.plots.layers import Dots, Strokes
from assistant.pages.plots.plot import Plot, draw
from assistant.pages.plots.svg import QUIET
from models.runtime.encoding import Vector

_FEWEST_PLOTTED = 20
_MISFITS_LISTED = 20


def shadow_page(
    checked: Sequence[Checked],
    summary: Summary,
    source: str,
    zone: tzinfo,
    doubts: Iterable[str],
    misfits: Sequence[str] = (),
) -> Page:
    days = [each.comparison.at.astimezone(zone).date() for each in checked]
    span = " to ".join(map(str, sorted({min(days), max(days)}))) if days else "no assignments"
    page = Page("What would it have changed?", f"{source}: {span}. Times are in {zone}.")
    page.text(verdict(summary))
    page.warnings(doubts)
    if summary.overall.judged:
        _agreement(page, summary)
        _worth_a_look(page, summary, zone)
    _estimates(page, checked, summary)
    if summary.unjudged:
        page.heading("Assignments that could not be judged")
        page.figures(
            ["Why", "Assignments"],
            ([REASONS[why], f"{count:,}"] for why, count in summary.unjudged.items()),
        )
    if misfits:
        page.heading("Updates that did not fit")
        page.table([], ([text] for text in misfits[:_MISFITS_LISTED]))
        if (more := len(misfits) - _MISFITS_LISTED) > 0:
            page.text(f"And {more:,} more, which --json lists.", "quiet")
    return page


def _agreement(page: Page, summary: Summary) -> None:
    def cells(group: Agreement) -> list[str]:
        counts = (group.agreed, group.as_soon, group.sooner, group.later)
        return [
            f"{group.judged:,}",
            *(f"{count / group.judged:.0%}" if group.judged else "" for count in counts),
            _minutes(group.median_minutes_at_stake),
            _minutes(group.p90_minutes_at_stake),
        ]

    page.heading("The advice beside what was done")
    groups = [("all", summary.overall), *summary.by_priority.items()]
    titles = ["Same unit", "As soon", "Ours sooner", "Ours later", "At stake, median", "90%"]
    page.figures(
        ["Priority", "Judged", *titles],
        ([name.capitalize(), *cells(group)] for name, group in groups),
    )
    page.text(
        f"As soon: another unit, expected within {AS_SOON_MINUTES:g} min of the one sent. "
        "Ours can be later when the case needs ALS, or another case needs the unit more. "
        f"The minutes at stake are those where ours is sooner. {ESTIMATES}",
        "quiet",
    )


def _worth_a_look(page: Page, summary: Summary, zone: tzinfo) -> None:
    def cells(checked: Checked) -> list[str]:
        each, took = checked.comparison, checked.arrival_minutes
        at, mark = each.at.astimezone(zone), "*" if each.is_guessed else ""
        return [
            f"{at.day} {at:%b %H:%M}",
            each.case,
            f"{each.type}, {each.priority}",
            *(each.sent, f"{each.sent_minutes:.1f}{mark}", "" if took is None else f"{took:.1f}"),
            *(each.advised[0], f"{each.advised_minutes:.1f}{mark}"),
        ]

    if summary.worth_a_look:
        page.heading("Most worth a look")
        titles = ["When", "Case", "Call", "Sent", "Expected", "Took", "Advised", "Expected"]
        page.table(titles, map(cells, summary.worth_a_look))
        page.text(
            "Minutes to the scene. The highest priority comes first, and then the most minutes at "
            "stake, counting no more than the unit sent really took. The dispatcher may have known "
            "something that the record does not show. * A position was worked out from statuses.",
            "quiet",
        )


def _estimates(page: Page, checked: Sequence[Checked], summary: Summary) -> None:
    page.heading("How well the estimates held")
    times = {"Arrival of the unit sent": summary.arrival, "Time on scene": summary.scene}
    page.figures(
        ["Estimate", "Runs", "Mean error", "Baseline's", "Actual less ours", "In range (aim 80%)"],
        ([name, *_time_cells(check)] for name, check in times.items() if check),
    )
    if hospital := summary.hospital:
        page.figures(
            ["Estimate", "Cases", "Expected", "Actual", "Brier score", "Baseline's", "Calibration"],
            [["Taken to hospital", *_chance_cells(hospital)]],
        )
    checks = {**times, "Taken to hospital": hospital}
    if missing := [name.lower() for name, check in checks.items() if not check]:
        page.text(f"Nothing to check against: {'; '.join(missing)}.")
    if any(checks.values()):
        page.text(
            "Each estimate is the one of the moment before the assignment. The baseline always "
            "gives these runs' own median or rate, which is known only afterwards. Lower errors "
            "and scores are better. Calibration is the mean gap between chance and outcome. "
            f"Times over {LONGEST_MINUTES // 60} hours are left out.",
            "quiet",
        )
        _plot(page, checked, hospital)


def _time_cells(check: TimeCheck) -> list[str]:
    errors = map(_minutes, (check.error, check.baseline_error))
    return [f"{check.runs:,}", *errors, f"{check.late_by:+.1f} min", f"{check.in_range:.0%}"]


def _chance_cells(check: ChanceCheck) -> list[str]:
    return [
        f"{check.cases:,}",
        *(f"{share:.0%}" for share in (check.predicted, check.actual)),
        *(f"{score:.3f}" for score in (check.error, check.baseline_error)),
        f"{100 * check.calibration_error:.1f} points",
    ]


def _plot(page: Page, checked: Sequence[Checked], hospital: ChanceCheck | None) -> None:
    pairs = {
        "Arrival": [(each.comparison.arrival, each.arrival_minutes) for each in checked],
        "Time on scene": [(each.comparison.scene, each.scene_minutes) for each in checked],
    }
    times = {
        title: np.array(known)
        for title, found in pairs.items()
        if len(known := [(said.expected, took) for said, took in found if said and took])
        >= _FEWEST_PLOTTED
    }
    row = [_times_plot(title, minutes) for title, minutes in times.items()]
    if hospital and hospital.cases >= _FEWEST_PLOTTED and hospital.bands:
        row.append(_chances_plot(hospital))
    if row:
        draw(page, *row)


def _times_plot(title: str, minutes: Vector) -> Plot:
    # A forgotten status must not squeeze the rest into a corner.
    longest = 1.1 * float(np.quantile(minutes, 0.98))
    dots = Dots(minutes, radius=2, opacity=max(0.15, min(1, 50 / len(minutes))))
    across, up = Axis("Expected, min", 0, longest), Axis("Actual, min", 0, longest)
    return Plot(title, across, up, [dots, _diagonal(longest)], is_to_scale=True)


def _chances_plot(hospital: ChanceCheck) -> Plot:
    bands = np.array([(band.predicted, band.actual, band.cases) for band in hospital.bands])
    dots = Dots(bands[:, :2], radius=np.sqrt(4 + 66 * bands[:, 2] / bands[:, 2].max()))
    across, up = share("Chance given"), share("Share taken")
    return Plot("Taken to hospital", across, up, [dots, _diagonal(1)], is_to_scale=True)


def _diagonal(reach: float) -> Strokes:
    return Strokes(np.array([[(0, 0), (reach, reach)]], float), colour=QUIET, width=1)


def _minutes(minutes: float | None) -> str:
    return "" if minutes is None else f"{minutes:.1f} min"
