"""What will happen in a drill. Crews know it; the advice never sees it."""

import random
from datetime import datetime
from typing import NamedTuple

from assistant.domain.cases import Call


class Job(NamedTuple):
    """How a case turns out. `luck` seeds the draws of its turnouts and drives.

    `handling_minutes` passed between the call coming in and its case being opened.
    """

    scene_minutes: float
    transported: bool
    handover_minutes: float
    luck: int
    handling_minutes: float = 0


class ScriptedCall(NamedTuple):
    at: datetime
    call: Call
    job: Job


class ScriptedMessage(NamedTuple):
    at: datetime
    content: bytes


Cue = ScriptedCall | ScriptedMessage


class Lull(NamedTuple):
    """No cue is played before `until`, and each case that a person opens turns out as `job`."""

    until: datetime
    job: Job


def invented_job(chance: random.Random) -> Job:
    return Job(
        scene_minutes=chance.lognormvariate(2.8, 0.45),
        transported=chance.random() < 0.72,
        handover_minutes=chance.lognormvariate(3.2, 0.35),
        luck=chance.getrandbits(32),
    )
