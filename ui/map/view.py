"""The map: where everything is, and the route of the advised unit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QResizeEvent

from assistant.geography.roads.network import Network
from assistant.points import Point, middle
from ui.desk import Desk
from ui.look.theme import Tone, px
from ui.map.camera import Camera
from ui.map.canvas import Canvas
from ui.map.layout import Marker
from ui.map.legend import Legend
from ui.map.lines import LineLayer
from ui.map.markers import MarkerLayer
from ui.map.names import NameLayer
from ui.map.roads import RoadDrawing
from ui.map.scenery import SceneryDrawing
from ui.map.symbols import Shape
from ui.map.things import Thing, kinds_on, numbered_pins, pins_at, thing_for
from ui.map.tiles import Drawing, TileLayer
from ui.map.traffic import TrafficLines

_SMALLEST_VIEW_KM = 2
_GROUND, _BELOW_THE_ROUTE, _ABOVE_THE_ROUTE = 0, 9, 10.5


class _Marked(NamedTuple):
    """One kind of thing, which is kept until what it `depends_on` changes."""

    depends_on: object
    things: list[Thing]
    markers: list[Marker]
    emergencies: list[Marker]


class MapView(Canvas):
    """While `is_placing`, a click gives a position."""

    placed = Signal(object)
    road_picked = Signal(object)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.origin: Point | None = None
        self.is_placing = False
        self._is_fitted = True
        self._extent: list[Point] = []
        self._fitted_to: list[Point] = []
        self.roads: TileLayer | None = None
        self.names: NameLayer | None = None
        self._pins: list[Thing] = []
        self._candidates: list[Thing] = []
        self._route: tuple[Point, ...] = ()
        self._marked: tuple[object, ...] = ()
        self._moves = 0
        self._kinds: dict[int, _Marked] = {}
        self.camera = Camera(self)
        self.camera.moved.connect(self._let_go)
        self.route = LineLayer(Tone.ACTIVE, 2.5)
        self.markers, self.legend = MarkerLayer(), Legend()
        for depth, layer in enumerate((self.route, self.markers, self.legend), 10):
            self.add(layer, depth)
        self.speeds = TrafficLines(of_closures=False)
        self.closures = TrafficLines(of_closures=True)
        for lines in (self.speeds, self.closures):
            self.add(lines, _BELOW_THE_ROUTE)
        self.setAccessibleName("Map")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.clicked.connect(self._clicked)
        self.moved_by_hand.connect(self._let_go)
        desk.changed.connect(self._refresh)
        desk.units_moved.connect(self._follow_units)
        desk.roads_loaded.connect(self._add_roads)
        desk.selection_changed.connect(self._reveal_selection)

    def fit(self) -> None:
        """Show the whole of the centre's area."""
        places = self._places_to_hold()
        if self.origin and places:
            flat = self.origin.offsets_km(places)
            (left, bottom), (right, top) = flat.min(axis=0), flat.max(axis=0)
            margin = (
                0.3
                if self.roads
                else max(0.16 * max(right - left, top - bottom), _SMALLEST_VIEW_KM / 2)
            )
            area = QRectF(left, bottom, right - left, top - bottom)
            area.adjust(-margin, -margin, margin, margin)
            legend = px(Legend.HEIGHT)
            under_legend = area.height() * legend / max(self.height() - legend, legend)
            self.hold(area.adjusted(0, -under_legend, 0, 0))
            self._is_fitted, self._fitted_to = True, places

    def zoom(self, factor: float) -> None:
        selected = next((marker for marker in self.markers.markers if marker.selected), None)
        self.magnify(factor, QPointF(selected.x, selected.y) if selected else None)
        self._let_go()

    def pin(self, places: list[tuple[str, Point]]) -> None:
        self._pins = pins_at(places)
        self._refresh()

    def close_in_on(self, location: Point) -> None:
        if self.origin:
            self.camera.hold(self.origin.offsets_km(location))

    def point_out(self, name: str, location: Point | None) -> None:
        """Pin a place, close enough to read the streets around it. None takes the pin away."""
        self.pin([(name, location)] if location else [])
        if location and self.origin:
            self.camera.jump_to(self.origin.offsets_km(location))

    def show_candidates(self, candidates: Sequence[tuple[str, Point]], chosen: int = -1) -> None:
        """Number the places that an address may mean. The view follows when the typing pauses."""
        before = {pin.location for pin in self._candidates}
        self._candidates = numbered_pins(candidates, chosen)
        self._refresh()
        if not candidates or self.origin is None:
            self.camera.stop()
            return
        places = self.origin.offsets_km([place for _, place in candidates])
        is_news = {place for _, place in candidates} != before
        is_lost = 0 <= chosen < len(places) and not self.area.contains(*places[chosen])
        if is_news or (is_lost and self.camera.is_still):
            self.camera.hold(places)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._keep_fitted()

    def _add_roads(self, network: Network) -> None:
        drawings: list[Drawing] = [RoadDrawing(network)]
        if scenery := self._desk.scenery:
            drawings.insert(0, SceneryDrawing(scenery, network.origin))
        self.origin, self._route, self.roads = network.origin, (), TileLayer(drawings)
        self.names = NameLayer(network, self._desk.finder.numbers_in)
        self._extent = [
            Point(*corner) for corner in np.quantile(network.nodes, [0.002, 0.998], axis=0)
        ]
        self.add(self.roads, _GROUND)
        self.add(self.names, _ABOVE_THE_ROUTE)
        self._marked, self._fitted_to = (), []
        self._refresh()

    def _places_to_hold(self) -> list[Point]:
        board = self._desk.board
        places = [station.location for station in board.stations.values()]
        places += [hospital.location for hospital in board.hospitals.values()]
        places += self._extent
        return places or [thing.location for thing in self._things() + self._pins]

    def _let_go(self) -> None:
        self._is_fitted = False

    def _keep_fitted(self) -> None:
        if self._is_fitted:
            self.fit()

    def _follow_units(self) -> None:
        self._moves += 1
        self._refresh()

    def _refresh(self) -> None:
        desk = self._desk
        if not self.isVisible():
            return
        if self._what_is_marked() != self._marked:
            self._place_markers()
        if self.origin is None:
            return
        options = desk.detail.units if desk.detail else ()
        unit = desk.selected_unit or next((each.unit for each in options if each.advised), "")
        chosen = list(filter(None, [self._marker_of_selection()]))
        kinds = self._kinds.values()
        emergencies = [marker for kind in kinds for marker in kind.emergencies]
        if unit:
            named = (m for kind in kinds for m in kind.markers if m.id == unit)
            chosen += [marker for marker in named if marker.shape is Shape.UNIT]
        prominent = [
            *(each.as_selected() if each.id == unit else each for each in emergencies),
            *self._markers_for([*self._candidates, *self._pins]),
            *(each.as_selected() for each in chosen),
        ]
        self.markers.put(prominent, *(kind.markers for kind in kinds))
        if (route := desk.detail.route if desk.detail else ()) != self._route:
            self._route = route
            self.route.trace(self.origin.offsets_km(route))

    def _what_is_marked(self) -> tuple[object, ...]:
        """Estimated positions move with the clock, though the board stays the same."""
        return self._desk.board, self._pins, self.origin, self._moves

    def _things(self) -> list[Thing]:
        return [thing for kind in self._kinds.values() for thing in kind.things]

    def _place_markers(self) -> None:
        desk = self._desk
        for nth, (records, found) in enumerate(kinds_on(desk.board, desk.now, self._moves)):
            depends_on = records, self.origin
            if nth not in self._kinds or self._kinds[nth].depends_on != depends_on:
                markers = self._markers_for(things := list(found))
                calm = [each for each in markers if not each.symbol.is_emergency]
                urgent = [each for each in markers if each.symbol.is_emergency]
                self._kinds[nth] = _Marked(depends_on, things, calm, urgent)
        things = self._things()
        if self.origin is None and (known := things + self._pins):
            self.origin = middle([thing.location for thing in known])
            self._place_markers()
            return
        self.legend.cover({thing.symbol for thing in things})
        if self.origin:
            traffic = self._desk.board.traffic_at(self._desk.now)
            self.speeds.put(self.origin, traffic)
            self.closures.put(self.origin, traffic)
        self._marked = self._what_is_marked()
        if self._is_fitted and self._places_to_hold() != self._fitted_to:
            self.fit()

    def _markers_for(self, things: list[Thing]) -> list[Marker]:
        if self.origin is None or not things:
            return []
        places = self.origin.offsets_km([thing.location for thing in things]).tolist()
        return [
            Marker(id, symbol, x, y, doubt)
            for (id, symbol, _, doubt), (x, y) in zip(things, places, strict=True)
        ]

    def _marker_of_selection(self) -> Marker | None:
        """A case whose patient has left the scene is marked only while it is selected."""
        selection = self._desk.selection
        thing = selection and thing_for(selection, self._desk.board)
        return next(iter(self._markers_for([thing] if thing else [])), None)

    def _reveal_selection(self) -> None:
        if marker := self._marker_of_selection():
            at, area = QPointF(marker.x, marker.y), self.area
            if not area.contains(at):
                self.pan(at - area.center())
                self._let_go()

    def _clicked(self, pixel: QPointF, button: Qt.MouseButton) -> None:
        marker, at = self.markers.marker_at(pixel), self.km_at(pixel)
        if button is Qt.MouseButton.RightButton and self.is_placing:
            # Or the Enter that is meant to save the call would close a road.
            self._desk.say(
                "A left click places the call. To close a road, put the form aside first.",
                Tone.WARNING,
            )
        elif button is Qt.MouseButton.RightButton and self.roads and self.origin:
            self.road_picked.emit(self.origin.moved(at.x(), at.y()))
        elif self.is_placing and self.origin:
            self.pin([("here", point := self.origin.moved(at.x(), at.y()))])
            self.placed.emit(point)
        elif marker and marker.shape is Shape.UNIT:
            self._desk.select_unit(marker.id)
        elif marker and marker.shape in (Shape.CASE, Shape.REPORT):
            self._desk.select(marker.id)
