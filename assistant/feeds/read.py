"""Recognise a message by its content, and read it."""

import re
from pathlib import Path

from assistant.errors import InputError
from assistant.feeds import veds
from assistant.feeds.native import read_native
from assistant.feeds.notification import MAX_MESSAGE_BYTES, Notification
from assistant.feeds.xml import parse_xml
from assistant.text import decode

_EXCERPT_CHARACTERS = 2000
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", re.IGNORECASE)


def message_file(path: Path) -> bytes:
    """A file's content, of which no more is read than shows it to be over the limit."""
    try:
        with path.open("rb") as stream:
            return stream.read(MAX_MESSAGE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def read_message(content: bytes) -> Notification:
    if len(content) > MAX_MESSAGE_BYTES:
        raise InputError(f"The message is over the limit of {MAX_MESSAGE_BYTES:,} bytes.")
    declared = _DECLARED_ENCODING.match(content)
    text = decode(content, "The message", declared[1].decode() if declared else None).strip()
    if not text:
        raise InputError("The message is empty.")
    if text.startswith("<"):
        root = parse_xml(text)
        if root.tag != veds.ROOT:
            raise InputError(f"XML with the root {root.tag[:60]!r} is not a crash report.")
        return veds.read_veds(root)
    if text.startswith(("{", "[")):
        return read_native(text)
    raise InputError("The message is in no format that is recognised.")


def read_or_keep(content: bytes) -> Notification:
    """An unreadable message may still be a crash, so it goes to an operator with the cause."""
    try:
        return read_message(content)
    except InputError as error:
        text = content[:_EXCERPT_CHARACTERS].decode(errors="backslashreplace")
        excerpt = "".join(c if c.isprintable() or c == "\n" else " " for c in text)
        return Notification("unreadable", problem=str(error), excerpt=excerpt)
