"""Which row of a table is its header, and how the rows below line up with it."""

import logging
import re
from collections.abc import Sequence

from assistant.tables.table import column_key

log = logging.getLogger(__name__)

Row = Sequence[str]

_MOMENT = re.compile(r"\d+[-/.]\d+[-/.]\d+|\d:\d\d|\d[- ]?[a-z]{3}[- ]?\d\d", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?[\d.,]*\d")
_TITLE_OF_MOMENT = re.compile("date|time|dttm|stamp|received|_at$")
_TITLE_OF_ID = re.compile("id$|^n[or]?$|_n[or]$|num|key|code|ref|call|incident")


def keys(header: Row, wanted: set[str]) -> list[str]:
    """A title takes the key of the wanted column that it spells, wherever its spaces fall."""
    unspaced = {key.replace("_", ""): key for key in sorted(wanted)}
    return [
        key if key in wanted else unspaced.get(key.replace("_", ""), key)
        for key in map(column_key, header)
    ]


def matches(row: Row, wanted: set[str]) -> int:
    return len(wanted.intersection(keys(row, wanted)))


def header_position(rows: Sequence[Row], wanted: set[str]) -> int:
    """The first row with most of the wanted names, or else the first as full as any other.

    Data can be fuller than its header, or hold a wanted name. Then the titles above it win.
    """
    best = max(range(len(rows)), key=lambda at: (matches(rows[at], wanted), _filled(rows[at])))
    row = rows[best]
    if matches(row, wanted) > 1:
        return best
    if _values(row):
        titles = [at for at in range(best) if not _values(rows[at])]
        above = max(titles, key=lambda at: _filled(rows[at]), default=best)
        return above if _filled(rows[above]) > _filled(row) / 2 else best
    # R and pandas leave the first column untitled.
    if best and not matches(row, wanted) and _filled(rows[best - 1][1:]) == len(row) - 1 > 0:
        return best - 1
    return best


def warn_of_doubts(name: str, rows: Sequence[Row], at: int, wanted: set[str]) -> None:
    skipped = [row for row in rows[:at] if _filled(row) and not row[0].startswith("sep=")]
    if skipped:
        log.warning(
            "%s: row %d is taken for the header. Rows above it, skipped: %d, starting with %r.",
            *(name, at + 1, len(skipped), _start(skipped[0])),
        )
    if matches(rows[at], wanted) < 2 and _values(rows[at]) >= max(_filled(rows[at]) / 4, 1):
        log.warning(
            "%s: row %d is taken for the header, but it looks like data: %r. "
            "If it is, add a row of column titles above it.",
            *(name, at + 1, _start(rows[at])),
        )


def has_row_names(header: Row, below: Sequence[Row]) -> bool:
    """Whether each row starts with a name that has no place in the header, as R writes them."""
    rows = [row for row in below if _filled(row)]
    if len(rows) < 2 or any(len(row) != len(header) + 1 for row in rows):
        return False
    if len({row[0] for row in rows}) < len(rows) or not header[0].strip():
        return False
    timed = [at for at, title in enumerate(header) if _TITLE_OF_MOMENT.search(column_key(title))]
    in_place, shifted = (
        sum(bool(_MOMENT.search(row[at + shift])) for row in rows for at in timed)
        for shift in (0, 1)
    )
    if in_place != shifted:
        return shifted > in_place
    return (
        all(row[0].isdecimal() for row in rows)
        and any(row[-1].strip() for row in rows)
        and not _TITLE_OF_ID.search(column_key(header[0]))
    )


def with_pairs_quoted(content: bytes, delimiter: str, start_bytes: int) -> bytes:
    """R writes `c(x, y)` with no quotes, and others `(x, y)`, so that one cell falls in two."""
    mark = re.escape(delimiter)
    pairs = (
        rf"c\([^()\r\n]*{mark}[^()\r\n]*\)",
        rf"[(\[][-\d. ]+{mark}[-\d. ]+[)\]]",
        # Saved again by a program that quotes every cell.
        rf'"c\([-\d. ]+"{mark}"[-\d. ]+\)"',
    )
    pair, quoted = rf"({'|'.join(pairs)}) *(?![^{mark}\r\n])", '"[^"]*(?:""[^"]*)*"'
    # Quoted cells are matched only to be stepped over.
    cell = re.compile(rf"(?<![^{mark}\r\n]) *(?:{pair}|{quoted})".encode())
    if not any(found[1] for found in cell.finditer(content, 0, start_bytes)):
        return content
    return cell.sub(
        lambda found: b'"%b"' % found[1].replace(b'"', b"") if found[1] else found[0], content
    )


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _values(row: Row) -> int:
    """How many cells are numbers, dates or times, as titles seldom are."""
    return sum(bool(_NUMBER.fullmatch(cell.strip()) or _MOMENT.match(cell.strip())) for cell in row)


def _start(row: Row) -> str:
    return ", ".join(cell for cell in row if cell.strip())[:60]
