"""Minutes sooner against extra driving, for each setting beside no posting at all."""

from typing import NamedTuple, Self

import numpy as np
from msgspec import Struct

from models.budget.intervals import Estimate
from models.runtime.encoding import Vector

_ENOUGH_CALLS, _ENOUGH_DAYS = 500, 3
# Calls close in time share their luck, so the error is judged on whole stretches of them.
_STRETCH_HOURS, _FEWEST_STRETCHES = 8, 5


class Played(NamedTuple):
    """One setting's run. `responses` has the minutes for each call, or NaN if nobody arrived."""

    gain_seconds: float | None
    responses: Vector
    km: float
    moves: int
    moves_from_rest: int


class Outcome(Struct, frozen=True):
    """`gain_seconds` is None with posting off. `sooner_min` comes with its 95% interval."""

    gain_seconds: float | None
    mean_response_min: float
    sooner_min: Estimate
    sooner_share: float
    extra_driving_share: float
    extra_km_per_crew_day: float
    moves_per_crew_day: float
    moves_from_rest_per_crew_day: float

    @classmethod
    def of(cls, played: Played, off: Played, hours: Vector, units: int) -> Self:
        """`hours` is when each call came, counted from the first."""
        reached = ~np.isnan(played.responses + off.responses)
        before, after = off.responses[reached], played.responses[reached]
        sooner, crew_days = _mean_with_interval(before - after, hours[reached]), units * days(hours)
        return cls(
            played.gain_seconds,
            float(after.mean()),
            sooner,
            sooner.value / float(before.mean()),
            played.km / off.km - 1 if off.km else 0,
            (played.km - off.km) / crew_days,
            played.moves / crew_days,
            played.moves_from_rest / crew_days,
        )

    @property
    def name(self) -> str:
        return "Off" if self.gain_seconds is None else f"{self.gain_seconds:g} s"

    @property
    def may_be_chance(self) -> bool:
        return self.gain_seconds is not None and self.sooner_min.low <= 0 <= self.sooner_min.high

    def cells(self) -> list[str]:
        """One for each of `COLUMNS`."""
        response, sooner = f"{self.mean_response_min:.2f} min", self.sooner_min
        if self.gain_seconds is None:
            return [self.name, response, *"–" * (len(COLUMNS) - 2)]
        return [
            self.name,
            response,
            f"{sooner.value:.2f} ({sooner.low:.2f} to {sooner.high:.2f})",
            f"{self.sooner_share:.1%}",
            f"{self.extra_driving_share:+z.0%}, {self.extra_km_per_crew_day:+z.0f} km",
            f"{self.moves_per_crew_day:.1f}",
            f"{self.moves_from_rest_per_crew_day:.1f}",
        ]


COLUMNS = (
    "Setting",
    "Response",
    "Minutes sooner",
    "Sooner by",
    "Extra driving",
    "Moves",
    "From rest",
)
KEY = (
    "The setting is the least that a move must gain. Kilometres and moves are for each crew a day. "
    "A move from rest gets a crew up; the others redirect one that is driving back. "
    "Ranges are 95% intervals."
)


class TradeOff(Struct, frozen=True):
    """The first of the outcomes is with posting off. The rest post ever more readily."""

    calls: int
    days: float
    units: int
    outcomes: tuple[Outcome, ...] = ()

    @property
    def basis(self) -> str:
        return f"{self.calls:,} calls over {self.days:.1f} days, played with {self.units} units."

    @property
    def warnings(self) -> list[str]:
        found = []
        if self.calls < _ENOUGH_CALLS or self.days < _ENOUGH_DAYS:
            found.append(
                "This is too little history to choose by: other days could give another answer. "
                f"It takes {_ENOUGH_CALLS} played calls, over {_ENOUGH_DAYS} days or more."
            )
        if doubtful := [each.name for each in self.outcomes if each.may_be_chance]:
            found.append(f"At {', '.join(doubtful)}, any change in response could be chance.")
        return found


def days(hours: Vector) -> float:
    return max(float(hours[-1]), 1) / 24


def _mean_with_interval(values: Vector, hours: Vector) -> Estimate:
    """Student's interval, which stays wide when there are only a few stretches."""
    _, stretch = np.unique(hours // _STRETCH_HOURS, return_inverse=True)
    if stretch.max() + 1 < _FEWEST_STRETCHES:
        stretch = np.arange(len(values)) * min(_FEWEST_STRETCHES, len(values)) // len(values)
    sums, counts = np.bincount(stretch, values), np.bincount(stretch)
    mean, stretches = float(values.mean()), len(sums)
    if stretches < 2:
        return Estimate(mean, mean - abs(mean), mean + abs(mean))
    from scipy.special import stdtrit  # The console only shows outcomes, and is spared it.

    error = np.std(sums - mean * counts, ddof=1) * np.sqrt(stretches) / len(values)
    reach = float(stdtrit(stretches - 1, 0.975) * error)
    return Estimate(mean, mean - reach, mean + reach)
