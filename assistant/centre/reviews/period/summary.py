"""A period's figures. All times are in minutes, and the field names are the keys of the JSON."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import TypeVar

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from assistant.centre.reviews.period.activity import Activity
from assistant.centre.reviews.period.queries import TimedCase, TimedRun
from assistant.centre.reviews.period.reading import Period
from assistant.centre.reviews.spending import Finding, spending, verdict
from assistant.domain.cases import Priority
from assistant.domain.decisions import Tally
from assistant.domain.patients import Outcome
from assistant.domain.settings import Policy
from assistant.domain.timings import LeftOut, Step

K = TypeVar("K")

NO_AREA = "(no position)"
TARGETS = {Step.HANDLING: Policy.minutes_to_assign, Step.RESPONSE: Policy.minutes_to_arrive}


class Spread(Struct, frozen=True):
    """`within_target` is a share of those `judged`, each by its priority. Most steps have none.

    A case that still waits has no time yet, but is judged once it has `missed` its target.
    Cancelling it then does not undo the miss: `cancelled_late` says how many of them are such.
    """

    count: int = 0
    median: float | None = None
    p90: float | None = None
    within_target: float | None = None
    judged: int = 0
    missed: int = 0
    cancelled_late: int = 0


class Group(Struct, frozen=True):
    cases: int
    call_handling: Spread
    turnout: Spread
    travel: Spread
    scene: Spread
    handover: Spread
    response: Spread

    def __getitem__(self, step: Step) -> Spread:
        spread: Spread = getattr(self, step)
        return spread


class Utilisation(Struct, frozen=True):
    hours_in_service: float
    hours_on_cases: float
    share: float | None


class BudgetSummary(Struct, frozen=True):
    """`rule` is the one in force at the period's end, and `changes` counts those during it."""

    rule: str
    changes: int
    reports: int
    sent: int
    sent_by_rule: int
    outcome_unknown: int
    verdict: str
    findings: list[Finding]


class Summary(Struct, frozen=True):
    centre: str
    timezone: str
    first_day: date
    last_day: date
    cases: int
    duplicates: int
    patients: int
    patients_by_outcome: dict[Outcome, int]
    left_out: dict[LeftOut, int]
    corrected_runs: int
    targets: dict[Priority, dict[Step, float]]
    overall: Group
    by_priority: dict[Priority, Group]
    by_hour: dict[int, Group]
    by_area: dict[str, Group]
    by_unit: dict[str, Group]
    utilisation: Utilisation
    utilisation_by_unit: dict[str, Utilisation]
    advice: Tally
    advice_by_question: dict[str, Tally]
    advice_compared: Tally
    budget: BudgetSummary


def summarise(period: Period) -> Summary:
    cases, policy, zone = period.cases, period.setting.policy, period.zone
    priorities = _split(cases, lambda case: case.priority)
    hours = _split(cases, lambda case: case.opened_at.astimezone(zone).hour)
    areas = _split(cases, lambda case: case.area or NO_AREA)
    left_out = Counter(case.left_out for case in cases)
    outcomes = Counter(patient.outcome for case in cases for patient in case.patients)
    units = sorted(
        {unit for (unit, doing), s in period.seconds.items() if s and doing is not Activity.OFF}
    )
    return Summary(
        centre=policy.name,
        timezone=policy.timezone,
        first_day=period.first,
        last_day=period.last,
        cases=len(cases),
        duplicates=period.duplicates,
        patients=outcomes.total(),
        patients_by_outcome={outcome: outcomes[outcome] for outcome in Outcome},
        left_out={why: left_out[why] for why in LeftOut if why is not LeftOut.DUPLICATE},
        corrected_runs=sum(run.is_corrected for case in cases for run in case.runs),
        targets={p: {step: of(policy, p) for step, of in TARGETS.items()} for p in Priority},
        overall=_group(cases, policy),
        by_priority={priority: _group(priorities[priority], policy) for priority in Priority},
        by_hour={hour: _group(hours[hour], policy) for hour in range(24)},
        by_area={area: _group(areas[area], policy) for area in sorted(areas)},
        by_unit=_by_unit(cases, policy),
        utilisation=_utilisation(period, units),
        utilisation_by_unit={unit: _utilisation(period, [unit]) for unit in units},
        advice=sum(period.decisions.values(), Tally()),
        advice_by_question=period.decisions,
        advice_compared=period.compared,
        budget=_budget(period),
    )


def is_within_target(case: TimedCase, step: Step, policy: Policy) -> bool | None:
    target = TARGETS[step](policy, case.priority)
    if step in case.minutes:
        return case.minutes[step] <= target
    return False if case.so_far.get(step, 0) > target else None


def missed(period: Period) -> list[tuple[TimedCase, float]]:
    """The cases not reached within their target, each with its wait. The furthest over is first."""
    policy = period.setting.policy
    waits = [
        (case, (case.so_far | case.minutes)[Step.RESPONSE])
        for case in period.cases
        if is_within_target(case, Step.RESPONSE, policy) is False
    ]
    return sorted(waits, key=lambda each: policy.minutes_to_arrive(each[0].priority) - each[1])


def compared_words(compared: Tally) -> str:
    return (
        f"Assignments made in the other system: {compared.advised + compared.unadvised:,}. Of the "
        f"{compared.advised:,} that could be judged, {compared.followed:,} agreed with the advice."
    )


def _split(cases: Iterable[TimedCase], key: Callable[[TimedCase], K]) -> dict[K, list[TimedCase]]:
    groups = defaultdict(list)
    for case in cases:
        groups[key(case)].append(case)
    return groups


def _group(cases: Sequence[TimedCase], policy: Policy) -> Group:
    return Group(len(cases), **{step.value: _of_cases(cases, step, policy) for step in Step})


def _by_unit(cases: Sequence[TimedCase], policy: Policy) -> dict[str, Group]:
    """A unit has the times of all its runs, and the waits of the cases that it reached first."""
    runs: dict[str, list[TimedRun]] = defaultdict(list)
    attended: Counter[str] = Counter()
    for case in cases:
        attended.update({run.unit for run in case.runs})
        for run in case.runs:
            runs[run.unit].append(run)
    reached_first = _split(cases, lambda case: case.unit)

    def spread(unit: str, step: Step) -> Spread:
        if step in TARGETS:
            return _of_cases(reached_first[unit], step, policy)
        return _spread([run.minutes[step] for run in runs[unit] if step in run.minutes])

    return {
        unit: Group(attended[unit], **{step.value: spread(unit, step) for step in Step})
        for unit in sorted(runs)
    }


def _of_cases(cases: Sequence[TimedCase], step: Step, policy: Policy) -> Spread:
    spread = _spread([case.minutes[step] for case in cases if step in case.minutes])
    if step not in TARGETS:
        return spread
    answers = Counter(is_within_target(case, step, policy) for case in cases)
    judged = answers[True] + answers[False]
    share = answers[True] / judged if judged else None
    cancelled = (case for case in cases if case.left_out is LeftOut.CANCELLED)
    late = sum(is_within_target(case, step, policy) is False for case in cancelled)
    return replace(
        spread, within_target=share, judged=judged, missed=answers[False], cancelled_late=late
    )


def _spread(minutes: Sequence[float]) -> Spread:
    if not minutes:
        return Spread()
    median, p90 = np.quantile(minutes, [0.5, 0.9]).round(2).tolist()
    return Spread(len(minutes), median, p90)


def _utilisation(period: Period, units: Sequence[str]) -> Utilisation:
    busy, free = (
        sum(period.seconds[unit, activity] for unit in units) / 3600
        for activity in (Activity.ON_A_CASE, Activity.AVAILABLE)
    )
    return Utilisation(
        round(busy + free, 2), round(busy, 2), busy / (busy + free) if busy + free else None
    )


def _budget(period: Period) -> BudgetSummary:
    outcomes = period.outcomes
    earlier = [(at, budget) for at, budget in period.setting.budgets if at < period.end]
    budget = earlier[-1][1] if earlier else period.setting.first_budget
    return BudgetSummary(
        rule=str(budget),
        changes=sum(at >= period.start for at, _ in earlier),
        reports=len(outcomes),
        sent=sum(each.is_sent for each in outcomes),
        sent_by_rule=sum(each.rule is not None for each in outcomes),
        outcome_unknown=sum(each.needed is None for each in outcomes),
        verdict=verdict(outcomes, budget),
        findings=spending(outcomes, budget),
    )
