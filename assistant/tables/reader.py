"""Turn delimited text, a workbook or a Parquet file into a table of text cells."""

import csv
import io
import itertools
import logging
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from assistant.errors import InputError
from assistant.tables.header import (
    has_row_names,
    header_position,
    keys,
    matches,
    warn_of_doubts,
    with_pairs_quoted,
)
from assistant.tables.nothing import emptied, without_na
from assistant.tables.options import ReadOptions
from assistant.tables.table import Table, column_key
from assistant.tables.unpack import File, PassedOver, unpack
from assistant.text import decode, detect_encoding

log = logging.getLogger(__name__)

_DELIMITERS = ",;\t|"
_HEADER_SEARCH_ROWS = 50
_START_BYTES = 2**18
_CONTROL_BYTE = re.compile(rb"[\x01-\x08]")
_CHUNK_ROWS = 100_000
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_tables(
    path: Path,
    columns: Collection[str] = (),
    options: ReadOptions | None = None,
    passed_over: PassedOver | None = None,
) -> Iterator[Table]:
    """Every table at the path. Naming `columns` helps to find the header and saves memory."""
    options = options or ReadOptions()
    wanted = {column_key(column) for column in columns}
    for file in unpack(path, passed_over):
        if file.content.startswith(b"PAR1"):
            yield _from_parquet(file, wanted, options)
        elif file.content.startswith(_WORKBOOK_SIGNATURES):
            yield from _from_workbook(file, wanted, options)
        elif file.content.strip():
            yield _from_text(file, wanted, options)
        elif passed_over:
            passed_over(file.name)


def read_table(
    path: Path, columns: Collection[str] = (), options: ReadOptions | None = None
) -> Table:
    """The table at the path: of several, the one with most of the `columns`."""
    tables = read_tables(path, columns, options)
    best = max(tables, key=lambda table: (table.cells.shape[1], len(table)), default=None)
    if best is None:
        raise InputError(f"{path.name} is empty.")
    return best


def read_column(path: Path, column: str, options: ReadOptions | None = None) -> list[str]:
    """A column's text for every row, empty or not, so that results can be set beside the table."""
    table = read_table(path, (column,), replace(options or ReadOptions(), keep_every_row=True))
    return table.text(table.require(column)).fillna("").tolist()


def _from_parquet(file: File, wanted: set[str], options: ReadOptions) -> Table:
    import pyarrow.parquet

    try:
        parquet = pyarrow.parquet.ParquetFile(io.BytesIO(file.content))
        header = parquet.schema_arrow.names
        kept = [header[position] for position in _wanted_positions(header, wanted)]
        frame = parquet.read(kept).to_pandas(ignore_metadata=True, integer_object_nulls=True)
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{file.name} is a damaged Parquet file: {error}") from error
    frame.columns = pd.Index([header.index(name) for name in kept])
    frame.index += 1
    return _table(file.name, header, [frame.astype("str")], wanted, options)


def _from_workbook(file: File, wanted: set[str], options: ReadOptions) -> Iterator[Table]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        sheets = [workbook.get_sheet_by_name(name) for name in workbook.sheet_names]
    except CalamineError as error:
        raise InputError(f"{file.name} is not a workbook that can be read: {error}") from error
    for sheet in sheets:
        rows = [list(map(_cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
        if rows:
            at = header_position(rows[:_HEADER_SEARCH_ROWS], wanted)
            frame = pd.DataFrame(rows[at + 1 :], columns=range(len(rows[at])), dtype="str")
            frame.index += at + 2
            name = f"{file.name}, sheet {sheet.name}" if len(sheets) > 1 else file.name
            warn_of_doubts(name, rows, at, wanted)
            yield _table(name, rows[at], [frame], wanted, options)


def _cell_text(cell: object) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def _from_text(file: File, wanted: set[str], options: ReadOptions) -> Table:
    encoding = options.encoding or detect_encoding(file.content, file.name, has_flag=True)
    content = file.content
    if encoding != "utf-8":
        content = decode(content, file.name, encoding, has_flag=True).encode()
    if b"\0" in content and _CONTROL_BYTE.search(content[:_START_BYTES]):
        raise InputError(f"{file.name} is not a table. Save it as CSV, Excel or Parquet.")
    # Fixed-width exports pad with NUL, and DOS ends a file with Ctrl+Z.
    content = content.replace(b"\0", b"").rstrip(b"\x1a\r\n")
    try:
        delimiter = _likeliest_delimiter(content, wanted)
        content = with_pairs_quoted(content, delimiter, _START_BYTES)
        rows = _first_rows(content, delimiter)
        at = header_position(rows, wanted)
        warn_of_doubts(file.name, rows, at, wanted)
        header = rows[at]
        if has_row_names(header, rows[at + 1 :]):
            log.warning(
                "%s: each row has one more cell than the header. "
                "The first is taken for the row's name, as R writes it, and is left out.",
                file.name,
            )
            header = ["", *header]
        chunks = _chunks(file.name, content, delimiter, at, len(header))
        return _table(file.name, header, chunks, wanted, options, delimiter)
    except (csv.Error, pd.errors.ParserError, UnicodeDecodeError) as error:
        raise InputError(f"{file.name}: {_parser_complaint(error)}") from error


def _first_rows(content: bytes, delimiter: str) -> list[list[str]]:
    lines = io.StringIO(content[:_START_BYTES].decode(errors="replace"), newline=None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    return list(itertools.islice(reader, _HEADER_SEARCH_ROWS)) or [[]]


def _likeliest_delimiter(content: bytes, wanted: set[str]) -> str:
    """The one under which the first rows look most like a table."""

    def likeness(delimiter: str) -> tuple[int, int, int]:
        rows = _first_rows(content, delimiter)
        at = header_position(rows, wanted)
        width = len(rows[at])
        widths = (width, width + 1) if has_row_names(rows[at], rows[at + 1 :]) else (width,)
        as_wide = sum(len(row) in widths for row in rows) if width > 1 else 0
        return matches(rows[at], wanted), as_wide, width

    return max(_DELIMITERS, key=likeness)


def _chunks(
    name: str, content: bytes, delimiter: str, header_at: int, width: int
) -> Iterator[pd.DataFrame]:
    # One spare column takes a trailing delimiter, and catches rows whose cells have shifted.
    with pd.read_csv(
        io.BytesIO(content),
        sep=delimiter,
        names=range(width + 1),
        skiprows=header_at + 1,
        dtype="str",
        keep_default_na=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        chunksize=_CHUNK_ROWS,
    ) as reader:
        for chunk in reader:
            if not isinstance(chunk.index, pd.RangeIndex):
                raise InputError(f"{name}, row {header_at + 2}: more cells than the header has.")
            chunk.index += header_at + 2
            overflow = chunk.index[chunk[width].fillna("").str.strip() != ""]
            if len(overflow):
                raise InputError(f"{name}, row {overflow[0]}: more cells than the header has.")
            yield chunk


def _parser_complaint(error: Exception) -> str:
    if found := re.search(r"fields in line (\d+)", str(error)):
        return f"row {found[1]} has more cells than the header."
    if found := re.search(r"inside string starting at row (\d+)", str(error)):
        return f"a quotation mark opened in row {int(found[1]) + 1} is never closed."
    return f"not a table that can be read ({error})."


def _wanted_positions(header: Sequence[str], wanted: set[str]) -> list[int]:
    names = keys(header, wanted)
    return [
        position
        for position, key in enumerate(names)
        if key and names.index(key) == position and (key in wanted or not wanted)
    ]


def _table(
    name: str,
    header: Sequence[str],
    chunks: Iterable[pd.DataFrame],
    wanted: set[str],
    options: ReadOptions,
    delimiter: str | None = None,
) -> Table:
    kept = _wanted_positions(header, wanted)
    parts = [chunk[kept].apply(_tidy) for chunk in chunks] if kept else []
    cells = without_na(pd.concat(parts)) if parts else pd.DataFrame(columns=kept, dtype="str")
    if not options.keep_every_row:
        # Files joined end to end repeat their header.
        is_header = (cells == [header[position].strip() for position in kept]).all(axis="columns")
        if is_header.any():
            log.warning("%s: rows that repeat the header, skipped: %d.", name, is_header.sum())
        cells = cells[~is_header & cells.notna().any(axis="columns")]
    names = keys(header, wanted)
    cells.columns = pd.Index([names[position] for position in kept])
    spelled = {key: title.strip() for key, title in zip(names, header, strict=True) if key}
    return Table(name, cells, spelled, options, delimiter)


def _tidy(column: "pd.Series[str]") -> "pd.Series[str]":
    if not column.str.isascii().all():
        column = column.str.normalize("NFC").str.replace("\xa0", " ")
    column = column.str.strip()
    # Spreadsheets keep leading zeros by writing ="007".
    if column.str.startswith('="').any():
        column = column.str.replace(r'^="(.*)"$', r"\1", regex=True)
    return emptied(column)
