"""Figures with their 95% intervals."""

import math
from collections.abc import Callable

from msgspec import Struct

Z_95 = 1.959964


class Estimate(Struct, frozen=True):
    value: float
    low: float
    high: float

    def mapped(self, rising: Callable[[float], float]) -> "Estimate":
        return Estimate(rising(self.value), rising(self.low), rising(self.high))

    def scaled(self, factor: float) -> "Estimate":
        return self.mapped(lambda value: value * factor)

    def percent(self, decimals: int = 1) -> str:
        value, low, high = (f"{100 * x:.{decimals}f}" for x in (self.value, self.low, self.high))
        return f"{value}% ({low}\N{EN DASH}{high})"


def proportion(count: float, total: float, z: float = Z_95) -> Estimate:
    """Wilson's interval, which stays honest with few or no counts."""
    if total <= 0:
        return Estimate(0, 0, 1)
    share = count / total
    centre = (count + z**2 / 2) / (total + z**2)
    reach = z * math.sqrt(max(0, count * (1 - share)) + z**2 / 4) / (total + z**2)
    return Estimate(share, min(share, max(0, centre - reach)), max(share, min(1, centre + reach)))
