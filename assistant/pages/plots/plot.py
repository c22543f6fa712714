"""A plot's title, axes and legend, and a row of plots on a page."""

import base64
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from assistant.pages.page import Page
from assistant.pages.plots.axes import Axis, Frame
from assistant.pages.plots.layers import Layer
from assistant.pages.plots.svg import FONT_SIZE, GRID, INK, QUIET, element, paths, text, width_of
from models.runtime.encoding import Vector

_LINE, _GAP, _KEY = 20, 6, 22
# Stated this much larger than it is laid out, a picture fills the width of a page.
_ENLARGED = 1.5


@dataclass
class Plot:
    """`is_to_scale` makes a unit as long across as it is up."""

    title: str
    across: Axis
    up: Axis
    layers: Sequence[Layer]
    is_to_scale: bool = False
    has_grid: bool = True

    def svg(self, left: float, width: float, height: float, legend_room: float) -> str:
        points = np.concatenate([[(0, 0)], *(each.points.reshape(-1, 2) for each in self.layers)])
        highest = np.where(np.isfinite(points), points, 0).max(axis=0)
        across, up = self.across.reaching(highest[0]), self.up.reaching(highest[1])
        frame = self._frame(across, up, left, width, height - legend_room)
        (start, _), (end, top) = frame.bottom_left, frame.top_right
        return "".join(
            [
                text(self.title, start, top - 0.7 * _LINE, "start", font_size=FONT_SIZE + 1),
                *self._axes(across, up, frame),
                *(layer.svg(frame) for layer in self.layers),
                *self._legend((start + end) / 2, height - _LINE / 2),
            ]
        )

    def keyed(self) -> list[Layer]:
        return [layer for layer in self.layers if layer.label and len(layer.points)]

    def _frame(self, across: Axis, up: Axis, left: float, width: float, height: float) -> Frame:
        low, high = np.array([(across.low, up.low), (across.high, up.high)], float)
        before, above = _room_for_ticks(up) + _LINE * bool(up.label) + _GAP, 1.4 * _LINE
        room = np.array([width - before - _LINE, height - above - _LINE * (1 + bool(across.label))])
        size = (high - low) * (room / (high - low)).min() if self.is_to_scale else room
        start = left + before + (room[0] - size[0]) / 2
        return Frame(
            low, high, np.array([start, above + size[1]]), np.array([start + size[0], above])
        )

    def _axes(self, across: Axis, up: Axis, frame: Frame) -> Iterator[str]:
        (start, bottom), (end, top) = frame.bottom_left, frame.top_right
        grid = []
        for value, words in across.ticks().items():
            x = frame.pixels(np.array([value, 0]))[0]
            grid.append(f"M{x:.1f} {bottom:.1f}V{top:.1f}")
            yield text(words, x, bottom + 0.6 * _LINE, fill=QUIET)
        for value, words in up.ticks().items():
            y = frame.pixels(np.array([0, value]))[1]
            grid.append(f"M{start:.1f} {y:.1f}H{end:.1f}")
            yield text(words, start - _GAP, y, "end", fill=QUIET)
        if self.has_grid:
            yield paths(grid, fill="none", stroke=GRID)
        yield paths([f"M{start:.1f} {top:.1f}V{bottom:.1f}H{end:.1f}"], fill="none", stroke=QUIET)
        yield text(across.label, (start + end) / 2, bottom + 1.5 * _LINE)
        beside = start - _room_for_ticks(up) - _LINE / 2
        yield text(up.label, -(top + bottom) / 2, beside, transform="rotate(-90)")

    def _legend(self, middle: float, y: float) -> Iterator[str]:
        widths = [_KEY + width_of(layer.label) + _GAP for layer in self.keyed()]
        x = middle - sum(widths) / 2
        for layer, width in zip(self.keyed(), widths, strict=True):
            yield layer.key(x + _KEY / 2, y) + text(layer.label, x + _KEY, y, "start")
            x += width


def draw(page: Page, *plots: Plot, width: int = 960, height: int = 320) -> None:
    """Add the plots to the page, side by side."""
    each, legend_room = width / len(plots), _LINE * any(plot.keyed() for plot in plots)
    drawn = (plot.svg(at * each, each, height, legend_room) for at, plot in enumerate(plots))
    picture = element(
        "svg",
        element("rect", width=width, height=height, fill="white") + "".join(drawn),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width} {height}",
        width=round(width * _ENLARGED),
        height=round(height * _ENLARGED),
        font_family="Roboto, Arial, sans-serif",
        font_size=FONT_SIZE,
        fill=INK,
    )
    page.image(
        f"data:image/svg+xml;base64,{base64.b64encode(picture.encode()).decode()}",
        "; ".join(plot.title for plot in plots),
    )


def pairs(across: Iterable[float], up: Iterable[float | None]) -> Vector:
    """Points for a layer, in which None is a missing value."""
    return np.array([list(across), list(up)], float).T


def _room_for_ticks(axis: Axis) -> float:
    return max(map(width_of, axis.ticks().values()), default=0) + _GAP
