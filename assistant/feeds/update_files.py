"""A file of updates that is read a part at a time, while another program may still write it."""

import codecs
import hashlib
from collections.abc import Iterable, Iterator
from datetime import tzinfo
from typing import NamedTuple

from msgspec.structs import replace

from assistant.domain.bookmarks import Bookmark
from assistant.domain.updates import AnyUpdate
from assistant.feeds.json_stream import Damaged, Found, values_in
from assistant.feeds.updates import read_updates
from assistant.text import detect_encoding

_OPENING_BYTES = 2000


class Part(NamedTuple):
    """`bookmark` is how the file stands once these updates are stored."""

    updates: list[AnyUpdate]
    bookmark: Bookmark


class UpdateFile:
    """`is_settled` says that it has not changed for a while. `is_unfinished` is set by reading."""

    def __init__(self, name: str, content: bytes, is_settled: bool) -> None:
        self._name, self._content, self._is_settled = name, content, is_settled
        self._codec, self._errors = _exact_codec(content)
        self.opening = _digest(content[:_OPENING_BYTES].partition(b"}")[0])
        self.is_unfinished = False

    def parts_after(self, bookmarks: Iterable[Bookmark], zone: tzinfo, size: int) -> Iterator[Part]:
        """All after the furthest bookmark that fits, `size` readable values at a time."""
        mark = self._resumed(bookmarks)
        read = hashlib.sha256(memoryview(self._content)[: mark.length])
        # This decoder holds back a last character that is only half written.
        decoder = codecs.getincrementaldecoder(self._codec)(self._errors)
        text, start = decoder.decode(self._content[mark.length :]), 0
        for found in self._stops(text, size):
            piece = text[start : found.end].encode(self._codec, self._errors)
            updates = read_updates(self._readable(piece), zone)
            if mark.is_rest_shown and isinstance(next(values_in(text)).value, Damaged):
                updates = updates[1:]
            if self.is_unfinished:
                # The bookmark stays before it, so that it is read whole if it is ever finished.
                mark = replace(mark, is_rest_shown=True)
            else:
                read.update(piece)
                length, start = mark.length + len(piece), found.end
                mark = Bookmark(mark.id, self.opening, length, read.hexdigest())
            yield Part(updates, mark)

    def _resumed(self, bookmarks: Iterable[Bookmark]) -> Bookmark:
        id = _digest(f"{self.opening} {self._name!a}".encode())
        for mark in sorted(bookmarks, key=lambda each: each.length, reverse=True):
            if _digest(memoryview(self._content)[: mark.length]) == mark.digest:
                return replace(mark, id=id)
        return Bookmark(id, self.opening, digest=_digest(b""))

    def _stops(self, text: str, size: int) -> Iterator[Found]:
        """The last value of each part. An unfinished one is a part of its own, once settled."""
        last, count, unfinished = None, 0, None
        for found in values_in(text):
            if not isinstance(found.value, Damaged):
                count += 1
            elif found.value.is_cut_short and not (self._is_settled and text[found.end :].strip()):
                unfinished = found
                break
            last = found
            if count == size:
                yield last
                last, count = None, 0
        if last:
            yield last
        self.is_unfinished = unfinished is not None
        if unfinished and self._is_settled:
            yield unfinished

    def _readable(self, piece: bytes) -> bytes:
        """A piece has no byte-order mark of its own."""
        if self._codec == "utf-8":
            return piece
        return piece.decode(self._codec, self._errors).encode(errors="replace")


def _exact_codec(content: bytes) -> tuple[str, str]:
    """A codec, and its way with errors, whose text encodes to the very same bytes again."""
    start = content[:400]
    if start.startswith(codecs.BOM_UTF16_BE):
        return "utf-16-be", "surrogatepass"
    if start.startswith(codecs.BOM_UTF16_LE):
        return "utf-16-le", "surrogatepass"
    if b"\0" in start.rstrip(b"\0"):
        found = detect_encoding(start, "A file of updates")
        if found in ("utf-16-le", "utf-16-be"):
            return found, "surrogatepass"
    return "utf-8", "surrogateescape"


def _digest(content: bytes | memoryview) -> str:
    return hashlib.sha256(content).hexdigest()
