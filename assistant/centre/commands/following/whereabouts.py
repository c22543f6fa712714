"""Finding the places that the other system names."""

from assistant.advice.places import Placed, surely_placed
from assistant.centre.change import Change
from assistant.centre.commands.following.journals import Journals
from assistant.domain.cases import Where
from assistant.domain.mirror.journals import Spot, Stint
from assistant.domain.units import NOWHERE, Fix, UnitKind
from assistant.faults import log_fault
from assistant.points import Point

_HOME_AFTER_MINUTES = 30


class Whereabouts:
    def __init__(self, change: Change, journals: Journals) -> None:
        self._change, self._journals = change, journals

    def find(self, place: str) -> Where:
        """It has a position only if the region is sure of one."""
        try:
            found = surely_placed(place, self._change.region, self._change.board)
        except Exception as error:  # A fault in the search must not lose the update.
            log_fault(error)
            found = Placed()
        return Where(place, found.location, found.precision)

    def fix(self, unit: str, spot: Spot, station: str | None) -> Fix:
        if spot.location:
            return Fix(spot.location, spot.at)
        board = self._change.board
        home = board.stations.get(station or self.station_of(unit))
        here = self._named_by(spot)
        if here and home:
            here = here.towards(home.location, spot.homeward / 60 * board.policy.straight_line_kmh)
        # A unit that was last at a place which nobody can find is not at its station.
        elif home and not (spot.case and spot.homeward < _HOME_AFTER_MINUTES):
            here = home.location
        return Fix(here or NOWHERE, spot.at, inferred=True)

    def origin_of(self, stint: Stint) -> Point:
        return self.fix(stint.unit, stint.origin, stint.station).location

    def kind_of(self, unit: str) -> UnitKind:
        """A unit whose kind nobody has said is taken for an ambulance, but not for ALS."""
        standing, known = self._journals.standing(unit), self._change.board.units.get(unit)
        return (standing and standing.kind) or (known.kind if known else UnitKind.BLS)

    def station_of(self, unit: str) -> str:
        standing, known = self._journals.standing(unit), self._change.board.units.get(unit)
        return (standing and standing.station) or (known.station if known else "")

    def _named_by(self, spot: Spot) -> Point | None:
        if hospital := self._change.board.hospitals.get(spot.hospital or ""):
            return hospital.location
        case = spot.case and self._journals.case(self._journals.of_case(spot.case).shown_as)
        return case.call.location if case else None
