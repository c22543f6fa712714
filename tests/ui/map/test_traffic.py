from contextlib import closing
from datetime import timedelta

from assistant.centre.commands.traffic import ReportTraffic
from assistant.domain.traffic import Condition, Course
from assistant.geography.osrm import Osrm
from tests.servers import free_port
from tests.support import START, east, on_the_grid


def closure(x):
    return Condition(Course(((east(x), east(x + 1)),)), START + timedelta(minutes=9))


def marked(operator):
    return sum(each.id == "closed" for each in operator.console.map.markers.markers)


@on_the_grid
def test_closures_show_until_they_are_lifted_or_end(town, operator):
    operator.until(lambda: operator.desk.network)
    operator.meanwhile(lambda: town.do(ReportTraffic({"a": closure(1), "b": closure(6)})))
    operator.until(lambda: marked(operator) == 2)
    assert operator.console.map.closures.path.elementCount() == 4
    assert operator.console.map.width() > 400
    operator.press("Slash")
    operator.type("lift-traffic Main")
    operator.press("Tab", "Return")
    operator.until(lambda: marked(operator) == 1)
    operator.sees("lifted")
    town.wait(10)
    operator.until(lambda: not marked(operator))


@on_the_grid
def test_the_key_lists_closed_and_slow_roads_while_there_are_some(town, operator):
    legend = operator.console.map.legend
    usual = list(legend.key)
    jam = Condition(closure(6).course, START + timedelta(minutes=20), kmh=8)
    operator.meanwhile(lambda: town.do(ReportTraffic({"a": closure(1), "b": jam})))
    operator.until(lambda: list(legend.key) == ["closed", "slow", *usual])
    town.wait(10)
    operator.until(lambda: list(legend.key) == ["slow", *usual])


def test_the_header_says_when_osrm_is_down(town, operator):
    with closing(Osrm(f"http://127.0.0.1:{free_port()}")) as town.centre.osrm:
        reading = operator.console.header.models
        operator.until(lambda: reading.value.text() == "Built-in router")
        assert reading.caption.text() == "OSRM DOWN"
