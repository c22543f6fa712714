"""Who is acting, and what that lets them do."""

from enum import StrEnum

from msgspec import Struct


class Role(StrEnum):
    """Each role may do all that the ones before it may."""

    FEED = "feed"
    OPERATOR = "operator"
    SUPERVISOR = "supervisor"

    def covers(self, needed: "Role") -> bool:
        return _RANK[self] >= _RANK[needed]


_RANK = {role: rank for rank, role in enumerate(Role)}


class Actor(Struct, frozen=True):
    name: str
    role: Role


SYSTEM = Actor("system", Role.SUPERVISOR)
