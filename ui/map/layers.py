"""Turning the map's layers on and off, and keeping them current."""

import numpy as np
from PySide6.QtCore import QObject, QTimer

from assistant.advice.posting.posts import CoverageMap
from assistant.centre.queries import MapCoverage
from assistant.errors import RefusedError
from assistant.geography.roads.snapping import Snapper
from assistant.placement.on_roads import Site, Siting, choose_sites, segment_sites
from assistant.placement.p_median import gap_of
from ui.actions import params
from ui.actions.action import Action, Param
from ui.desk import Desk
from ui.look.theme import Tone
from ui.map.areas import Shading, area_shades, demand_shades, gap_shades
from ui.map.traffic import traffic_actions
from ui.map.view import MapView

_REFRESH_MILLISECONDS = 3000
_SOLVING_SECONDS = 5


class Layers(QObject):
    def __init__(self, desk: Desk, view: MapView) -> None:
        super().__init__(view)
        self._desk, self._view = desk, view
        self.demand, self.gaps, self.areas = Shading(), Shading(), Shading()
        for depth, layer in enumerate((self.demand, self.gaps, self.areas), 1):
            layer.set_shown(False)
            view.add(layer, depth)
        self._timer = QTimer(self, interval=_REFRESH_MILLISECONDS)
        self._timer.timeout.connect(self._refresh)

    def actions(self) -> list[Action]:
        return [
            Action(
                "demand",
                "Show or hide the calls expected in this window.",
                lambda: self._toggle(self.demand),
                keys=("D",),
            ),
            Action(
                "gaps",
                "Show or hide the places that no free unit covers.",
                lambda: self._toggle(self.gaps),
                keys=("Z",),
            ),
            Action(
                "plan-stations",
                "Show where this many more stations should go. With no number, hide them.",
                self._plan,
                (Param("number", optional=True),),
            ),
            *traffic_actions(self._desk),
        ]

    def _toggle(self, layer: Shading) -> None:
        self._require_roads()
        layer.set_shown(not layer.is_shown)
        self._refresh()

    def _require_roads(self) -> None:
        if self._desk.network is None:
            raise RefusedError("This needs a region, and the centre has none.")

    def _refresh(self) -> None:
        if self.demand.is_shown or self.gaps.is_shown:
            self._timer.start()
            self._desk.ask(MapCoverage(), self._shade, lambda _: None)
        else:
            self._timer.stop()
            self._view.legend.explain("")

    def _shade(self, found: CoverageMap) -> None:
        cover = self._desk.board.policy.cover_minutes
        if origin := self._view.origin:
            self.demand.put(origin, found.points, demand_shades(found))
            self.gaps.put(origin, found.points, gap_shades(found, cover))
        gaps = (
            f"Red: over {cover:g} min from a free unit"
            if self.gaps.spots
            else f"No gaps over {cover:g} min"
        )
        notes = ((self.demand, f"Amber: demand, from {found.source}"), (self.gaps, gaps))
        self._view.legend.explain(" · ".join(text for layer, text in notes if layer.is_shown))

    def _plan(self, number: str) -> None:
        self.areas.set_shown(False)
        self._view.pin([])
        self._view.legend.explain("")
        if number:
            self._require_roads()
            count = int(params.number(number))
            self._desk.say("Working out the best sites…")
            self._desk.ask(
                MapCoverage(whole_day=True),
                lambda found: self._desk.in_background(
                    lambda: self._sites(found, count), self._show_sites
                ),
            )

    def _sites(self, found: CoverageMap, count: int) -> Siting:
        assert self._desk.network
        roads, points = Snapper(self._desk.network), np.array(found.points)
        fixed = [Site(each.id, each.location) for each in self._desk.board.stations.values()]
        candidates = segment_sites(roads, np.unique(roads.snap(points).edge).tolist())
        return choose_sites(
            roads,
            (points, np.array(found.calls)),
            fixed,
            candidates,
            count,
            seconds=_SOLVING_SECONDS,
        )

    def _show_sites(self, siting: Siting) -> None:
        assert self._view.origin
        new = [
            site
            for site, is_fixed in zip(siting.sites, siting.is_fixed, strict=True)
            if not is_fixed
        ]
        self.areas.put(self._view.origin, siting.points, area_shades(siting))
        self.areas.set_shown(True)
        self._view.pin([(f"New: {site.name}", site.location) for site in new])
        self._view.legend.explain("Service areas. Green: served by a new station")
        before = f" from {siting.with_fixed_only:.1f}" if siting.with_fixed_only else ""
        places = "; ".join(f"{site.name} ({site.location})" for site in new)
        gap = gap_of(siting.objective, siting.lower_bound)
        self._desk.say(
            f"Mean drive goes{before} to {siting.objective:.1f} min "
            f"(within {gap:.1%} of the best): {places}",
            Tone.GOOD,
        )
