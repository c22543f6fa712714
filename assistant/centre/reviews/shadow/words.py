"""What a comparison says in sentences, on its page and on the command line."""

from collections.abc import Iterator, Mapping

from assistant.centre.reviews.shadow.summary import AS_SOON_MINUTES, Summary
from assistant.domain.comparisons import Unjudged
from models.calls import model as calls
from models.runtime.manifest import ModelCard

ESTIMATES = (
    "The minutes are estimates, made the same way for both units. They do not add up to a saving: "
    "each decision is judged alone, and another unit sent would have changed the next call too."
)
REASONS = {
    Unjudged.PENDING: "Not worked out yet, or the centre stopped or fell behind first",
    Unjudged.UNIT_UNNAMED: "The export does not say which unit went",
    Unjudged.CASE_UNKNOWN: "The case was not open before its unit was sent",
    Unjudged.TOLD_LATE: "The assignment was heard of only later",
    Unjudged.NOT_NEEDED: "A further unit, where we saw no need left",
    Unjudged.CASE_UNPLACED: "The case had no position",
    Unjudged.UNIT_UNKNOWN: "The unit sent had not been heard of before",
    Unjudged.UNIT_OFF_DUTY: "The unit sent was not known to be on duty",
    Unjudged.UNIT_UNPLACED: "The unit sent had no known position",
    Unjudged.NOT_AN_AMBULANCE: "The unit sent was not an ambulance",
    Unjudged.UNIT_BUSY: "The unit sent was still shown on another case",
    Unjudged.NO_ADVICE: "We had no unit to advise",
    Unjudged.NO_ESTIMATE: "We saw no way there for the unit sent",
}

# The baseline is these runs' own median, which a handful of them always favours.
_FEWEST_RUNS = 20


def verdict(summary: Summary) -> str:
    overall = summary.overall
    if not overall.assignments:
        return "No unit was assigned to a case, so there is nothing to compare."
    judged = f"Assignments that could be judged: {overall.judged:,} of {overall.assignments:,}."
    if not overall.judged:
        return f"{judged} Most often: {REASONS[next(iter(summary.unjudged))].lower()}."
    agreed = f"{judged} The unit sent was the one advised in {overall.agreed_share:.0%} of them."
    if not overall.sooner:
        return agreed
    return (
        f"{agreed} In {overall.sooner / overall.judged:.0%} the advised unit was expected at least "
        f"{AS_SOON_MINUTES:g} min sooner, by a median of {overall.median_minutes_at_stake:.1f} min."
    )


def borrowed(cards: Mapping[str, ModelCard]) -> list[str]:
    """So that a centre's own model gets neither credit nor blame for a part that it lacks."""
    return [
        f"The {part.words} is estimated by the bundled model, as yours was not trained for it."
        for part in (calls.missing_parts(cards[calls.NAME]) if calls.NAME in cards else ())
    ]


def doubts(
    summary: Summary, overlapping: Mapping[str, ModelCard], has_roads: bool
) -> Iterator[str]:
    if summary.guessed:
        yield (
            f"In {summary.guessed / summary.overall.judged:.0%} of the judged assignments, a "
            "unit's position was worked out from its statuses. If it was really elsewhere, the "
            "advice looks better than it was, and the minutes at stake too large."
        )
    arrival = summary.arrival
    if arrival and arrival.runs >= _FEWEST_RUNS and arrival.error > arrival.baseline_error:
        yield (
            "Our arrival estimates did worse here than one fixed figure would have. "
            "Do not rely on the minutes at stake."
        )
    if summary.overall.judged and not has_roads:
        yield "There is no region, so drives are timed along straight lines."
    for name, card in overlapping.items():
        yield (
            f"The {name} model learned from these same days ({card.data.summary()}). "
            "If these calls were among them, its estimates look better here than on new calls."
        )
