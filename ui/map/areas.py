"""Layers that shade the map: demand, gaps in coverage, and service areas."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QRadialGradient

from assistant.advice.posting.posts import CoverageMap
from assistant.placement.on_roads import Siting
from assistant.points import Point
from models.runtime.encoding import Vector
from ui.look.theme import Tone, colour
from ui.map.canvas import Layer

_AREA_TONES = (Tone.ACTIVE, Tone.CARE, Tone.WARNING, Tone.QUIET)
# Places with less than this share of the mean demand are not worth a warning.
_LEAST_DEMAND_FOR_A_GAP = 0.15


class Shading(Layer):
    """A soft spot of colour at each of some points."""

    def __init__(self) -> None:
        super().__init__()
        self.spots: list[tuple[QPointF, QColor]] = []
        self._radius_km = 0.0

    def put(
        self, origin: Point, points: Sequence[Point] | Vector, colours: Sequence[QColor | None]
    ) -> None:
        flat = origin.offsets_km(points)
        if len(flat) > 1:
            apart = np.sort(np.linalg.norm(flat[:, np.newaxis] - flat, axis=2), axis=1)
            self._radius_km = 1.3 * float(np.median(apart[:, 1]))
        self.spots = [
            (QPointF(*at), shade) for at, shade in zip(flat.tolist(), colours, strict=True) if shade
        ]
        self.update()

    def paint(self, painter: QPainter) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        area = self.canvas.area.adjusted(*(self._radius_km * side for side in (-1, -1, 1, 1)))
        for centre, shade in self.spots:
            if area.contains(centre):
                fade = QRadialGradient(centre, self._radius_km)
                fade.setStops(
                    [(0.25, shade), (1, QColor(shade.red(), shade.green(), shade.blue(), 0))]
                )
                painter.setBrush(fade)
                painter.drawEllipse(centre, self._radius_km, self._radius_km)


def demand_shades(found: CoverageMap) -> list[QColor | None]:
    busiest = max(found.calls, default=0)
    return [colour(Tone.WARNING, 0.75 * (calls / busiest) ** 0.6) for calls in found.calls]


def gap_shades(found: CoverageMap, cover_minutes: float) -> list[QColor | None]:
    least = _LEAST_DEMAND_FOR_A_GAP * sum(found.calls) / max(len(found.calls), 1)
    minutes = found.minutes or [None] * len(found.calls)
    is_gap = (
        (drive is None or drive > cover_minutes) and calls >= least
        for drive, calls in zip(minutes, found.calls, strict=True)
    )
    return [colour(Tone.URGENT, 0.4) if gap else None for gap in is_gap]


def area_shades(siting: Siting) -> list[QColor | None]:
    """New sites' areas stand out in green."""
    return [
        colour(_AREA_TONES[site % len(_AREA_TONES)], 0.22)
        if siting.is_fixed[site]
        else colour(Tone.GOOD, 0.55)
        for site in siting.served_by.tolist()
    ]
