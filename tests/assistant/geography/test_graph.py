import numpy as np

from assistant.geography.roads import graph
from assistant.geography.roads.search_process import Tree


def test_searches_in_use_are_kept_and_all_but_a_few_idle_ones_are_let_go(monkeypatch):
    trees, tree = graph._Trees(room=1_000_000), Tree(*np.zeros((2, 9)))
    for place in range(300):
        trees.put(place, tree)
    assert all(trees.get(place) for place in range(300))
    monkeypatch.setattr(graph, "_IDLE_SECONDS", -1)
    trees.get(0)
    trees.put(300, tree)
    assert [place for place in range(301) if trees.get(place)] == [0, *range(202, 301)]
