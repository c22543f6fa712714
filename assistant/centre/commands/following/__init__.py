"""Mirroring another dispatch system, which is then in charge."""

from assistant.centre.commands.following.feed import FollowUpdates
from assistant.centre.commands.following.switches import (
    AcknowledgeQuietFeed,
    ReadMisfits,
    SetFollowing,
    SetTranslation,
)

__all__ = ["AcknowledgeQuietFeed", "FollowUpdates", "ReadMisfits", "SetFollowing", "SetTranslation"]
