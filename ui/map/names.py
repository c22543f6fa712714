"""Street names and house numbers, once there is room for them."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QPainter, QPixmap, QTransform

from assistant.geography.roads.network import Network, RoadClass
from assistant.points import Point
from models.runtime.encoding import Vector
from ui.look.painting import CENTRE, width_of
from ui.look.theme import colour, font, px, theme_name
from ui.map.canvas import Layer
from ui.map.roads import bounds_of
from ui.map.tiles import MOST_STRETCH, REST_MILLISECONDS

NumbersIn = Callable[[Point, Point], Iterable[tuple[str, Point]]]

# In pixels to a km.
_NAMED_FROM_ZOOM = {
    RoadClass.FREEWAY: 90,
    RoadClass.MAIN: 90,
    RoadClass.SECONDARY: 150,
    RoadClass.STREET: 220,
}
_ALL_NAMED_FROM_ZOOM, _NUMBERS_FROM_ZOOM = 700, 1300
_MOST_NAMES, _MOST_NUMBERS, _MOST_TRIES = 120, 250, 900
_NAME_SIZE, _NUMBER_SIZE, _HEIGHT = 0.85, 0.75, 14
_NUMBERED_KM = 0.3
_STRAIGHT = 0.985


class _Label(NamedTuple):
    text: str
    at: QPointF
    angle: float = 0


class NameLayer(Layer):
    """Labels keep their places on the ground while the view moves, and are laid out at rest."""

    def __init__(self, network: Network, numbers_in: NumbersIn) -> None:
        super().__init__()
        self._network, self._numbers_in = network, numbers_in
        self._stretches, self._edges = _named_stretches(network)
        self._bounds = bounds_of(network.flat_points[self._stretches])
        self.streets: list[_Label] = []
        self.numbers: list[_Label] = []
        self._seen = self._laid_out = QRectF()
        self._zoom = 0.0
        self._moving = QTimer(self, singleShot=True, interval=REST_MILLISECONDS)
        self._moving.timeout.connect(self.update)

    def paint(self, painter: QPainter) -> None:
        view, area = painter.transform(), self.canvas.area
        zoom = view.m11() * 100 / px(100)
        is_near = 1 / MOST_STRETCH < self._zoom / zoom < MOST_STRETCH
        is_near &= self._laid_out.contains(area.center())
        if (area, zoom) != (self._laid_out, self._zoom):
            if not (is_near and self._moving.isActive()):
                self._lay_out(view, area, zoom)
            if area != self._seen:
                self._moving.start()
        self._seen = area
        look = (theme_name(), px(100), painter.device().devicePixelRatio())
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        for labels, is_number in ((self.numbers, True), (self.streets, False)):
            for label in labels:
                stamp, corner = _stamp(label.text, is_number, *look)
                painter.setTransform(_placing(label, view))
                painter.drawPixmap(corner, stamp)

    def _lay_out(self, view: QTransform, area: QRectF, zoom: float) -> None:
        self._laid_out, self._zoom = area, zoom
        taken: list[QRectF] = []

        def claim(label: _Label, size: float, gap: int) -> bool:
            width, height = width_of(label.text, font(size)) + gap, px(_HEIGHT * size) + gap / 2
            box = _placing(label, view).mapRect(QRectF(-width / 2, -height / 2, width, height))
            if is_clear := not any(map(box.intersects, taken)):
                taken.append(box)
            return is_clear

        named: dict[str, _Label] = {}
        for label in self._street_labels(area, zoom):
            if label.text not in named and claim(label, _NAME_SIZE, px(12)):
                named[label.text] = label
                if len(named) == _MOST_NAMES:
                    break
        self.streets = list(named.values())
        numbers = self._number_labels(area) if zoom >= _NUMBERS_FROM_ZOOM else []
        self.numbers = [label for label in numbers if claim(label, _NUMBER_SIZE, px(3))]

    def _street_labels(self, area: QRectF, zoom: float) -> Iterator[_Label]:
        """The greater roads first, and then the longer stretches, cut to the view."""
        if zoom < min(_NAMED_FROM_ZOOM.values()):
            return
        network, inset = self._network, 30 / zoom
        low = np.array([area.left(), area.top()]) + inset
        high = np.array([area.right(), area.bottom()]) - inset
        west, south, east, north = self._bounds
        near = (west < high[0]) & (east > low[0]) & (south < high[1]) & (north > low[1])
        edges, ends = self._edges[near], network.flat_points[self._stretches[near]]
        middles, steps = _cut_to(ends, low, high)
        lengths, classes = np.hypot(*steps.T) * zoom, network.road_class[edges]
        is_due = np.isin(classes, [each for each, at in _NAMED_FROM_ZOOM.items() if zoom >= at])
        fitting = np.flatnonzero((is_due | (zoom >= _ALL_NAMED_FROM_ZOOM)) & (lengths > _HEIGHT))
        angles = (90 - np.degrees(np.arctan2(steps[:, 1], steps[:, 0]))) % 180 - 90
        # Of stretches that are long enough, those in the middle of the view are the best.
        off_centre = np.hypot(*(middles - (low + high) / 2).T) * zoom
        worth = np.minimum(lengths, 120) - off_centre / 8
        order = fitting[np.lexsort([-worth[fitting], classes[fitting]])]
        for each in _first_few(order, network.name[edges])[:_MOST_TRIES].tolist():
            name = network.street(edges[each])
            if lengths[each] > 1.5 * len(name):
                yield _Label(name, QPointF(*middles[each]), angles[each])

    def _number_labels(self, area: QRectF) -> list[_Label]:
        # A large screen holds more houses than are worth numbering.
        origin, reach = self._network.origin, QPointF(_NUMBERED_KM, _NUMBERED_KM)
        area = area & QRectF(area.center() - reach, area.center() + reach)
        corners = origin.moved(area.left(), area.top()), origin.moved(area.right(), area.bottom())
        found = list(self._numbers_in(*corners))
        places = origin.offsets_km([place for _, place in found])
        nearest = np.argsort(np.hypot(*(places - area.center().toTuple()).T))[:_MOST_NUMBERS]
        return [_Label(found[each][0], QPointF(*places[each])) for each in nearest.tolist()]


def _named_stretches(network: Network) -> tuple[Vector, Vector]:
    """Pairs of points to write along, and their edges: all of a straight edge, or else its legs."""
    first, last = network.starts[:-1], network.starts[1:] - 1
    is_named = (network.names != "")[network.name]
    chords = np.hypot(*(network.flat_points[last] - network.flat_points[first]).T)
    is_straight = chords > _STRAIGHT * network.km
    whole = np.flatnonzero(is_named & is_straight)
    legs = network.legs[(is_named & ~is_straight)[network.edge_of_point[network.legs]]]
    stretches = np.column_stack([np.append(first[whole], legs), np.append(last[whole], legs + 1)])
    return stretches, np.append(whole, network.edge_of_point[legs])


def _cut_to(ends: Vector, low: Vector, high: Vector) -> tuple[Vector, Vector]:
    """The middle and the span of the part of each line that lies in a box."""
    start, step = ends[:, 0], ends[:, 1] - ends[:, 0] + 1e-12
    crossings = np.stack([(low - start) / step, (high - start) / step])
    enters = crossings.min(axis=0).max(axis=1, keepdims=True).clip(0, 1)
    leaves = crossings.max(axis=0).min(axis=1, keepdims=True).clip(enters, 1)
    return start + step * (enters + leaves) / 2, step * (leaves - enters)


def _first_few(order: Vector, names: Vector, few: int = 6) -> Vector:
    """Keep a long street from using up the tries."""
    by_name = np.argsort(names[order], kind="stable")
    grouped = names[order][by_name]
    nth = np.arange(len(order)) - np.searchsorted(grouped, grouped)
    return np.asarray(order[np.sort(by_name[nth < few])])


def _placing(label: _Label, view: QTransform) -> QTransform:
    at = view.map(label.at).toPoint()
    return QTransform.fromTranslate(at.x(), at.y()).rotate(label.angle)


@lru_cache(2 * (_MOST_NAMES + _MOST_NUMBERS))
def _stamp(
    text: str, is_number: bool, _theme: str, _size: int, ratio: float
) -> tuple[QPixmap, QPointF]:
    """A label and its corner. A name has a halo, and is drawn finer to stay sharp when turned."""
    face = font(_NUMBER_SIZE if is_number else _NAME_SIZE)
    box = QRectF(0, 0, width_of(text, face) + 4, px(_HEIGHT) + 2)
    ratio = ratio if is_number else max(ratio, 2)
    stamp = QPixmap((box.size() * ratio).toSize())
    stamp.setDevicePixelRatio(ratio)
    stamp.fill(Qt.GlobalColor.transparent)
    with QPainter(stamp) as painter:
        painter.setFont(face)
        painter.setPen(colour("land", 0.8))
        for shift in () if is_number else ((-1, -1), (-1, 1), (1, -1), (1, 1)):
            painter.drawText(box.translated(*shift), CENTRE, text)
        painter.setPen(colour("house_number" if is_number else "quiet"))
        painter.drawText(box, CENTRE, text)
    return stamp, QPointF(-(box.width() // 2), -(box.height() // 2))
