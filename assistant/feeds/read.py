"""Recognise a message by its content, and read it."""

import codecs
import email
import re
from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace

from assistant.domain.notification import MAX_MESSAGE_BYTES, Notification
from assistant.domain.pooling import pooled
from assistant.errors import InputError, OverLimitError
from assistant.feeds import phones, pidf, values, veds
from assistant.feeds.msd import is_msd, read_msd
from assistant.feeds.native import read_native
from assistant.feeds.sip import Invite, invite_in
from assistant.feeds.xml import parse_xml, unread
from assistant.text import decode

_EXCERPT_CHARACTERS = 2000
_MOST_PARTS = 20
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']((?!utf)[\w-]+)""", re.IGNORECASE)
_HEX_GAPS = re.compile(r"0x|[\s:,-]", re.IGNORECASE)
_HEX = re.compile(r"(?:[0-9a-f]{2}){5,}", re.IGNORECASE)
_LONGEST_HEX = 4000
_BOUNDARY = re.compile(
    rb"^--([!-~][ -~]{0,69}?)[ \t]*\r?\n(?=content-)", re.IGNORECASE | re.MULTILINE
)
_XML_READERS = {veds.ROOT: veds.read_veds, pidf.ROOT: pidf.read_pidf}


def message_file(path: Path) -> bytes:
    """A file's content, of which no more is read than shows it to be over the limit."""
    try:
        with path.open("rb") as stream:
            return stream.read(MAX_MESSAGE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def read_message(content: bytes) -> Notification:
    if len(content) > MAX_MESSAGE_BYTES:
        raise OverLimitError(f"The message is over the limit of {MAX_MESSAGE_BYTES:,} bytes.")
    invite = invite_in(content.removeprefix(codecs.BOM_UTF8))
    return _read_call(invite) if invite else _read_body(content)


def read_or_keep(content: bytes) -> Notification:
    """An unreadable message may still be a crash, so it goes to an operator with the cause."""
    try:
        return read_message(content)
    except OverLimitError:
        raise
    except InputError as error:
        return Notification(
            "unreadable", problem=str(error), excerpt=as_text(content, _EXCERPT_CHARACTERS)
        )


def as_text(content: bytes, most: int) -> str:
    if is_msd(content):
        return content[: most // 3].hex(" ")
    text = content[:most].decode(errors="backslashreplace").replace("\r\n", "\n")
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def _read_call(invite: Invite) -> Notification:
    """Whatever is wrong with the body, the headers may hold a request for help and a number."""
    try:
        return invite.around(_read_body(invite.body))
    except OverLimitError:
        raise
    except InputError as error:
        problem = str(error) if invite.body.strip() else "The call came with no data."
        excerpt = as_text(invite.body, _EXCERPT_CHARACTERS)
        call = invite.around(Notification("SIP", problem=problem, excerpt=excerpt))
        if not (call.asks_for_help or call.test or call.caller):
            raise
        return replace(call, partly_read=call.asks_for_help)


def _read_body(content: bytes) -> Notification:
    if not content.lstrip().startswith((b"<", b"{")) and (boundary := _BOUNDARY.search(content)):
        return _read_parts(content[boundary.start() :], boundary[1])
    return _read_single(content)


def _read_single(content: bytes) -> Notification:
    if sms := phones.unpacked_aml(content):
        return phones.read_aml(sms)
    if is_msd(content):
        return read_msd(content)
    declared = _DECLARED_ENCODING.match(content)
    text = decode(content, "The message", declared[1].decode() if declared else None).strip()
    if not text:
        raise InputError("The message is empty.")
    if text.startswith("<"):
        root = parse_xml(text)
        if root.tag not in _XML_READERS:
            raise InputError(f"XML with the root {root.tag[:60]!r} is not a crash report.")
        return _XML_READERS[root.tag](root)
    if text.startswith(("{", "[")):
        return read_native(text)
    if text.startswith(phones.AML_START):
        return phones.read_aml(text)
    if (packed := _from_hex(text)) and (is_msd(packed) or phones.unpacked_aml(packed)):
        return _read_single(packed)
    if phones.is_els(text):
        return phones.read_els(text)
    raise InputError("The message is in no format that is recognised.")


def _from_hex(text: str) -> bytes:
    digits = _HEX_GAPS.sub("", text) if len(text) <= _LONGEST_HEX else ""
    whole_bytes = digits[: len(digits) // 2 * 2]
    return bytes.fromhex(whole_bytes) if _HEX.fullmatch(whole_bytes) else b""


def _other_part(kind: str, body: bytes) -> list[tuple[str, str]]:
    """Such as the comments and subscriber's details of RFC 7852. SDP only sets up the sound."""
    if kind == "application/sdp":
        return []
    text = body.decode(errors="replace").strip()
    if text.startswith("<"):
        with suppress(InputError):
            return unread(parse_xml(text), ("DataProviderReference",))
    is_text = "\ufffd" not in text and "\0" not in text
    return [(kind, " ".join(text.split()) if is_text else f"{len(body)} bytes, not shown")]


def _read_parts(content: bytes, boundary: bytes) -> Notification:
    """The parts of one call, such as VEDS and its PIDF-LO. Any others become details."""
    if content.count(b"\n--") > 2 * _MOST_PARTS:
        raise OverLimitError(f"The message has more than {_MOST_PARTS} parts.")
    header = b'Content-Type: multipart/mixed; boundary="%s"\r\n\r\n' % boundary
    parts, problems, others = [], [], []
    for part in email.message_from_bytes(header + content).walk():
        if isinstance(body := part.get_payload(decode=True), bytes):
            try:
                parts.append(_read_single(body))
            except OverLimitError:
                raise
            except InputError as error:
                if re.search("veds|msd|pidf", part.get_content_type()):
                    problems.append(str(error))
                else:
                    others += _other_part(part.get_content_type(), body)
    if not parts:
        raise InputError(" ".join(problems) or "No part of the message is a crash report.")
    whole = pooled(sorted(parts, key=lambda each: each.is_bare_position))
    whole = replace(whole, details=whole.details + values.details(*others))
    if problems and whole.is_bare_position:
        # The part that told of the crash is the one that was lost, so there is nothing to score.
        return replace(whole, problem=" ".join(problems), partly_read=False)
    return whole.despite(*problems)
