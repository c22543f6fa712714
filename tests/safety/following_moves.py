"""A shift is dispatched here, so another system's feed is a stray one and must change nothing.

The rules for a centre that follows are checked by a second machine, in `followed_shift.py`.
"""

from assistant.centre.commands.following import (
    AcknowledgeQuietFeed,
    FollowUpdates,
    ReadMisfits,
    SetFollowing,
    SetTranslation,
)
from assistant.domain.following import Translation
from assistant.domain.updates import CaseUpdate
from tests.safety.moves import sends


@sends(FollowUpdates, weight=0.2)
def end_a_case_from_outside(turn):
    return FollowUpdates((CaseUpdate(at=turn.case().opened_at, id=turn.case().id, ending="done"),))


@sends(SetFollowing, weight=0.05)
def never_follow(turn):
    return SetFollowing(on=False)


@sends(SetTranslation, weight=0.05)
def translate(turn):
    return SetTranslation(Translation(types={"CP": "Chest pain"}))


@sends(AcknowledgeQuietFeed, weight=0.05)
def acknowledge_a_quiet_feed(turn):
    return AcknowledgeQuietFeed()


@sends(ReadMisfits, weight=0.05)
def read_misfits(turn):
    return ReadMisfits(turn.seen.last_event)
