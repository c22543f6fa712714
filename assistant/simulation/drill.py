"""The demo and the replay. Both run on a database of their own, which goes when they close."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from assistant.centre.centre import Centre
from assistant.centre.commands.setup import ChangeSetting
from assistant.centre.rollout import Rollout
from assistant.centre.service import Service
from assistant.clock import DrillClock, local_zone_name
from assistant.domain.refusals import Refusal
from assistant.geography.region import Region
from assistant.simulation import town, town_map
from assistant.simulation.dispatchers import follow_advice
from assistant.simulation.invented import invented_cues
from assistant.simulation.recording import Recording
from assistant.simulation.script import Cue, Job, Lull
from assistant.simulation.shift import Shift
from assistant.storage.sqlite import SqliteStore
from models.library import Models

MAX_SPEED = 600
DEMO_SPEED, REPLAY_SPEED = 3, 10

_TICK_SECONDS = 0.5
_ALREADY_UNDER_WAY = timedelta(minutes=60)
# Five minutes at the demo's speed, in which a newcomer has only their first case to think about.
_LULL = timedelta(minutes=15)
# With this luck crews set off promptly, so none sounds as late. They stay for a second call.
_FIRST_JOB = Job(scene_minutes=18, transported=True, handover_minutes=25, luck=63)
_LINGER = timedelta(minutes=3)
# The stand-in leaves a person this long, on the drill's clock, to decide first.
_PATIENCE = timedelta(seconds=50)


@dataclass
class Drill:
    """The controls of a running drill. `label` says what is real in it."""

    label: str
    service: Service
    shift: Shift
    speed: float
    # Its cues from the start, which stand in for the history that a drill lacks.
    script: Callable[[], Iterable[Cue]] = tuple
    has_hints: bool = False

    @property
    def is_paused(self) -> bool:
        return self.shift.clock.speed == 0

    @property
    def has_stand_in(self) -> bool:
        return self.shift.dispatcher is not None

    def start(self) -> None:
        self.shift.linger = _LINGER
        self.set_speed(self.speed)
        self.service.every(1, Rollout(self.service.centre.models).follow)
        self.service.every(_TICK_SECONDS, lambda _: None if self.is_paused else self.shift.tick())

    def toggle_pause(self) -> None:
        self.shift.clock.run_at(self.speed if self.is_paused else 0)

    def set_speed(self, speed: float) -> None:
        if not 0 < speed <= MAX_SPEED:
            raise Refusal.BAD_SPEED(most=MAX_SPEED)
        self.speed = speed
        self.shift.clock.run_at(speed)

    def end_lull(self) -> None:
        self.shift.lull = None

    def set_stand_in(self, on: bool) -> None:
        self.shift.dispatcher = functools.partial(follow_advice, patience=_PATIENCE) if on else None


def demo(models: Models, speed: float | None = None) -> Drill:
    now = datetime.now(UTC)
    start = now - _ALREADY_UNDER_WAY
    region = town_map.region()
    centre = Centre(SqliteStore(), clock := DrillClock(start), models, region, town.demand(region))
    # The report that is waiting for a call must not sound during the lull.
    second_look = ChangeSetting("second_look_minutes", "20")
    centre.set_up(*_naming(town.NAME, local_zone_name()), second_look, town.resources())
    script = functools.partial(invented_cues, start, handover=now)
    shift = Shift(centre, clock, script(), follow_advice)
    # Posts follow the hour's demand. Without them, the opening scene is the same at any hour.
    centre.set_up(ChangeSetting("posting", "off"))
    shift.fast_forward(now - timedelta(seconds=30))
    centre.set_up(ChangeSetting("posting", "on"))
    shift.dispatcher = None
    shift.fast_forward(now)
    shift.lull = Lull(now + _LULL, _FIRST_JOB)
    label = "DRILL · made-up town"
    return Drill(label, Service(centre), shift, speed or DEMO_SPEED, script, has_hints=True)


def replay(
    recording: Recording, models: Models, region: Region | None = None, speed: float | None = None
) -> Drill:
    start, end = recording.calls[0].at, recording.calls[-1].at
    centre = Centre(SqliteStore(), clock := DrillClock(start), models, region, recording.demand)
    centre.set_up(*_naming(recording.description, recording.timezone), recording.resources)
    shift = Shift(centre, clock, iter(recording.calls), follow_advice)
    shift.fast_forward(start + min(_ALREADY_UNDER_WAY, (end - start) / 4))
    drill = Drill(
        "REPLAY · drill crews",
        Service(centre),
        shift,
        speed or REPLAY_SPEED,
        lambda: recording.calls,
    )
    drill.set_stand_in(True)
    return drill


def _naming(name: str, zone: str) -> tuple[ChangeSetting, ...]:
    return ChangeSetting("name", name), ChangeSetting("timezone", zone)
