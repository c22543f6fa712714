"""A dispatch export, read through its column mapping."""

import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from assistant.domain.cases import Priority
from assistant.errors import InputError
from assistant.history import positions
from assistant.history.columns import TEXTS, TIMES, scene_minutes
from assistant.history.mapping import AFTER_THE_EVENT, FIELDS, ColumnMapping, known_mappings
from assistant.history.outcomes import (
    Outcome,
    propose_outcomes,
    told_by_times,
    translated,
    with_blanks_as_no,
)
from assistant.tables.options import ReadOptions
from assistant.tables.reader import read_tables
from assistant.tables.table import Table, are_flags, column_key

log = logging.getLogger(__name__)

_SEXES = {"m": "male", "male": "male", "man": "male", "f": "female", "female": "female"}
_SEXES |= {"w": "female", "woman": "female"}


def exports_in(
    path: Path, given: ColumnMapping | None, options: ReadOptions | None, usual_zone: str | None
) -> "list[Export]":
    mappings = [given] if given else known_mappings()
    wanted = [title for mapping in mappings for title in mapping.all_spellings()]
    tables = list(read_tables(path, wanted, options))
    exports = [
        Export(table, mapping, usual_zone)
        for table in tables
        if (mapping := next((each for each in mappings if each.fits(table)), None))
    ]
    if given and tables:
        for table in [export.table for export in exports] or tables:
            for field in given.columns:
                table.require(*given.spellings(field))
    if not exports:
        raise InputError(
            f"{path.name} is {'not a call export that is recognised' if tables else 'empty'}. "
            "For a layout of your own, draft a column mapping with `dispatch-train mapping`, "
            "and pass it as --mapping."
        )
    return exports


class Export:
    """One table seen through its mapping."""

    def __init__(self, table: Table, mapping: ColumnMapping, usual_zone: str | None) -> None:
        self.mapping = mapping
        given = table.options.timezone or mapping.timezone or usual_zone
        self.timezone = given or "UTC"
        if not given:
            log.warning("%s: no time zone is given, so UTC is used. Set --timezone.", table.name)
        options = replace(table.options, timezone=self.timezone)
        self.table = replace(table, options=options, lenient=True)
        self._column = {field: mapping.column(table, field) for field in FIELDS}

    def rows(self) -> pd.DataFrame:
        rows = pd.DataFrame({field: self._text(field) for field in TEXTS})
        times = self.table.timeline(
            *(self._column[field] for field in TIMES),
            date=self._column["date"],
            usual_order=self.mapping.date_order,
            ignore_zones=self.mapping.ignore_zones,
        )
        rows = rows.assign(**dict(zip(TIMES, times, strict=True)), **self._positions())
        rows["call"] = rows["call"].fillna(pd.Series(rows.index, rows.index).map("row {}".format))
        rows["id"] = (rows["call"] + "-" + rows["unit"]).fillna(rows["call"])
        rows["source"] = self.mapping.description
        rows["ambulance"] = self._is_ambulance()
        rows["priority"] = self._one_of("priority", {level: level.value for level in Priority})
        rows["sex"] = self._one_of("sex", _SEXES)
        rows["age"] = self._age()
        rows["police"], rows["fire"] = (
            self._service_involved("police"),
            self._service_involved("fire"),
        )
        rows["has_caller"] = self._column["caller"] is not None
        rows = rows.assign(**self._outcomes(rows))
        # A unit cannot be free before it was sent, so such a run has no known end.
        sent = rows["dispatched"].fillna(rows["en_route"]).fillna(rows["on_scene"])
        return rows.assign(available=rows["available"].mask(rows["available"] < sent))

    def warnings(self) -> tuple[str, ...]:
        return tuple(
            f"The column {column!r}, used for {field}, sounds as if it is set after the event. "
            "If it is, the model will do worse in use than its report says."
            for field in ("type", "priority", "code", "area", "zone")
            if (column := self._column[field]) and AFTER_THE_EVENT.search(column_key(column))
        )

    def _text(self, field: str) -> "pd.Series[str]":
        cells = self.table.text(self._column[field])
        if field in ("call", "code", "priority", "sex", "area", "zone", "type"):
            # Spreadsheets turn codes into numbers: 0123 into 123, 3 into 3.0, 94133 into 94,133.
            is_grouped = cells.str.fullmatch(r"[1-9]\d{0,2}([,. ]\d{3})+", na=False)
            cells = cells.mask(is_grouped, cells[is_grouped].str.replace(r"\D", "", regex=True))
            zeros = "" if field == "call" else "0*"
            cells = cells.str.replace(rf"^{zeros}(\d+)(?:[.,]0+)?$", r"\1", regex=True)
        if translations := self.mapping.values.get(field):
            folded = {cell.casefold(): value for cell, value in translations.items()}
            cells = cells.str.casefold().map(folded).astype("str").fillna(cells)
        return cells

    def _numbers(self, field: str) -> "pd.Series[float]":
        return self.table.numbers(self._column[field])

    def _flags(self, field: str) -> "pd.Series[float]":
        if field in self.mapping.values:
            return self._one_of(field, {"yes": "1", "no": "0"}).astype(float)
        return self.table.flags(self._column[field])

    def _one_of(self, field: str, meanings: dict[Any, str]) -> "pd.Series[str]":
        cells = self._text(field)
        values = cells.str.casefold().map(meanings).astype("str")
        self._warn_of_unknown(field, cells[values.isna()])
        return values

    def _warn_of_unknown(self, field: str, cells: "pd.Series[str]") -> None:
        if len(odd := cells.dropna()):
            log.warning(
                "%s: %d %s cells, such as %r, count as unknown. Translate them in [values.%s].",
                *(self.table.name, len(odd), field, odd.iloc[0], field),
            )

    def _is_ambulance(self) -> "pd.Series[bool] | bool":
        if not (self.mapping.ambulances and self._column["unit_kind"]):
            return True
        kinds = [kind.casefold() for kind in self.mapping.ambulances]
        return self._text("unit_kind").str.casefold().isin(kinds)

    def _age(self) -> "pd.Series[float]":
        parts = [
            self._numbers("age_years"),
            self._numbers("age_months") / 12,
            self._numbers("age_days") / 365.25,
        ]
        return pd.concat(parts, axis="columns").sum(axis="columns", min_count=1)

    def _service_involved(self, name: str) -> "pd.Series[float]":
        if self._column[name] or not self._column["services"]:
            return self._flags(name)
        listed = self.table.text(self._column["services"]).str.casefold()
        codes = self.mapping.values.get("services", {})
        names = {name, *(code.casefold() for code, meaning in codes.items() if meaning == name)}
        distinct = pd.Series(listed.dropna().unique(), dtype="str")
        called = distinct.str.split(r"\s*[,;/|+]\s*").map(lambda each: bool(names & set(each)))
        return listed.map(dict(zip(distinct, called, strict=True))).astype(float)

    def _positions(self) -> "dict[str, pd.Series[float]]":
        table, column, projection = self.table, self._column, self.mapping.projection
        if column["position"] and not column["latitude"]:
            scene = positions.from_cells(table, column["position"], projection)
        else:
            scene = positions.from_columns(
                table, column["latitude"], column["longitude"], projection
            )
        origin = positions.from_columns(
            table, column["origin_latitude"], column["origin_longitude"], projection
        )
        return {str(name): each for name, each in scene.join(origin.add_prefix("origin_")).items()}

    def _hospitalized(self) -> "pd.Series[float]":
        """Unknown is neither yes nor no. Words that have no table are read as English."""
        cells = self.table.text(self._column["hospitalized"])
        words = self.mapping.values.get("hospitalized")
        if words is None:
            words = dict(propose_outcomes(cells))
            if set(words.values()) <= {Outcome.UNKNOWN} or are_flags(cells):
                return with_blanks_as_no(self._flags("hospitalized"), cells)
            log.warning(
                "%s: the outcome is in words, so it was judged by their wording. "
                "`dispatch-train mapping` lists them under [values.hospitalized], to be checked.",
                self.table.name,
            )
        folded = {cell.casefold(): meaning for cell, meaning in words.items()}
        said = cells.map({cell: translated(cell, folded) for cell in cells.dropna().unique()})
        self._warn_of_unknown("hospitalized", cells[said.isna()])
        return said.map({Outcome.YES: 1, Outcome.NO: 0}).astype(float)

    def _outcomes(self, rows: pd.DataFrame) -> dict[str, Any]:
        hospitalized: Any = np.nan
        if self._column["hospitalized"]:
            hospitalized = self._hospitalized()
        elif (told := told_by_times(rows)) is not None:
            hospitalized = told
        scene = (
            self._numbers("scene_minutes") if self._column["scene_minutes"] else scene_minutes(rows)
        )
        return {"hospitalized": hospitalized, "scene_minutes": scene}
