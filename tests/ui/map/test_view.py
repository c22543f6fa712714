import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtTest import QTest

from assistant.centre.commands.setup import PutUnit
from tests.support import east, on_the_grid

pytestmark = on_the_grid


def click(operator, point, button=Qt.LeftButton):
    view = operator.console.map
    operator.until(lambda: view.roads)
    view.grab()
    spot = view.to_pixels.map(QPointF(*view.origin.offsets_km(point)[0])).toPoint()
    QTest.mouseClick(view, button, pos=spot)


def test_selection_is_shared_with_the_lists_and_shows_the_route(operator, town):
    operator.meanwhile(lambda: town.open(at=east(3, 2)))
    click(operator, east(3, 2))
    assert operator.console.cases.selected == "1001"
    operator.until(lambda: operator.desk.detail)
    assert operator.console.map.route.path.elementCount() > 5
    click(operator, east(10))
    assert operator.console.units.selected == "M2"


def test_the_route_is_as_wide_on_a_scaled_desktop(operator):
    def ink(ratio):
        image = QImage(100 * ratio, 100 * ratio, QImage.Format_Alpha8)
        image.setDevicePixelRatio(ratio)
        image.fill(0)
        with QPainter(image) as painter:
            route.paint(painter)
        return sum(image.constBits()) / ratio**2

    route = operator.console.map.route
    route.trace(np.array([[10.0, 50], [90, 50]]))
    assert ink(2) == pytest.approx(ink(1), rel=0.05)
    assert ink(1) > 0


def test_the_ground_stays_under_the_mouse_through_a_drag_and_a_scroll(operator):
    operator.press("N")
    view, start, end = operator.console.map, QPoint(100, 100), QPoint(180, 140)
    operator.until(lambda: view.roads)
    gripped, width = view.km_at(start.toPointF()), view.area.width()
    QTest.mousePress(view, Qt.LeftButton, pos=start)
    QTest.mouseMove(view, end)
    QTest.mouseRelease(view, Qt.LeftButton, pos=end)
    QTest.wheelEvent(view.window().windowHandle(), view.mapTo(view.window(), end), QPoint(0, 240))
    assert view.km_at(end.toPointF()).toTuple() == pytest.approx(gripped.toTuple())
    assert view.area.width() < 0.6 * width
    assert operator.console.form.fields.where.position.text() == ""


@pytest.mark.parametrize("up", [40, -40])
def test_a_right_drag_zooms_about_its_start_and_closes_no_road(operator, up):
    view, start = operator.console.map, QPoint(100, 100)
    operator.until(lambda: view.roads)
    gripped, width = view.km_at(start.toPointF()), view.area.width()
    QTest.mousePress(view, Qt.RightButton, pos=start)
    for part in (2, 1):
        QTest.mouseMove(view, end := start - QPoint(0, up // part))
    QTest.mouseRelease(view, Qt.RightButton, pos=end)
    assert view.area.width() / width == pytest.approx(0.45 if up > 0 else 2.2, rel=0.01)
    assert view.km_at(start.toPointF()).toTuple() == pytest.approx(gripped.toTuple())
    assert operator.console.line.text() == ""


def test_a_click_places_a_case(operator):
    operator.press("N")
    operator.type("stroke")
    click(operator, east(7, 3))
    operator.press("Return")
    operator.until(lambda: operator.board.cases)
    assert operator.board.case("1001").call.location.km_to(east(7, 3)) < 0.05


def test_the_wrong_button_during_a_call_closes_no_road(operator):
    operator.press("N")
    operator.type("stroke")
    click(operator, east(2.5), Qt.RightButton)
    assert "A left click places the call" in operator.message
    click(operator, east(2.5))
    operator.press("Return")
    operator.until(lambda: operator.board.cases)
    assert not operator.board.closures


def test_typing_a_junction_fills_in_the_position(operator):
    operator.until(lambda: operator.desk.network)
    operator.press("N", "Tab", "Tab")
    operator.type("main / avenue 4")
    form = operator.console.form.fields.where
    assert (form.found.text(), form.position.text()) == (
        "Found: Main Street / Avenue 4",
        str(east(4)),
    )


def test_finding_a_place_zooms_in_to_the_street_names(operator):
    operator.until(lambda: operator.desk.network)
    view = operator.console.map
    view.grab()
    assert view.names.streets == []
    operator.command("find Street 2 / Avenue 6")
    view.grab()
    assert "Street 2" in [label.text for label in view.names.streets]


def test_a_right_click_offers_to_close_that_stretch(operator):
    click(operator, east(2.5), Qt.RightButton)
    operator.press("Return")
    operator.sees("Main Street at")
    operator.press("Slash")
    operator.type("open-road ")
    operator.press("Tab", "Return")
    operator.sees("open again")


def test_posting_advice_is_accepted_with_a_key_and_closes_the_gap_on_the_map(operator, town):
    operator.meanwhile(lambda: (town.centre.refresh_demand(), town.do(PutUnit("M2", "West"))))
    operator.until(
        lambda: operator.console.map.roads and "to East" in operator.console.posting.text()
    )
    layers = operator.console.layers
    operator.press("D", "Z")
    operator.until(lambda: layers.demand.spots and layers.gaps.spots)
    uncovered = len(layers.gaps.spots)
    operator.press("V")
    operator.sees("posted to East, as advised")
    operator.until(lambda: len(layers.gaps.spots) < uncovered)


def test_a_supervisor_asks_where_the_next_station_should_go(operator, town):
    operator.meanwhile(town.centre.refresh_demand)
    operator.until(lambda: operator.console.map.roads)
    operator.command("plan-stations 1")
    operator.sees("Mean drive goes from")
    assert operator.console.layers.areas.spots
    assert any(marker.id.startswith("New: ") for marker in operator.console.map.markers.markers)
