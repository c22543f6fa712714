"""The demand that a running centre expects: its forecast model's, or else its own recent rates."""

from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np

from assistant.advice.posting.demand import Demand, gathered_into_cells
from assistant.domain.board import Board
from assistant.domain.cases import Case
from assistant.geography.region import Region
from assistant.points import middle
from models.forecast.features import Past
from models.forecast.model import ForecastModel
from models.forecast.windows import DAY, is_last_hour, window_of

LOOK_BACK = timedelta(days=31)
_NEAR_A_SEGMENT_KM = 0.5


def expected_demand(
    past: Sequence[Case], board: Board, now: datetime, region: Region, model: ForecastModel | None
) -> Demand:
    from assistant.geography.kernels import KDTree

    cases = [case for case in past if case.call.location]
    places = np.array([case.call.location for case in cases]).reshape(-1, 2)
    local = [case.opened_at.astimezone(board.zone) for case in cases]
    windows = np.array([window_of(moment) for moment in local], int)
    if model is None:
        return Demand.from_past(places, windows, region.network)
    origin, window, recent = middle(model.middles), window_of(now.astimezone(board.zone)), None
    if cases:
        off_km, segments = KDTree(origin.offsets_km(model.middles)).query(origin.offsets_km(places))
        near = off_km <= _NEAR_A_SEGMENT_KM
        late = is_last_hour(np.array([moment.hour for moment in local]))[near]
        span = int(windows[0]) + 1, window
        recent = Past(
            segments[near],
            windows[near],
            late,
            np.full(len(late), np.nan),
            *span,
            model.past.neighbours,
        )
    points, cell = gathered_into_cells(
        model.middles, np.bincount(model.past.segments, minlength=len(model.middles)) + 0.1
    )
    calls = np.empty((DAY, len(points)))
    # The next window too, so that the change of window needs no new forecast.
    calls[:] = np.bincount(cell, model.chances(window + 1, recent, board.policy.weather))
    calls[window % DAY] = np.bincount(cell, model.chances(window, recent, board.policy.weather))
    return Demand(points, calls, f"forecast model {model.card.version}")
