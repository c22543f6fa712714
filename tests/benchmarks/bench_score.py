"""One score with its reasons, beside scikit-learn with shap on the same model."""

from functools import partial

import numpy as np
import shap
from msgspec.structs import replace

from assistant.advice.scoring import score_crash
from assistant.domain.notification import Notification, seat_with
from models.crash.facts import FACTS
from models.library import Models
from models.runtime.graph import Graph
from models.runtime.reasons import explain
from tests.benchmarks.measure import milliseconds, show
from tests.support import SHARED
from training.crash.dataset import read_nhtsa
from training.crash.fit import fit, prepare
from training.fitting.export import export


def _whole_scores(facts):
    """Through the console's own path, with five seats taken."""
    models = Models.load()
    places = FACTS["seat"].choices[:5]
    seats = tuple(
        seat_with({"seat": seat, "driver": at == 0, "belt": at < 3, "age": 70 - at, "sex": "male"})
        for at, seat in enumerate(places)
    )
    car = facts | {"body": "car", "occupants": len(seats), "impacts": True}
    alone = Notification("VEDS", "vehicle 1", facts=car, seats=seats)
    hard, light = (replace(alone, facts=car | {"delta_v_kmh": kmh}) for kmh in (55, 5))
    for name, sources in {
        "five seats, no delta-V": [alone],
        "five seats, need and severity": [hard],
        "two cars, both models": [replace(light, source="vehicle 2"), alone],
    }.items():
        times = milliseconds(partial(score_crash, sources, lambda _: {}, models, 0.15), 500)
        show(f"Score with reasons, {name}, 99th pct", np.quantile(times, 0.99), "ms", most=5)


def main():
    people, _ = prepare(read_nhtsa([SHARED / "crashes/ges-2013-drivers.zip"]))
    bundled = Models.load().crash
    facts = people[bundled.graph.encoder.names].dropna().iloc[0].to_dict()
    times = milliseconds(lambda: bundled.score(facts, 0.15), 500)
    show(
        f"Score with reasons, all {len(facts)} facts, 99th percentile",
        np.quantile(times, 0.99),
        "ms",
        most=5,
    )
    _whole_scores(facts)

    fitted = fit(people, long=True)
    graph, explainer = (
        Graph(export(fitted, people[:200]), fitted.encoder.columns),
        shap.TreeExplainer(fitted.estimator),
    )

    def with_shap():
        row = fitted.encoder.row(facts)[np.newaxis]
        return fitted(row), explainer.shap_values(row, check_additivity=False)

    ours = np.median(milliseconds(lambda: explain(graph, graph.encoder, facts, FACTS), 300))
    theirs = np.median(milliseconds(with_shap, 300))
    show("Ours, median", ours, "ms")
    show("scikit-learn with shap, median", theirs, "ms")
    show("Times faster", theirs / ours, least=2)
