"""What early sends on automated reports cost and bought, against the budget."""

from collections.abc import Iterable, Iterator, Sequence

from msgspec import Struct

from assistant.domain.events import Event
from assistant.domain.recommendation import Ground, Recommendation
from assistant.domain.reports import Report, ReportState
from models.budget.intervals import proportion
from models.budget.rules import Budget, Rule

Z_99 = 2.5758
NOT_YET = "nothing yet"
_RULES = {
    Ground.SEVERITY: "Sent on the chance of severe injury",
    Ground.SENDERS_FLAG: "Sent on the sender's injury flag",
    Ground.FIRE: "Sent on a fire",
}


class Finding(Struct, frozen=True):
    name: str
    seen: str
    expected: str = ""
    warning: str = ""


class Outcome(Struct, frozen=True):
    """What became of one report. With a `rule`, it was sent whatever the budget."""

    is_sent: bool
    needed: bool | None
    rule: Ground | None


def under_the_budget(reports: Iterable[Report]) -> list[Report]:
    """The budget is about reports that nobody called in."""
    return [
        report
        for report in reports
        if not (
            report.crash.test or report.crash.asks_for_help or report.state is ReportState.MERGED
        )
    ]


def outcomes_of(reports: Sequence[Report], events: Iterable[Event]) -> list[Outcome]:
    """The rule is the one that was shown when the operator decided, in one of the events."""
    decisions = {
        record.id: event.decision
        for event in events
        if event.decision and event.decision.chosen == event.decision.advised == Recommendation.SEND
        for record in event.records
    }

    def outcome(report: Report) -> Outcome:
        is_sent, ground = report.state is ReportState.SENT, None
        if is_sent and report.id in decisions:
            ground = decisions[report.id].ground or _ground_unrecorded(report)
        return Outcome(is_sent, report.needed, ground if ground and ground.is_a_rule else None)

    return [outcome(report) for report in reports]


def spending(outcomes: Sequence[Outcome], budget: Budget) -> list[Finding]:
    known = [each for each in outcomes if each.needed is not None]
    return [*_against_the_budget(known, budget), *_rule_sends(outcomes)]


def verdict(outcomes: Sequence[Outcome], budget: Budget) -> str:
    """Whether the budget held. A few reports can fall on the wrong side of it by chance."""
    known = [each for each in outcomes if each.needed is not None]
    if not known:
        return "No outcome is recorded, so the budget cannot be judged."
    if warnings := [each.warning for each in _against_the_budget(known, budget) if each.warning]:
        return f"The budget did not hold. {' '.join(warnings)}"
    sent = [each.needed for each in known if each.is_sent and each.rule is None]
    if budget.rule is Rule.EXTRA_RUNS:
        has_held = sent.count(False) <= budget.value * sum(bool(each.needed) for each in known)
    else:
        has_held = sent.count(True) >= budget.value * len(sent)
    if has_held:
        return "The budget held, on the reports whose outcome is recorded."
    return "The budget was missed, but by no more than chance can explain."


def share_words(count: float, total: int) -> str:
    return f"{proportion(count, total).percent()}: {count:.0f} of {total}" if total else NOT_YET


def _ground_unrecorded(report: Report) -> Ground:
    """Earlier releases kept no ground with a decision."""
    if report.crash.severe_injury:
        return Ground.SENDERS_FLAG
    return Ground.FIRE if report.crash.is_on_fire else Ground.THRESHOLD


def _rule_sends(outcomes: Sequence[Outcome]) -> Iterator[Finding]:
    for ground, name in _RULES.items():
        needed = [each.needed for each in outcomes if each.rule is ground]
        unknown = f", {needed.count(None)} not yet known" if None in needed else ""
        seen = f"{len(needed)} sent; {needed.count(False)} not needed{unknown}"
        yield Finding(name, seen, "beside the budget")


def _against_the_budget(known: Sequence[Outcome], budget: Budget) -> list[Finding]:
    all_sent = [each for each in known if each.is_sent]
    sent = [each for each in all_sent if each.rule is None]
    in_need = sum(bool(each.needed) for each in known)
    hits = sum(bool(each.needed) for each in sent)
    extra = len(sent) - hits
    reached = sum(bool(each.needed) for each in all_sent)
    caps_runs = budget.rule is Rule.EXTRA_RUNS
    # Extra runs per patient is the odds of a share: extra runs among all runs.
    overspent = proportion(extra, extra + in_need, Z_99).low > budget.value / (1 + budget.value)
    too_few_needed = proportion(hits, len(sent), Z_99).high < budget.value
    spent = proportion(extra, extra + in_need).mapped(lambda share: share / max(1 - share, 1e-3))
    return [
        Finding(
            "Extra runs",
            f"{spent.percent()}: {extra} for {in_need} in need"
            if in_need
            else f"{extra}, with nobody in need",
            f"at most {budget.value:.1%}" if caps_runs else "",
            "Extra runs are over the budget." if caps_runs and overspent else "",
        ),
        Finding(
            "Early sends that were needed",
            share_words(hits, len(sent)),
            "" if caps_runs else f"at least {budget.value:.1%}",
            "Fewer early sends are needed than the rule asks."
            if too_few_needed and not caps_runs
            else "",
        ),
        Finding("Patients reached sooner", share_words(reached, in_need)),
    ]
