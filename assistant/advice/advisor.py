"""The advice for a whole board, and in full for the one case or report that is selected."""

from collections.abc import Callable, Collection, Mapping
from datetime import datetime
from functools import lru_cache
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from assistant.advice.facts import case_facts
from assistant.advice.hospitals import HospitalOption, hospital_options, hospital_shortage
from assistant.advice.posting.posts import PostAdvice, PostAdvisor
from assistant.advice.prospects import arrival, destination, is_cut_off
from assistant.advice.reports import case_for
from assistant.advice.situation import Situation
from assistant.advice.traffic import conditions
from assistant.advice.units import Pick, Plan, UnitOption
from assistant.domain.board import Board
from assistant.domain.cases import Case, Priority
from assistant.domain.patients import as_only_patient, as_seen_by, next_for_hospital, patients_of
from assistant.domain.recommendation import should_send
from assistant.domain.reports import Report
from assistant.domain.units import NOWHERE, Unit
from assistant.geography.osrm_travel import OsrmTravel
from assistant.geography.region import Region
from assistant.geography.roads.travel import Travel
from assistant.points import Point
from models.calls.durations import Minutes
from models.calls.model import CallModel, Estimates, Outlook
from models.library import Models
from models.runtime.facts import Value

if TYPE_CHECKING:
    from assistant.geography.osrm import Osrm

_CACHED_OUTLOOKS, _CASES_KEPT = 1024, 512
_Facts = tuple[tuple[str, Value], ...]


class Detail(Struct, frozen=True):
    """`shortage` says what is next when no unit or hospital can be advised."""

    subject: str
    outlook: Outlook | None = None
    units: tuple[UnitOption, ...] = ()
    hospitals: tuple[HospitalOption, ...] = ()
    shortage: str = ""
    route: tuple[Point, ...] = ()
    # For the crews that are on their way to the scene or to hospital.
    arrivals: dict[str, Minutes] = {}
    # The unit that `hospitals` are ranked for.
    hospitals_for: str = ""
    # By number, where the case has several.
    patients: dict[int, Outlook] = {}


class Briefing(Struct, frozen=True):
    """`as_of` is the last event of the board that the advice was worked out on."""

    picks: dict[str, Pick] = {}
    free_in: dict[str, Minutes] = {}
    detail: Detail | None = None
    post: PostAdvice | None = None
    as_of: int = 0
    # Units that closed roads keep from where their case takes them.
    cut_off: tuple[str, ...] = ()


class Advisor:
    def __init__(self, models: Models, region: Region | None, osrm: "Osrm | None" = None) -> None:
        self._models, self._region, self._osrm = models, region, osrm
        self.post_advisor: PostAdvisor | None = None
        self._latest: tuple[object, Plan, Briefing] | None = None
        self._without_jams = lru_cache(1)(lambda closed, kmh: self._prepare_travel(closed, kmh, {}))
        self._travel: tuple[object, Travel] | None = None
        self._calls = models.calls if isinstance(models.calls, CallModel) else None
        self._outlook_of = lru_cache(_CACHED_OUTLOOKS)(self._work_out_outlook)
        self._estimates_of = lru_cache(_CACHED_OUTLOOKS)(self._work_out_estimates)
        # Most cases are the same from one second to the next.
        self._estimates: dict[str, tuple[object, Estimates | None]] = {}

    def travel(self, board: Board, now: datetime) -> Travel:
        """The same one, with the searches that it keeps, until the roads' conditions change."""
        closed, slowed = conditions(board, now, self._region) if self._region else ((), {})
        wanted = (closed, board.policy.straight_line_kmh, slowed)
        if (latest := self._travel) is None or latest[0] != wanted:
            latest = self._travel = (wanted, self._prepare_travel(*wanted))
        return latest[1]

    def situation(self, board: Board, now: datetime) -> Situation:
        def estimates(case: Case) -> Estimates | None:
            known = self._estimates.get(case.id)
            if known is None or known[0] != (case, board.zone):
                known = (case, board.zone), self._estimates_of(self._facts(board, case))
                if len(self._estimates) >= _CASES_KEPT:
                    self._estimates.clear()
                self._estimates[case.id] = known
            return known[1]

        until_free = self._calls.until_free if self._calls else None
        return Situation(board, now, self.travel(board, now), estimates, until_free, self._models)

    def plan(
        self, board: Board, now: datetime, is_superseded: Callable[[], bool] = lambda: False
    ) -> Plan:
        waiting = [case for case in board.cases.values() if case.is_waiting]
        # A report that calls for an ambulance holds its place, though nobody has sent yet.
        urgent = (each for each in board.reports.values() if should_send(each, board.models))
        waiting += (case_for(report, board) for report in urgent)
        return Plan(self.situation(board, now), waiting, is_superseded)

    def brief(
        self,
        board: Board,
        now: datetime,
        selected: Case | Report | None,
        is_superseded: Callable[[], bool] = lambda: False,
    ) -> Briefing:
        """Raises `SupersededError` between searches, once `is_superseded` says so."""
        plan, overview = self._overview(board, now, is_superseded)
        detail = None
        if isinstance(selected, Case):
            detail = replace(
                _detail(plan, selected, selected.subject),
                outlook=self._outlook(board, selected),
                patients=self._patients_outlooks(board, selected) if selected.patients else {},
            )
        elif selected:
            case = case_for(selected, board)
            wider = plan if should_send(selected, board.models) else plan.including(case)
            detail = _detail(wider, case, selected.subject)
        return replace(overview, detail=detail, as_of=board.last_event)

    def post(self, board: Board, now: datetime) -> PostAdvice | None:
        if self.post_advisor is None:
            return None
        travel = self.travel(board, now)
        if self._region and travel.is_large:
            # Weighing posts takes a whole search from each, too long to repeat for every jam.
            closed, _ = conditions(board, now, self._region)
            travel = self._without_jams(frozenset(closed), board.policy.straight_line_kmh)
        return self.post_advisor.advise(board, now, travel)

    def _overview(
        self, board: Board, now: datetime, is_superseded: Callable[[], bool]
    ) -> tuple[Plan, Briefing]:
        """Worked out once a second, and on any change but a new position, for all who ask."""
        work = (board.cases, board.units, board.stations, board.hospitals, board.closures)
        picture = (
            now.replace(microsecond=0),
            *work,
            board.reports,
            board.models,
            board.settings,
            self.post_advisor,
            self.travel(board, now),
        )
        if (latest := self._latest) is None or latest[0] != picture:
            plan = self.plan(board, now, is_superseded)
            prospects = zip(plan.fleet.units, plan.fleet.prospects, strict=True)
            free_in = {unit.id: found.free_in for unit, found in prospects if found and unit.case}
            post = _post_to_show(plan, self.post(board, now))
            overview = Briefing(plan.picks(), free_in, post=post, cut_off=plan.fleet.held_up)
            latest = self._latest = (picture, plan, overview)
        return latest[1:]

    def _prepare_travel(
        self, closed: Collection[int], straight_line_kmh: float, slowed: Mapping[int, float]
    ) -> Travel:
        roads = self._region.roads if self._region else None
        if self._osrm:
            return OsrmTravel(self._osrm, roads, closed, straight_line_kmh, slowed)
        return Travel(roads, closed, straight_line_kmh, slowed)

    def _facts(self, board: Board, case: Case) -> _Facts:
        return tuple(case_facts(case, board.zone, self._models.districts).items())

    def _outlook(self, board: Board, case: Case) -> Outlook | None:
        return self._outlook_of(self._facts(board, case))

    def _patients_outlooks(self, board: Board, case: Case) -> dict[int, Outlook]:
        return {
            patient.number: outlook
            for patient in patients_of(case)
            if patient.is_open and (outlook := self._outlook(board, as_only_patient(case, patient)))
        }

    def _work_out_estimates(self, facts: _Facts) -> Estimates | None:
        return self._calls.estimates(dict(facts)) if self._calls else None

    def _work_out_outlook(self, facts: _Facts) -> Outlook | None:
        return self._calls.outlook(dict(facts)) if self._calls else None


def _post_to_show(plan: Plan, post: PostAdvice | None) -> PostAdvice | None:
    """Timed without a siren, and never for a unit that is advised for a crash report."""
    situation, board = plan.situation, plan.situation.board
    if post is None or plan.wants(post.unit):
        return None
    here = situation.position(board.unit(post.unit)).location
    drives = situation.drives_to(board.station(post.post).location, [here], Priority.LOW)
    return replace(post, drive_minutes=drives.fitted.one().expected)


def _detail(plan: Plan, case: Case, subject: str) -> Detail:
    """Units for what the case still needs, and hospitals for a crew that has the patient."""
    situation, board = plan.situation, plan.situation.board
    crews = [board.unit(run.unit) for run in case.live_runs]
    # The first of these that has a destination is drawn on the map.
    legs: list[tuple[Unit, Point | None]] = []
    options, hospitals, shortages = [], [], []
    if case.is_waiting and not case.can_be_sent_to:
        shortages.append("No unit is advised or kept for it until it has a place.")
    elif case.is_waiting:
        options = plan.options(case)
        shortages.append(plan.shortage(case))
        if options and options[0].advised:
            legs.append((board.unit(options[0].unit), plan.destination(case)))
    if leaving := next_for_hospital(case):
        with_patient = board.unit(leaving.unit)
        here = situation.position(with_patient).location
        if here == NOWHERE:
            here = case.call.location or here
        hospitals = hospital_options(situation, as_seen_by(case, leaving), here)
        advised = hospitals[0].hospital if hospitals and hospitals[0].advised else ""
        shortages.append("" if advised else hospital_shortage(hospitals))
        if going_to := board.hospitals.get(leaving.hospital or advised):
            legs.append((with_patient, going_to.location))
    arrivals = {}
    for unit in crews:
        if unit.case == case.id:
            legs.append((unit, destination(board, unit)))
            if is_cut_off(situation, unit, situation.position(unit).location):
                shortages.insert(0, f"{unit.id} cannot get there: closed roads cut it off.")
            elif minutes := arrival(situation, unit):
                arrivals[unit.id] = minutes
    route = next(
        (_route(situation, unit, end) for unit, end in legs if end and board.fix_of(unit).is_known),
        (),
    )
    shortage = " ".join(filter(None, shortages))
    return Detail(
        subject,
        units=tuple(options),
        hospitals=tuple(hospitals),
        shortage=shortage,
        route=route,
        arrivals=arrivals,
        hospitals_for=leaving.unit if leaving else "",
    )


def _route(situation: Situation, unit: Unit, end: Point) -> tuple[Point, ...]:
    found = situation.travel.route(situation.position(unit).location, end)
    return tuple(Point(*point) for point in found.points.tolist()) if found.reachable else ()
