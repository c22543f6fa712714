"""The plots and the map of a period. Shapes differ as well as colours, for printing in grey."""

import numpy as np

from assistant.centre.reviews.period.reading import Period
from assistant.centre.reviews.period.summary import Summary, is_within_target
from assistant.domain.timings import Step
from assistant.geography.roads.network import Network
from assistant.pages.page import Page
from assistant.pages.plots.axes import Axis, hours, named
from assistant.pages.plots.layers import Bars, Dots, Layer, Line, Names, Strokes
from assistant.pages.plots.maps import inside, map_of
from assistant.pages.plots.plot import Plot, draw, pairs
from assistant.pages.plots.svg import BLUE, GREY, INK, PALE_BLUE, RED, Mark
from assistant.points import Point, middle
from models.runtime.encoding import Vector

_MARKS = {
    None: ("No response time", GREY, Mark.DOT, 0.6),
    True: ("Within target", BLUE, Mark.DOT, 1),
    False: ("Over target", RED, Mark.CROSS, 1),
}
# More than these would only be slower to draw, and harder to read.
_MOST_DOTS, _MOST_NAMES = 4000, 15
_PRINTED_WIDTH = 770


def draw_times(page: Page, summary: Summary) -> None:
    cases = Bars(pairs(range(24), (group.cases for group in summary.by_hour.values())))
    by_hour = Plot("Cases by hour", hours(), Axis(least_step=1), [cases])
    draw(page, _by_priority(summary), _by_hour(summary), by_hour, width=_PRINTED_WIDTH, height=250)


def _by_priority(summary: Summary) -> Plot:
    responses = [group.response for group in summary.by_priority.values()]
    targets = [each[Step.RESPONSE] for each in summary.targets.values()]
    across = np.arange(len(responses))
    layers: list[Layer] = [
        Bars(pairs(across, (each.p90 for each in responses)), "90th", PALE_BLUE),
        Bars(pairs(across, (each.median for each in responses)), "Median", BLUE),
        Strokes(np.stack([pairs(across + x, targets) for x in (-0.45, 0.45)], axis=1), "Target"),
    ]
    names = named([priority.capitalize() for priority in summary.by_priority])
    return Plot("Response by priority, minutes", names, Axis(), layers)


def _by_hour(summary: Summary) -> Plot:
    responses = [group.response for group in summary.by_hour.values()]
    p90 = pairs(range(24), (each.p90 for each in responses))
    median = pairs(range(24), (each.median for each in responses))
    lines = [
        Line(p90, "90th", GREY, Mark.TRIANGLE, is_dashed=True),
        Line(median, "Median", BLUE, Mark.DOT),
    ]
    return Plot("Response by hour, minutes", hours(), Axis(), lines)


def draw_map(page: Page, period: Period, network: Network | None) -> None:
    placed = [(case, case.location) for case in period.cases if case.location]
    if not placed:
        return
    shown = placed[:: -(-len(placed) // _MOST_DOTS)]
    origin = network.origin if network else middle([location for _, location in shown])
    points = origin.offsets_km([location for _, location in shown])
    met = np.array([is_within_target(c, Step.RESPONSE, period.setting.policy) for c, _ in shown])
    low, high = _frame(points)
    title = (
        f"Where the cases were, {inside(points, low, high).sum():,} of {len(period.cases):,} shown"
    )
    radius = float(np.clip(42 / len(shown) ** 0.5, 1.4, 3.3))
    layers: list[Layer] = [
        Dots(points[met == answer], label, colour, mark, radius * size)
        for answer, (label, colour, mark, size) in _MARKS.items()
    ]
    layers += _stations(period.setting.stations, origin, low, high)
    draw(page, map_of(title, network, low, high, layers), width=_PRINTED_WIDTH, height=480)


def _frame(points: Vector) -> tuple[Vector, Vector]:
    """The corners of the map. One mistyped position must not shrink the town to a dot."""
    reach = np.hypot(*(points - np.median(points, axis=0)).T)
    near = points[reach <= max(5 * np.quantile(reach, 0.9, method="lower"), 20)]
    low, high = near.min(axis=0), near.max(axis=0)
    shape = np.array([1.75, 1])
    half = shape * max(0.55 * ((high - low) / shape).max(), 1)
    return (low + high) / 2 - half, (low + high) / 2 + half


def _stations(stations: dict[str, Point], origin: Point, low: Vector, high: Vector) -> list[Layer]:
    points = origin.offsets_km(list(stations.values()))
    shown = points[inside(points, low, high)]
    squares = Dots(shown, "Station", INK, Mark.SQUARE, 3.5, is_hollow=True)
    names = Names(points, list(stations), is_beside=True)
    return [squares, names] if len(shown) <= _MOST_NAMES else [squares]
