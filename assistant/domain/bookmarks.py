"""How far each file of updates in the watched folder has been read."""

from typing import ClassVar

from assistant.domain.record import Record


class Bookmark(Record, frozen=True):
    """A file is known by what it holds, so renaming it changes nothing, and rewriting it does.

    `opening` is the digest of its first update, and `digest` that of the `length` bytes read.
    With `is_rest_shown`, what follows them stops in mid-update, and operators have been told.
    """

    is_private: ClassVar[bool] = True

    opening: str
    length: int = 0
    digest: str = ""
    is_rest_shown: bool = False

    @property
    def is_active(self) -> bool:
        return False

    @property
    def lookup(self) -> str:
        return self.opening
