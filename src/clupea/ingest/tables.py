"""The typed rows of every input table, each of which knows its file and line."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from clupea.arrays import Floats
from clupea.ingest.limits import MAX_LISTED
from clupea.ingest.problems import Problem, error, file_and_sheet, shown
from clupea.ingest.schema import Schema
from clupea.ingest.values import typed_array
from clupea.ingest.wording import say


@dataclass(frozen=True)
class Part:
    """One table's rows in one file or worksheet."""

    table: str
    file: str
    sheet: str | None = None
    headers: Mapping[str, str] = field(default_factory=dict)  # as the file spells them
    header_line: int | None = None
    across: tuple[str, Mapping[Any, str]] | None = None  # a wide table's column, and its headers
    aside: dict[str, list[int]] = field(default_factory=dict)  # lines that are no data, by reason
    counts: dict[str, int] = field(default_factory=dict)  # `read`: its rows that are not blank
    unread_columns: dict[str, str] = field(default_factory=dict)  # the reason, by header
    wanted: dict[str, str] = field(default_factory=dict)  # the table that could use one of them

    @property
    def name(self) -> str:
        return file_and_sheet(self.file, self.sheet)


@dataclass
class RawTables:
    """Each frame has its schema's columns, `part` (a position in `parts`) and `line`."""

    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    parts: list[Part] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    maturity: dict[int, Floats] = field(default_factory=dict)  # from iSCAM files, by part
    unread: set[str] = field(default_factory=set)  # tables with rows that could not be read
    other_files: dict[str, str] = field(default_factory=dict)  # the fate of each that is no table
    # By iSCAM data file: its stock, and what each of its model's files sets.
    stated_settings: dict[str, tuple[str, list[dict[str, Any]]]] = field(default_factory=dict)

    def where(self, row: Any, column: str | None = None) -> dict[str, Any]:
        """The fields of a Problem that point at a row, or at one of its cells."""
        part = self.parts[int(row["part"])]
        place = {"file": part.file, "sheet": part.sheet, "line": int(row["line"])}
        if column is None:
            return place
        value = "" if pd.isna(row[column]) else shown(row[column])
        header = part.headers.get(column, column)
        if part.across and column not in part.headers:
            label = row.get(part.across[0])
            header = part.across[1].get(None if pd.isna(label) else label, column)
        return {**place, "column": header, "value": value}

    def errors_at(
        self,
        rows: pd.DataFrame,
        column: str | None,
        code: str,
        message: str | Callable[[Any], str],
        allowed: str | None = None,
    ) -> list[Problem]:
        """An error for each row, up to the limit, and then one that counts the rest."""
        problems = [
            error(
                code,
                message(row) if callable(message) else message,
                allowed=allowed,
                **self.where(row, column),
            )
            for row in rows.head(MAX_LISTED).to_dict("records")
        ]
        if len(rows) > MAX_LISTED:
            rest = say("error.and_so_many_more", count=f"{len(rows) - MAX_LISTED:,}")
            problems.append(error(code, rest, **self.where(rows.iloc[MAX_LISTED], column)))
        return problems


def table_frame(schema: Schema, values: Mapping[str, Any], lines: Any, part: int) -> pd.DataFrame:
    """A frame with every column of the schema; those not in `values` are blank."""
    nowhere = np.zeros(len(lines), dtype=np.intp)
    columns = {
        name: values[name] if name in values else typed_array([None], column).take(nowhere)
        for name, column in schema.columns.items()
    }
    if any(column.withheld for column in schema.columns.values()):
        columns["withheld"] = nowhere.astype(bool)
    place = {"part": np.full(len(lines), part, np.int32), "line": np.asarray(lines, np.int64)}
    return pd.DataFrame({**columns, **values, **place}, copy=False)
