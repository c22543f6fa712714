"""Breaks and shift ends: when a crew should be spared all but high-priority cases."""

import math
from datetime import datetime

from assistant.clock import minutes_between
from assistant.domain.settings import Policy
from assistant.domain.units import Status, Unit


def break_left(unit: Unit, now: datetime) -> int:
    """Minutes, rounded up. A break ends by itself, so nothing is logged when this reaches 0."""
    if not (unit.break_until and unit.is_available):
        return 0
    return max(0, math.ceil(minutes_between(now, unit.break_until)))


def shift_left(unit: Unit, now: datetime, policy: Policy) -> int | None:
    """Minutes, rounded up, and negative in overtime. None until the end of the shift is near."""
    if unit.shift_ends is None:
        return None
    left = minutes_between(now, unit.shift_ends)
    return math.ceil(left) if left <= policy.shift_end_minutes else None


def has_unseen_shift_end(unit: Unit, now: datetime) -> bool:
    """The shift is over, the unit is still in service, and no operator has acknowledged that."""
    if unit.shift_ends is None or unit.is_shift_end_seen:
        return False
    return unit.shift_ends <= now and unit.status is not Status.OUT_OF_SERVICE


def is_spared(unit: Unit, now: datetime, policy: Policy) -> bool:
    return bool(break_left(unit, now)) or shift_left(unit, now, policy) is not None


def is_ready(unit: Unit, now: datetime) -> bool:
    """Whether it counts among the free units."""
    return unit.is_available and not break_left(unit, now)


def why_spared(unit: Unit, now: datetime, policy: Policy) -> list[str]:
    reasons = []
    if minutes := break_left(unit, now):
        reasons.append(f"On break for {minutes} more min")
    if (left := shift_left(unit, now, policy)) is not None:
        if left > 0:
            reasons.append(f"Shift ends in {left} min")
        else:
            reasons.append(f"Shift ended {-left} min ago" if left else "Shift has just ended")
    return reasons
