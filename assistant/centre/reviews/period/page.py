"""A period's summary, to read and to print."""

from collections.abc import Mapping

from assistant.centre.reviews.period.pictures import draw_map, draw_times
from assistant.centre.reviews.period.reading import Period
from assistant.centre.reviews.period.summary import (
    Group,
    Spread,
    Summary,
    Utilisation,
    compared_words,
    missed,
)
from assistant.domain.decisions import Tally
from assistant.domain.timings import LeftOut, Step
from assistant.geography.roads.network import Network
from assistant.pages.page import Page

_NONE = "–"
_MOST_MISSES = 20
_STEPS = {
    Step.HANDLING: ("Handling", "From the first call to the first unit assigned."),
    Step.TURNOUT: ("Turnout", "From assigned to en route, for the first crew on scene."),
    Step.TRAVEL: ("Travel", "From en route to on scene, for the first crew on scene."),
    Step.SCENE: ("Scene", "From on scene to leaving, for the crew that took the patient, if any."),
    Step.HANDOVER: ("Handover", "From reaching the hospital to leaving the case."),
    Step.RESPONSE: ("Response", "From the first call to the first crew on scene."),
}
_LEFT_OUT = {
    LeftOut.CANCELLED: "Cancelled before a crew arrived: a miss if already past its target",
    LeftOut.NOT_REACHED_YET: "Still open, with no crew on scene yet: a miss once past its target",
    LeftOut.NO_ARRIVAL: "No crew was recorded on scene",
    LeftOut.CORRECTED: "Arrival entered by a correction, so its true time is unknown",
}
_QUESTIONS = {
    "report": "Send or wait, on a crash report",
    "unit": "Which unit",
    "hospital": "Which hospital",
    "post": "Where to wait",
}


def period_page(period: Period, summary: Summary, network: Network | None) -> Page:
    days = dict.fromkeys(f"{day.day} {day:%B %Y}" for day in (period.first, period.last))
    page = Page(
        f"{summary.centre}: {' to '.join(days)}",
        f"Whole days, in the time zone {summary.timezone}. "
        f"As it stood on {period.read_at.astimezone(period.zone):%d %B %Y at %H:%M}.",
    )
    if period.read_at < period.end:
        has_begun = period.start <= period.read_at
        page.warnings(
            ["This period is not over yet." if has_begun else "This period is still to come."]
        )
    page.text(_headline(summary))
    if summary.cases:
        _targets(page, summary)
        if summary.overall.response.count:
            draw_times(page, summary)
        priorities = {p.capitalize(): group for p, group in summary.by_priority.items()}
        _times(page, "Priority", priorities | {"All": summary.overall})
        _misses(page, period)
        _left_out(page, summary)
        _patients(page, summary)
    _advice(page, summary)
    _budget(page, summary)
    if summary.cases:
        draw_map(page, period, network)
        _times(
            page, "Area", summary.by_area, "An area is the call's own, or else the nearest station."
        )
        _times(
            page,
            "Hour",
            {f"{h:02}:00": group for h, group in summary.by_hour.items() if group.cases},
        )
        _times(
            page,
            "Unit",
            summary.by_unit,
            "Handling and response are of the cases that it reached first.",
        )
    _utilisation(page, summary)
    if summary.cases:
        page.heading("How the times are measured")
        page.table([], _STEPS.values())
        page.text(
            "A booked case is timed from when it is due. A step whose status was not entered has "
            "no time. Each case counts under its last priority, against today's targets.",
            "quiet",
        )
    return page


def _headline(summary: Summary) -> str:
    response = summary.overall.response
    if not (summary.cases or summary.duplicates):
        return "No cases in this period."
    words = _counted(summary.cases, "case")
    if summary.duplicates:
        words += f", not counting {_counted(summary.duplicates, 'joined or duplicate call')}"
    words += ". "
    if response.count:
        words += (
            f"Of the {response.count:,} with a response time, half were reached within "
            f"{response.median:.1f} min, and nine in ten within {response.p90:.1f} min. "
        )
    if not response.judged:
        return f"{words}None has a response time."
    words += f"{_percent(response.within_target)} were within their target, and "
    words += f"{response.missed:,} missed it."
    unreached = {
        "still waiting": response.judged - response.count - response.cancelled_late,
        "cancelled after the target had passed": response.cancelled_late,
    }
    included = " and ".join(f"{count:,} {why}" for why, count in unreached.items() if count)
    return f"{words} That includes {included}." if included else words


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _targets(page: Page, summary: Summary) -> None:
    page.heading("Against the targets")
    rows = []
    for priority, group in summary.by_priority.items():
        cells = [priority.capitalize(), f"{group.cases:,}"]
        for step, target in summary.targets[priority].items():
            share, count = group[step].within_target, group[step].judged
            cells += [f"{target:g} min", f"{_percent(share)} of {count:,}" if count else _NONE]
        rows.append(cells)
    page.figures(["Priority", "Cases", "Assign within", "Met", "On scene within", "Met"], rows)


def _times(page: Page, name: str, groups: Mapping[str, Group], note: str = "") -> None:
    if not groups:
        return
    page.heading(f"Times by {name.lower()}")
    page.text(f"Minutes, as median / 90th percentile. {note}", "quiet")
    page.figures(
        [name, "Cases", *(title for title, _ in _STEPS.values()), "In target"],
        (
            (
                label,
                f"{group.cases:,}",
                *(_minutes(group[step]) for step in _STEPS),
                _percent(group.response.within_target),
            )
            for label, group in groups.items()
        ),
    )


def _misses(page: Page, period: Period) -> None:
    if not (waits := missed(period)):
        return
    page.heading("Missed targets")
    if len(waits) > _MOST_MISSES:
        page.text(
            f"The {_MOST_MISSES} furthest over, of {len(waits):,}. The export has them all.",
            "quiet",
        )
    page.figures(
        ["Case", "Opened", "Priority", "First on scene", "Target, min", "Response, min"],
        (
            (
                f"{case.id} {case.type}",
                f"{case.opened_at.astimezone(period.zone):%d %b %H:%M}",
                case.priority.capitalize(),
                case.unit or ("Cancelled" if case.ending else "Still waiting"),
                f"{period.setting.policy.minutes_to_arrive(case.priority):g}",
                f"{wait:,.1f}" if case.unit else _at_least(wait),
            )
            for case, wait in waits[:_MOST_MISSES]
        ),
    )


def _at_least(minutes: float) -> str:
    return "over a day" if minutes > 24 * 60 else f"over {int(minutes):,}"


def _patients(page: Page, summary: Summary) -> None:
    if not summary.patients:
        return
    counts = {outcome.capitalize(): n for outcome, n in summary.patients_by_outcome.items()}
    counts |= {"No outcome recorded": summary.patients - sum(counts.values())}
    counts |= {"All": summary.patients}
    page.heading("Patients")
    page.figures(["Outcome", "Patients"], ((name, f"{n:,}") for name, n in counts.items() if n))


def _left_out(page: Page, summary: Summary) -> None:
    page.heading("Left out of the response times")
    rows = [(_LEFT_OUT[why], f"{count:,}") for why, count in summary.left_out.items() if count]
    page.figures(["Why", "Cases"], rows)
    page.text("" if rows else "No case is left out.")
    if summary.corrected_runs:
        page.text(
            f"Runs with a status entered by a correction: {summary.corrected_runs:,}. "
            "The steps that start or end at that status are left out."
        )


def _advice(page: Page, summary: Summary) -> None:
    def cells(name: str, tally: Tally) -> tuple[str, ...]:
        share = tally.overridden / tally.advised if tally.advised else None
        counts = (tally.followed, tally.overridden, tally.unadvised)
        return name, *(f"{count:,}" for count in counts), _percent(share)

    page.heading("Advice followed and overridden")
    if summary.advice_compared != Tally():
        page.text(compared_words(summary.advice_compared))
        if summary.advice == Tally():
            return
    rows = [cells(_QUESTIONS[name], each) for name, each in summary.advice_by_question.items()]
    page.figures(
        ["Decision", "Followed", "Overridden", "No advice shown", "Share overridden"],
        [*rows, cells("All", summary.advice)],
    )


def _budget(page: Page, summary: Summary) -> None:
    budget = summary.budget
    page.heading("The crash budget")
    changes = f" Changes to it in the period: {budget.changes}." if budget.changes else ""
    page.text(f"At the period's end: {budget.rule}.{changes}")
    if not budget.reports:
        page.text("No automated report came under the budget.")
        return
    page.text(
        f"Automated reports: {budget.reports:,}. Sent early: {budget.sent:,}, of which "
        f"{budget.sent_by_rule:,} by rule. Left out for want of an outcome: "
        f"{budget.outcome_unknown:,}."
    )
    page.text(budget.verdict, "warning" if any(each.warning for each in budget.findings) else "")
    page.table(["", "Seen", "Budget"], ((f.name, f.seen, f.expected) for f in budget.findings))


def _utilisation(page: Page, summary: Summary) -> None:
    def cells(name: str, use: Utilisation) -> tuple[str, ...]:
        return (
            name,
            f"{use.hours_in_service:,.1f}",
            f"{use.hours_on_cases:,.1f}",
            _percent(use.share),
        )

    if summary.utilisation_by_unit:
        page.heading("Utilisation")
        page.text("Time on cases, as a share of time in service, up to the last event.", "quiet")
        rows = [cells(unit, use) for unit, use in summary.utilisation_by_unit.items()]
        page.figures(
            ["Unit", "Hours in service", "Hours on cases", "Share"],
            [cells("All", summary.utilisation), *rows],
        )


def _minutes(spread: Spread) -> str:
    return f"{spread.median:.1f} / {spread.p90:.1f}" if spread.count else _NONE


def _percent(share: float | None) -> str:
    return _NONE if share is None else f"{share:.0%}"
