"""What can be drawn on a plot. `points` holds pairs of x and y, in the units of the axes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from assistant.pages.plots.axes import Frame
from assistant.pages.plots.svg import BLUE, INK, Mark, element, paths, text
from models.runtime.encoding import Vector

# The time that Qt takes to draw a path grows faster than its length.
_STROKES_IN_A_PATH = 100
_HALF_A_BAR = 0.4


class Layer(Protocol):
    points: Vector
    label: str

    def svg(self, frame: Frame) -> str: ...

    def key(self, x: float, y: float) -> str:
        """Its sample in the legend."""


@dataclass
class Dots:
    points: Vector
    label: str = ""
    colour: str = BLUE
    mark: Mark = Mark.DOT
    radius: float | Vector = 2.5
    opacity: float = 1
    is_hollow: bool = False

    def svg(self, frame: Frame) -> str:
        radii = np.broadcast_to(self.radius, len(self.points))
        shown = np.column_stack([frame.pixels(self.points), radii])[frame.holds(self.points)]
        return self._styled([self.mark.at(*each) for each in shown.tolist()])

    def key(self, x: float, y: float) -> str:
        return self._styled([self.mark.at(x, y, max(2, float(np.max(self.radius))))])

    def _styled(self, shapes: list[str]) -> str:
        if self.is_hollow or self.mark is Mark.CROSS:
            return paths(shapes, fill="white", stroke=self.colour, stroke_width=1.2)
        return paths(shapes, fill=self.colour, fill_opacity=f"{self.opacity:.2f}")


@dataclass
class Line:
    """It has a gap wherever a value is missing or off the plot."""

    points: Vector
    label: str = ""
    colour: str = BLUE
    mark: Mark | None = None
    is_dashed: bool = False

    def svg(self, frame: Frame) -> str:
        shown = frame.holds(self.points)
        moves = np.where(np.r_[False, shown[:-1]], "L", "M")[shown]
        pixels = frame.pixels(self.points[shown])
        path = "".join(f"{move}{x:.1f} {y:.1f}" for move, (x, y) in zip(moves, pixels, strict=True))
        return self._styled(path, pixels)

    def key(self, x: float, y: float) -> str:
        return self._styled(f"M{x - 8:.1f} {y:.1f}h16", np.array([[x, y]]))

    def _styled(self, path: str, marked: Vector) -> str:
        dashes = "5 3" if self.is_dashed else "none"
        line = paths(
            [path], fill="none", stroke=self.colour, stroke_width=1.8, stroke_dasharray=dashes
        )
        marks = [self.mark.at(x, y, 2.5) for x, y in marked] if self.mark else []
        return line + paths(marks, fill=self.colour)


@dataclass
class Bars:
    points: Vector
    label: str = ""
    colour: str = BLUE

    def svg(self, frame: Frame) -> str:
        tops = self.points[frame.holds(self.points)]
        lefts, rights = (frame.pixels(np.add(tops, (x, 0))) for x in (-_HALF_A_BAR, _HALF_A_BAR))
        shapes = (
            f"M{left:.1f} {top:.1f}H{right:.1f}V{frame.bottom_left[1]:.1f}H{left:.1f}z"
            for (left, top), (right, _) in zip(lefts, rights, strict=True)
        )
        return paths(shapes, fill=self.colour)

    def key(self, x: float, y: float) -> str:
        return paths([Mark.SQUARE.at(x, y, 5)], fill=self.colour)


@dataclass
class Strokes:
    """Straight lines, each a pair of points."""

    points: Vector
    label: str = ""
    colour: str = INK
    width: float = 1.8

    def svg(self, frame: Frame) -> str:
        # To half a pixel, most of a city's streets repeat one another or have no length.
        ends = np.round(2 * frame.pixels(frame.cut(self.points))).reshape(-1, 4) / 2
        ends = np.unique(ends[(ends[:, :2] != ends[:, 2:]).any(axis=1)], axis=0)
        strokes = [f"M{x:g} {y:g}l{to_x - x:g} {to_y - y:g}" for x, y, to_x, to_y in ends.tolist()]
        starts = range(0, len(strokes), _STROKES_IN_A_PATH)
        return self._styled(["".join(strokes[at : at + _STROKES_IN_A_PATH]) for at in starts])

    def key(self, x: float, y: float) -> str:
        return self._styled([f"M{x - 8:.1f} {y:.1f}h16"])

    def _styled(self, shapes: list[str]) -> str:
        return paths(shapes, fill="none", stroke=self.colour, stroke_width=self.width)


@dataclass
class Names:
    """Words on their points, or beside them."""

    points: Vector
    names: Sequence[str]
    is_beside: bool = False
    label: str = ""

    def svg(self, frame: Frame) -> str:
        shift, anchor = ((7, -7), "start") if self.is_beside else ((0, 0), "middle")
        pixels = np.add(frame.pixels(self.points), shift)
        placed = zip(self.names, pixels, frame.holds(self.points), strict=True)
        words = (text(name, x, y, anchor) for name, (x, y), is_shown in placed if is_shown)
        return element("g", "".join(words), font_size=10)

    def key(self, x: float, y: float) -> str:
        return ""
