"""One score with its reasons, beside scikit-learn with shap on the same model."""

import numpy as np
import shap

from models.crash.facts import FACTS
from models.library import Models
from models.runtime.graph import Graph
from models.runtime.reasons import explain
from tests.benchmarks.measure import milliseconds, show
from tests.support import SHARED
from training.crash.dataset import read_nhtsa
from training.crash.fit import fit, prepare
from training.fitting.export import export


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

    fitted = fit(people)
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
