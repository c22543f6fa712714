import numpy as np

from assistant.advice.cover import covered_only_by
from assistant.advice.ranking import Fleet
from assistant.centre.commands.setup import PutStation
from tests.support import east, on_the_grid


@on_the_grid
def test_the_stations_left_uncovered_are_those_that_a_search_from_each_finds(town):
    town.set(cover_minutes=5)
    places = [east(*at) for at in np.random.default_rng(0).uniform(0, (11, 4), (30, 2)).tolist()]
    town.do(*(PutStation(f"S{number}", at) for number, at in enumerate(places[4:])))
    for number, at in enumerate(places[:4]):
        town.add_unit(f"U{number}", at)
    fleet = Fleet(town.centre.advisor.situation(town.board, town.clock.now()))
    in_time = {
        station.id: np.flatnonzero(fleet.situation.travel.within(5, station.location, fleet.here))
        for station in town.board.stations.values()
    }
    found = [covered_only_by(fleet, index) for index in range(6)]
    assert found == [[id for id, by in in_time.items() if list(by) == [n]] for n in range(6)]
    assert 0 < sum(map(len, found)) < len(in_time)
