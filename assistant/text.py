"""Bytes to text, for every file and message that people save by hand."""

import codecs
import logging
import re

from assistant.errors import InputError

log = logging.getLogger(__name__)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 2**20
# Western languages have an accent here and there; other scripts fill whole words with high bytes.
_WORD_OF_HIGH_BYTES = re.compile(rb"[\x80-\xff]{4,}")
# Cyrillic, Greek, Hebrew and Arabic keep to the top of their pages. Other scripts do not.
_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256"]
_FIRST_LETTER = 0xC0
_WINDOWS_PAGES = [*(f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)), "gbk"]
# Each of these pages keeps its punctuation and its everyday characters together. Korean comes
# before Chinese, whose range holds all of Korean's and half as much again.
_EVERYDAY = {
    "cp932": re.compile(rb"[\x81-\x98].", re.DOTALL),
    "cp949": re.compile(rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]"),
    "gbk": re.compile(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp950": re.compile(rb"[\xa1-\xc6].", re.DOTALL),
}
# Half-width katakana are left out, since any other page's bytes would pass for them.
_WIDE_WORD = re.compile("[^\x00-\x7f\uff61-\uff9f]{2,}")
_FEWEST_LETTERS = 4
_EVERYDAY_SHARE = 0.85
# What comes of adding to a UTF-8 file with an older Windows program.
_MIXED = "UTF-8 with some cp1252"
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def decode(content: bytes, name: str, encoding: str | None = None, has_flag: bool = False) -> str:
    """`has_flag` says that `--encoding` applies to this content, and so may be suggested."""
    encoding = encoding or detect_encoding(content, name, has_flag)
    if encoding == _MIXED:
        return _STRAY_BYTE.sub(_as_cp1252, content.decode(errors="surrogateescape"))
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except LookupError as error:
        raise InputError(f"There is no encoding called {encoding!r}.") from error
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cure = " Name its encoding with --encoding." if has_flag else ""
        raise InputError(f"{name}, line {line}: this is not {encoding} text.{cure}") from error


def detect_encoding(content: bytes, name: str, has_flag: bool = False) -> str:
    """The encoding that the bytes mark or imply. A code page is a guess, and is logged as one."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    if start[0::2].count(0) > len(start) / 4:
        return "utf-16-be"
    if content.isascii() or _is_utf8(content):
        return "utf-8"
    sample = content[:_SAMPLE_BYTES]
    guess = _MIXED if _is_mostly_utf8(sample) else _guess_code_page(sample)
    cure = " To choose, use --encoding." if has_flag else ""
    log.warning("%s is not UTF-8, so it was read as %s.%s", name, guess, cure)
    return guess


def _is_utf8(content: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), _SAMPLE_BYTES):
            decoder.decode(content[start : start + _SAMPLE_BYTES])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(sample: bytes) -> bool:
    text = sample.decode(errors="surrogateescape")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return beyond_ascii > 3 * len(_STRAY_BYTE.findall(text))


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _east_asian_page(sample: bytes) -> str | None:
    """The page in which nearly all of the text is everyday characters, some of them in words."""
    for page, everyday in _EVERYDAY.items():
        try:
            text = codecs.getincrementaldecoder(page)().decode(sample)
        except UnicodeDecodeError:
            continue
        letters = set("".join(_WIDE_WORD.findall(text)))
        usual = sum(bool(everyday.fullmatch(each.encode(page, "replace"))) for each in letters)
        if usual >= max(_FEWEST_LETTERS, _EVERYDAY_SHARE * len(letters)):
            return page
    return None


def _guess_code_page(sample: bytes) -> str:
    if page := _east_asian_page(sample):
        return page
    if not (words := _WORD_OF_HIGH_BYTES.findall(sample)):
        return "cp1252"
    from charset_normalizer import from_bytes

    if sum(min(word) >= _FIRST_LETTER for word in words) > len(words) / 2:
        # The ASCII that fills most of a table would drown the few words that tell.
        match = from_bytes(b" ".join(words), cp_isolation=_ALPHABETS).best()
    else:
        match = from_bytes(sample, cp_isolation=_WINDOWS_PAGES).best()
    return match.encoding if match else "cp1252"


def split_list(text: str) -> tuple[str, ...]:
    return tuple(item.strip() for item in re.split("[,;|]", text) if item.strip())
