"""A network that counts as large gives the same answers as one that is searched whole."""

import multiprocessing
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from assistant.geography import kernels
from assistant.geography.roads import graph, search_process
from assistant.geography.roads.snapping import Snapper
from assistant.geography.roads.travel import Travel
from assistant.points import Point
from tests.benchmarks.country import country
from tests.support import WEST, east

SIDE = 40


def tangled(random):
    """A grid with a third of its roads one-way, so that some junctions cannot be left."""
    network = country(SIDE).network
    is_turned = random.random(network.edge_count) < 0.5
    ends = network.points.reshape(-1, 2, 2)
    return replace(
        network,
        points=np.where(is_turned[:, None, None], ends[:, ::-1], ends).reshape(-1, 2),
        tail=np.where(is_turned, network.head, network.tail),
        head=np.where(is_turned, network.tail, network.head),
        one_way=random.random(network.edge_count) < 0.35,
        fragments=np.empty(0, int),
    )


def conditions(network, random):
    edges = random.permutation(network.edge_count).tolist()
    return {"closed": edges[:700], "slowed": dict.fromkeys(edges[700:1000], 5.0)}


def places(random, count):
    return np.array([east(*km) for km in random.uniform(0, SIDE * 0.15, (count, 2)).tolist()])


@pytest.mark.parametrize("seed", range(3))
def test_bounded_searches_agree_with_whole_ones_among_closures_and_one_ways(seed, monkeypatch):
    random = np.random.default_rng(seed)
    network = tangled(random)
    roads, now, units = Snapper(network), conditions(network, random), places(random, 60)
    scenes = [Point(*each) for each in places(random, 12).tolist()]
    whole = Travel(roads, **now)
    expected = [whole.to(scene, units) for scene in scenes]
    gaps = [whole.has_gap(units, scene) for scene in scenes]
    routes = [whole.route(Point(*units[0]), scene) for scene in scenes]

    monkeypatch.setattr(graph, "MOST_NODES_SEARCHED_WHOLE", 0)
    monkeypatch.setattr(graph, "_graphs", {})
    bounded, left_out = Travel(roads, **now), 0
    for scene, (minutes, by_road), gap, route in zip(scenes, expected, gaps, routes, strict=True):
        assert (bounded.reach(scene, units) == np.isfinite(minutes)).all()
        assert (bounded.has_gap(units, scene) == gap).all()
        assert (bounded.within(4, scene, units) == (minutes <= 4)).all()
        needed = np.isin(np.arange(len(units)), minutes.argsort()[:3])
        trips, is_exact = bounded.to_at_least(scene, units, needed)
        left_out += (~is_exact).sum()
        assert is_exact[needed].all()
        assert (trips.by_road == by_road).all()
        assert np.array_equal(trips.minutes[is_exact], minutes[is_exact])
        assert np.isfinite(minutes[~is_exact]).all()
        assert (trips.minutes[~is_exact] <= minutes[~is_exact] + 1e-5).all()
        assert (trips.minutes[~is_exact] >= 4).all()
        assert np.array_equal(bounded.route(Point(*units[0]), scene).points, route.points)
        assert bounded.to(scene, units[1:2]).minutes == pytest.approx(minutes[1:2], abs=1e-4)
        assert np.array_equal(bounded.to(scene, units).minutes, minutes)
    assert left_out > 200
    assert any(np.isinf(trips.minutes).any() for trips in expected)


def test_slowed_roads_give_networkx_times_and_leave_the_usual_ones_as_they_were():
    random, network = np.random.default_rng(0), country(SIDE).network
    roads, slowed = Snapper(network), conditions(network, random)["slowed"]
    root = Point(*network.nodes[0])
    for speeds in (slowed, {}, dict.fromkeys(slowed, 500.0)):
        streets = nx.Graph()
        for edge in range(network.edge_count):
            minutes = max(network.minutes[edge], 60 * network.km[edge] / speeds.get(edge, np.inf))
            streets.add_edge(network.tail[edge], network.head[edge], weight=minutes)
        expected = nx.single_source_dijkstra_path_length(streets, 0)
        found = Travel(roads, slowed=speeds).to(root, network.nodes[list(expected)])
        assert found.minutes == pytest.approx(list(expected.values()), abs=1e-3)


def test_another_process_gives_the_same_times_and_is_replaced_if_it_dies(monkeypatch):
    origins, scenes = [east(3, 2), east(5.5)], [WEST, east(1, 1), east(2, 2)]
    here = [Travel(country(SIDE).roads).to(scene, origins).minutes for scene in scenes]
    monkeypatch.setattr(search_process, "MOST_NODES_IN_PROCESS", 0)
    travel, before = Travel(country(SIDE).roads), set(multiprocessing.active_children())
    assert np.array_equal(travel.to(scenes[0], origins).minutes, here[0])

    (searching,) = set(multiprocessing.active_children()) - before
    searching.kill()
    searching.join()
    assert np.array_equal(travel.to(scenes[1], origins).minutes, here[1])
    monkeypatch.setattr(kernels, "dijkstra", None)
    assert np.array_equal(travel.to(scenes[2], origins).minutes, here[2])


def test_a_change_on_the_roads_repeats_only_the_searches_that_it_touches(monkeypatch):
    random, roads, searched = np.random.default_rng(0), country(SIDE).roads, []
    units, scenes = places(random, 60), [Point(*each) for each in places(random, 30).tolist()]
    edges = random.permutation(roads.network.edge_count).tolist()
    states = [(edges[n : n + 2], 40, dict.fromkeys(edges[50:53], 1.0 + n // 2)) for n in range(6)]
    whole = [[Travel(roads, *now).to(at, units).minutes for at in scenes] for now in states]

    monkeypatch.setattr(graph, "MOST_NODES_SEARCHED_WHOLE", 0)
    monkeypatch.setattr(graph, "_graphs", {})
    monkeypatch.setattr(graph, "search", lambda *a: searched.append(a) or search_process.search(*a))
    for now, expected in zip(states, whole, strict=True):
        travel = Travel(roads, *now)
        for scene, minutes in zip(scenes, expected, strict=True):
            trips, is_exact = travel.to_at_least(scene, units, minutes == minutes.min())
            assert np.array_equal(trips.minutes[is_exact], minutes[is_exact])
    assert len(scenes) < len(searched) < len(scenes) * len(states) * 0.75
