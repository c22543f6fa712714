"""What an axis shows, where its ticks fall, and where a value lands in the picture."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from models.runtime.encoding import Vector

_MOST_STEPS = 6
_HEADROOM = 1.05


@dataclass(frozen=True)
class Axis:
    """With no `high`, it reaches a little past the highest value. `names` stand at 0, 1, 2..."""

    label: str = ""
    low: float = 0
    high: float | None = None
    least_step: float = 0
    is_share: bool = False
    names: Sequence[str] = ()

    def reaching(self, highest: float) -> "Axis":
        high = highest * _HEADROOM if self.high is None else self.high
        return replace(self, high=high if high > self.low else self.low + 1)

    def ticks(self) -> dict[float, str]:
        if self.names:
            return dict(enumerate(self.names))
        assert self.high is not None
        rough = (self.high - self.low) / _MOST_STEPS
        power = 10.0 ** math.floor(math.log10(rough))
        step = max(self.least_step, next(n * power for n in (1, 2, 5, 10) if n * power >= rough))
        counts = range(math.ceil(self.low / step), math.floor(self.high / step + 1e-9) + 1)
        return {count * step: self._worded(count * step) for count in counts}

    def _worded(self, value: float) -> str:
        return f"{100 * value:g}%" if self.is_share else f"{value:,.10g}"


def hours(label: str = "") -> Axis:
    return Axis(label, -1, 23.9, least_step=6)


def share(label: str = "") -> Axis:
    return Axis(label, 0, 1, is_share=True)


def named(names: Sequence[str]) -> Axis:
    return Axis(low=-0.6, high=len(names) - 0.4, names=names)


@dataclass(frozen=True)
class Frame:
    """The corners of a plot's data, and the pixels at which they are drawn."""

    low: Vector
    high: Vector
    bottom_left: Vector
    top_right: Vector

    def pixels(self, points: Vector) -> Vector:
        shares = (points - self.low) / (self.high - self.low)
        return np.asarray(self.bottom_left + shares * (self.top_right - self.bottom_left))

    def holds(self, points: Vector) -> Vector:
        return np.asarray(((self.low <= points) & (points <= self.high)).all(axis=-1))

    def cut(self, ends: Vector) -> Vector:
        """What is left of straight lines inside the frame. Qt's SVG cannot clip."""
        start, run = ends[:, 0], ends[:, 1] - ends[:, 0]
        with np.errstate(divide="ignore", invalid="ignore"):
            crossings = np.stack([(self.low - start) / run, (self.high - start) / run])
        enters = np.fmax.reduce(crossings.min(axis=0), axis=1, initial=0)
        leaves = np.fmin.reduce(crossings.max(axis=0), axis=1, initial=1)
        kept = (enters < leaves) & np.isfinite(ends).all(axis=(1, 2))
        along = np.column_stack([enters, leaves])[kept, :, None]
        return np.asarray(start[kept, None] + along * run[kept, None])
