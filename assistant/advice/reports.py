"""Send an ambulance now, or wait for a call?"""

from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

from assistant.centre.board import Board
from assistant.centre.cases import Call, Priority
from assistant.centre.reports import Report, ReportState, Score
from assistant.centre.settings import CRASH_TYPE, ModelHealth, ModelsInUse
from assistant.feeds.notification import Notification
from models.budget.rules import Budget
from models.calls.model import CallModel
from models.crash.facts import FACTS, level_of
from models.crash.model import CrashModel
from models.errors import ModelError
from models.library import ESSENTIAL, Models
from models.runtime.facts import Value

_UNKNOWN_TYPE = "Unknown problem"


class Recommendation(StrEnum):
    SEND = "send"
    WAIT = "wait"

    @property
    def words(self) -> str:
        return "Send now" if self is Recommendation.SEND else "Wait for a call"


class ReportAdvice(NamedTuple):
    recommendation: Recommendation | None
    why: str


def score_crash(
    crash: Notification, around: dict[str, Value], models: Models, base_rate: float
) -> Score | None:
    if crash.problem or isinstance(models.crash, ModelError):
        return None
    facts = around | crash.facts
    need = models.crash.score(facts, base_rate)
    return Score(need, facts, level_of(facts), models.crash.card.version)


def advise_report(crash: Notification, score: Score | None, models: ModelsInUse) -> ReportAdvice:
    """What the sender says outranks the score: no model holds back help that was asked for."""
    if crash.test:
        return ReportAdvice(Recommendation.WAIT, "This is a test call. Do not dispatch.")
    if crash.asks_for_help:
        return ReportAdvice(Recommendation.SEND, "A person has asked for help.")
    if crash.severe_injury:
        return ReportAdvice(Recommendation.SEND, "The sender reports a severe injury.")
    if crash.problem:
        return ReportAdvice(None, f"Unreadable. {crash.problem}")
    if score is None:
        return ReportAdvice(None, f"Advice unavailable. {models.crash.problem}")
    if models.threshold is None:
        return ReportAdvice(None, "Advice unavailable. No threshold keeps the budget in force.")
    if score.need.estimate >= models.threshold:
        return ReportAdvice(Recommendation.SEND, "The chance of need reaches the threshold.")
    return ReportAdvice(Recommendation.WAIT, "The chance of need is below the threshold.")


def by_need(report: Report, models: ModelsInUse) -> tuple[bool, int, datetime]:
    """Sort key: undecided first; send, then without advice, then wait; oldest first."""
    advised = advise_report(report.crash, report.score, models).recommendation
    rank = (Recommendation.SEND, None, Recommendation.WAIT).index(advised)
    return report.state is not ReportState.NEW, rank, report.received_at


def call_for(report: Report, board: Board) -> Call:
    """The case that a report becomes."""
    crash = report.crash
    facts: dict[str, Any] = crash.facts
    notes = [
        *(["Severe injury reported"] if crash.severe_injury else []),
        *crash.hazards,
        *([FACTS["occupants"].words(facts["occupants"])] if "occupants" in facts else []),
        *([f"Position good to {crash.accuracy_m:.0f} m"] if crash.accuracy_m else []),
        *(f"{label}: {text}" for label, text in crash.details),
    ]
    kind = _UNKNOWN_TYPE if crash.locates_caller else CRASH_TYPE
    return Call(
        kind,
        priority=None if board.settings.call_type(kind) else Priority.HIGH,
        place=report.place or ("" if crash.location else "Place unknown"),
        location=crash.location,
        age=facts.get("age"),
        sex=facts.get("sex"),
        caller=crash.caller,
        notes=". ".join(notes),
    )


def models_in_use(models: Models, budget: Budget) -> ModelsInUse:
    crash, calls = _health(models.crash), _health(models.calls)
    others = {name: card.version for name, card in models.cards().items() if name not in ESSENTIAL}
    if isinstance(models.crash, ModelError):
        return ModelsInUse("centre", crash, calls, others=others)
    choice = models.crash.threshold_for(budget)
    return ModelsInUse("centre", crash, calls, choice.threshold, choice.warnings, others)


def threshold_words(models: ModelsInUse) -> str:
    return "no threshold" if models.threshold is None else f"send at ≥ {models.threshold:.1%}"


def _health(model: CrashModel | CallModel | ModelError) -> ModelHealth:
    if isinstance(model, ModelError):
        return ModelHealth(problem=str(model))
    return ModelHealth(model.card.version, model.card.data.summary())
