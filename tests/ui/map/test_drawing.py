import pytest
from PySide6.QtCore import QPointF

from assistant.centre.commands.alarms import RaiseEmergency
from assistant.domain.places import Precision
from assistant.domain.units import Status
from assistant.geography.region import Region
from assistant.geography.sources.content import Address, Feature, FeatureKind, MapContent
from tests.support import east, grid_region
from ui.look.theme import Tone, colour


def square(x, y, reach):
    return [east(x + a * reach, y + b * reach) for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))]


def scenic_region():
    grid = grid_region()
    content = MapContent(
        addresses=[Address("12a", "Street 1", east(6.4, 1.03))],
        features=[
            Feature(FeatureKind.WATER, [square(2.5, 2.5, 1.4), square(2.5, 2.5, 0.3)]),
            Feature(FeatureKind.PARK, [square(8.5, 3.5, 0.4)]),
            Feature(FeatureKind.PARK, [square(8.5, 3.5, 0.4)[::-1]]),
            Feature(FeatureKind.BUILDING, [square(6.5, 1.5, 0.2)]),
        ],
    )
    return Region.from_content(grid.card, content, grid.network)


pytestmark = pytest.mark.parametrize("town", [scenic_region], indirect=True)


@pytest.fixture
def view(operator):
    operator.until(lambda: operator.console.map.roads)
    return operator.console.map


def picture(operator, view):
    operator.until(lambda: view.grab() and view.roads.is_sharp)
    return view.grab().toImage()


def colour_at(operator, view, point):
    image = picture(operator, view)
    at = view.to_pixels.map(QPointF(*view.origin.offsets_km(point)[0]))
    return image.pixelColor(at.toPoint())


def marker(view, id):
    return next(each for each in view.markers.markers if each.id == id)


def test_water_and_parks_show_from_afar_and_buildings_close_up(operator, view):
    assert colour_at(operator, view, east(1.5, 3.5)) == colour("water")
    assert colour_at(operator, view, east(2.5, 2.5)) == colour("land")
    assert colour_at(operator, view, east(8.5, 3.5)) == colour("park")
    assert colour_at(operator, view, east(6.5, 1.5)) == colour("land")
    view.point_out("", east(6.4, 1.4))
    assert colour_at(operator, view, east(6.5, 1.5)) == colour("building")


def test_a_lake_wider_than_the_view_still_fills_it(operator, view):
    view.point_out("", east(1.5, 3.5))
    view.zoom(5)
    assert colour_at(operator, view, east(1.53, 3.53)) == colour("water")


def test_house_numbers_appear_only_close_up(operator, view):
    view.point_out("", east(6.4, 1))
    picture(operator, view)
    assert view.names.numbers == []
    view.zoom(4)
    picture(operator, view)
    assert [label.text for label in view.names.numbers] == ["12a"]


def test_the_view_waits_for_a_pause_and_then_holds_every_candidate(operator, view):
    view.point_out("", east(1, 1))
    before = view.area
    candidates = [("Elm St", east(8, 1)), ("Elm Ave", east(10, 3))]
    view.show_candidates(candidates, 1)
    assert view.area == before
    assert (marker(view, "Elm Ave").symbol.number, marker(view, "Elm Ave").selected) == (2, True)
    operator.until(lambda: view.camera.is_still)
    held = view.area
    assert all(held.contains(*view.origin.offsets_km(place)[0]) for _, place in candidates)

    view.show_candidates([*candidates, ("Elm Close", east(9, 2))], 0)
    operator.until(lambda: view.camera.is_still)
    assert view.area == held
    view.show_candidates([])
    assert not any(each.symbol.number for each in view.markers.markers)


def test_a_unit_without_a_tracker_moves_as_an_estimate(operator, view, town):
    operator.meanwhile(lambda: town.take("M1", town.open(at=east(5)), Status.EN_ROUTE))
    start = marker(view, "M1").x
    operator.meanwhile(lambda: town.wait(3))
    operator.until(lambda: marker(view, "M1").x > start + 1)
    assert marker(view, "M1").symbol.is_estimated


def test_a_crews_emergency_shows_even_when_the_view_is_elsewhere(operator, view, town):
    def is_alarming():
        image, urgent = picture(operator, view), colour(Tone.URGENT).rgb()
        across, down = range(0, image.width(), 3), range(0, image.height(), 3)
        return any(image.pixel(x, y) == urgent for x in across for y in down)

    view.point_out("", east(6, 4))
    assert not is_alarming()
    operator.meanwhile(lambda: town.do(RaiseEmergency("M1")))
    operator.until(lambda: marker(view, "M1").symbol.is_emergency)
    assert is_alarming()


def test_only_an_approximate_case_has_a_ring_of_doubt(operator, view, town):
    operator.meanwhile(lambda: town.open(at=east(5.5, 2.5), precision=Precision.STREET))
    operator.meanwhile(lambda: town.open(at=east(9.5, 1.5), precision=Precision.ADDRESS))
    view.point_out("", east(5.5, 2.5))
    assert colour_at(operator, view, east(5.3, 2.4)) != colour("land")
    view.point_out("", east(9.5, 1.5))
    assert colour_at(operator, view, east(9.3, 1.4)) == colour("land")
