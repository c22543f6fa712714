"""What each kind of report spends, when GES rows arrive as real messages.

Each fold is scored by a model that never saw it, against thresholds set on the other folds.
GES has no roads, so the row's own weather and road stand for what the centre would add.
"""

from collections import defaultdict
from dataclasses import replace

import msgspec
import numpy as np

from assistant.advice.facts import surroundings
from assistant.advice.reports import models_in_use
from assistant.advice.scoring import score_crash
from assistant.domain.recommendation import Ground, advise_report
from assistant.feeds.read import read_message
from models.budget.rules import Budget
from models.budget.scores import ScoreCounts
from models.budget.thresholds import outcome
from models.crash.kinds import ReportKind
from models.crash.model import GRAPH, NAME, SCORES, CrashModel
from models.crash.profiles import PROFILES
from models.library import Models
from tests import senders
from tests.benchmarks.measure import show
from tests.support import SHARED
from training.crash.dataset import read_nhtsa
from training.crash.fit import fit_folds, held_out_tables, prepare
from training.crash.profiles import cut_down
from training.fitting.export import package

BY_ID = {profile.id: profile for profile in PROFILES}
MEASURED = (
    *("phone + time", "phone + weather, road", "ecall + time", "ecall + weather, road"),
    *("veds + time", "veds + weather, road", "airbag + time", "sensors + time"),
    *("easy", "medium", "hard", "vehicle"),
)
_WRITERS = {
    ReportKind.PHONE: senders.els,
    ReportKind.ECALL: senders.msd,
    ReportKind.VEDS: senders.veds,
}


def models_without(fold, people, folds, data):
    """The fold's own model, with the held-out scores of the other folds."""
    others = people[people["fold"] != fold]
    tables = {SCORES: msgspec.json.encode(held_out_tables(others, folds, folds[fold]))}
    stored = package(NAME, {GRAPH: (folds[fold], others[:20])}, tables, data, {})
    return replace(Models.unavailable("Not needed here."), crash=CrashModel(stored))


def ground_for(facts, profile, models, in_use, budget):
    message = read_message(_WRITERS.get(profile.kind, senders.native)(facts, profile.carried))
    added = {name: facts[name] for name in profile.added.names if name in facts}
    score = score_crash(
        [message],
        lambda told: surroundings(told, told.time, None) | added,
        models,
        budget.base_rate,
    )
    return advise_report(message, score, in_use).ground


def sends(people, profile, models, budget, highest):
    """Who is sent to on the threshold, and who was in need.

    Only the `highest` share by score go through the console. The lowest tenth of those must have
    next to no sends, to show that the rest would have none.
    """
    graph, in_use = models.crash.graph, models_in_use(models, budget)
    facts = cut_down(people, profile)
    ranked = people.loc[facts.index[np.argsort(-graph(graph.encoder.matrix(facts)))]]
    grounds = [
        ground_for(senders.facts_of(row), profile, models, in_use, budget)
        for row in ranked[: int(highest * len(ranked))].to_dict("records")
    ]
    sent = np.zeros(len(ranked))
    sent[: len(grounds)] = [ground is Ground.THRESHOLD for ground in grounds]
    assert sent[len(grounds) * 9 // 10 : len(grounds)].mean() < 0.02, profile.id
    return sent, ranked["needed"].to_numpy()


def bought(sent, needed, budget):
    counts = ScoreCounts.from_labels(sent, needed)
    return outcome(replace(counts, base_rate=budget.base_rate), 1)


def main():
    people, data = prepare(read_nhtsa([SHARED / "crashes/ges-2013-drivers.zip"]))
    folds, budget, results = fit_folds(people, long=True), Budget(), defaultdict(list)
    for fold in range(len(folds)):
        models, unseen = models_without(fold, people, folds, data), people[people["fold"] == fold]
        for id in MEASURED:
            results[id].append(sends(unseen, BY_ID[id], models, budget, highest=0.07))
    cap = 100 * budget.value
    for id, parts in results.items():
        found = bought(*np.hstack(parts), budget)
        spent = found.extra_runs
        print(f"{id}: recall {found.recall.percent()}, precision {found.precision.percent(0)}")
        show(f"  extra runs, {spent.percent(2)}", 100 * spent.value, "%", least=0.8 * cap)
        show("  the low end of their interval", 100 * spent.low, "%", most=cap)
