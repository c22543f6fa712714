"""The figures of a comparison, for the command and for a following centre alike."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import tzinfo

import numpy as np
from msgspec import Struct

from assistant.centre.reviews.shadow.outcomes import Checked
from assistant.domain.cases import Priority
from assistant.domain.comparisons import Comparison, Unjudged
from models.calls import model as calls
from models.calls.durations import Minutes
from models.runtime.manifest import ModelCard
from models.trips import travel

# Two units that are expected within this many minutes of each other are as good as each other.
AS_SOON_MINUTES = 1.0

_WORTH_A_LOOK = 15
_CHANCE_BANDS = 5


class Agreement(Struct, frozen=True):
    """Each judged assignment is in one of `agreed`, `as_soon`, `sooner` and `later`.

    The minutes are by how much the advised unit was expected sooner, over those in `sooner`.
    """

    assignments: int
    judged: int
    agreed: int
    as_soon: int
    sooner: int
    later: int
    agreed_share: float | None
    median_minutes_at_stake: float | None
    p90_minutes_at_stake: float | None


class TimeCheck(Struct, frozen=True):
    """Errors are mean absolute, in minutes. The baseline always says these runs' own median."""

    runs: int
    error: float
    baseline_error: float
    late_by: float
    in_range: float


class Band(Struct, frozen=True):
    cases: int
    predicted: float
    actual: float


class ChanceCheck(Struct, frozen=True):
    """Errors are Brier scores. The baseline always says these cases' own rate."""

    cases: int
    predicted: float
    actual: float
    error: float
    baseline_error: float
    calibration_error: float
    bands: tuple[Band, ...]


class Summary(Struct, frozen=True):
    """`guessed` counts the judged assignments that rest on a position which no tracker gave."""

    overall: Agreement
    by_priority: dict[Priority, Agreement]
    guessed: int
    unjudged: dict[Unjudged, int]
    worth_a_look: tuple[Checked, ...]
    arrival: TimeCheck | None
    scene: TimeCheck | None
    hospital: ChanceCheck | None


def summarise(checked: Sequence[Checked]) -> Summary:
    comparisons = [each.comparison for each in checked]
    groups = {level: [c for c in comparisons if c.priority is level] for level in Priority}
    differing = [each for each in checked if _at_stake(each) >= AS_SOON_MINUTES]
    differing.sort(key=lambda each: (-each.comparison.priority.urgency, -_at_stake(each)))
    return Summary(
        _agreement(comparisons),
        {level: _agreement(group) for level, group in groups.items() if group},
        sum(each.is_guessed for each in comparisons),
        dict(Counter(each.unjudged for each in comparisons if each.unjudged).most_common()),
        tuple(differing[:_WORTH_A_LOOK]),
        _check_times([(each.comparison.arrival, each.arrival_minutes) for each in checked]),
        _check_times([(each.comparison.scene, each.scene_minutes) for each in checked]),
        _check_chances([(each.comparison.hospital_chance, each.transported) for each in checked]),
    )


def models_that_overlap(
    cards: Mapping[str, ModelCard], checked: Sequence[Checked], zone: tzinfo
) -> dict[str, ModelCard]:
    """Of the models behind the estimates, those that learned from any of the same days."""
    days = {each.comparison.at.astimezone(zone).date().isoformat() for each in checked}
    return {
        name: card
        for name, card in cards.items()
        if name in (calls.NAME, travel.NAME)
        and any(card.data.first_date <= day <= card.data.last_date for day in days)
    }


def _at_stake(checked: Checked) -> float:
    """A unit that came sooner than we expected was nearer than we knew, so only the rest counts."""
    each, took = checked.comparison, checked.arrival_minutes
    if not each.minutes_at_stake or each.advised_minutes is None:
        return 0
    if took is None:
        return 0 if each.is_guessed else each.minutes_at_stake
    return min(each.minutes_at_stake, took - each.advised_minutes)


def _agreement(comparisons: Sequence[Comparison]) -> Agreement:
    judged = [each for each in comparisons if not each.unjudged]
    gaps = np.array([each.minutes_at_stake for each in judged if not each.agrees], float)
    sooner, agreed = gaps[gaps >= AS_SOON_MINUTES], len(judged) - len(gaps)
    median, p90 = np.quantile(sooner, [0.5, 0.9]).tolist() if len(sooner) else (None, None)
    return Agreement(
        assignments=len(comparisons),
        judged=len(judged),
        agreed=agreed,
        as_soon=int((abs(gaps) < AS_SOON_MINUTES).sum()),
        sooner=len(sooner),
        later=int((gaps <= -AS_SOON_MINUTES).sum()),
        agreed_share=agreed / len(judged) if judged else None,
        median_minutes_at_stake=median,
        p90_minutes_at_stake=p90,
    )


def _check_times(pairs: Sequence[tuple[Minutes | None, float | None]]) -> TimeCheck | None:
    known = [(*said, took) for said, took in pairs if said and took is not None]
    if not known:
        return None
    expected, low, high, actual = np.array(known).T
    return TimeCheck(
        runs=len(known),
        error=float(abs(actual - expected).mean()),
        baseline_error=float(abs(actual - np.median(actual)).mean()),
        late_by=float(np.median(actual - expected)),
        in_range=float(((low <= actual) & (actual <= high)).mean()),
    )


def _check_chances(pairs: Sequence[tuple[float | None, bool | None]]) -> ChanceCheck | None:
    known = [(said, went) for said, went in pairs if said is not None and went is not None]
    if not known:
        return None
    chance, actual = np.array(known, float).T
    band_of = np.minimum(chance * _CHANCE_BANDS, _CHANCE_BANDS - 1).astype(int)
    bands = tuple(
        Band(int(inside.sum()), float(chance[inside].mean()), float(actual[inside].mean()))
        for inside in (band_of == band for band in np.unique(band_of))
    )
    return ChanceCheck(
        cases=len(known),
        predicted=float(chance.mean()),
        actual=float(actual.mean()),
        error=float(((chance - actual) ** 2).mean()),
        baseline_error=float(actual.var()),
        calibration_error=sum(b.cases * abs(b.predicted - b.actual) for b in bands) / len(known),
        bands=bands,
    )
