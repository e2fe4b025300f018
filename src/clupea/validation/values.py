"""Check each table's values against its schema."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from clupea.ingest.problems import Problem, shown, warning
from clupea.ingest.schema import Schema, load_schemas
from clupea.ingest.tables import RawTables
from clupea.ingest.wording import say
from clupea.validation.suites import run_suite

_CODES = {"blank": "missing_value", "range": "out_of_range", "known": "unknown_code"}


def value_problems(table: str, frame: pd.DataFrame, raw: RawTables) -> Iterator[Problem]:
    schema = load_schemas()[table]
    checked = frame
    if "withheld" in frame:
        amount = schema.amount or ""
        checked = frame.assign(**{amount: frame[amount].mask(frame["withheld"], 0.0)})
    # A cell that could not be read is blank by now, and has its error already.
    unread = {
        (problem.file, problem.sheet, problem.line, problem.column) for problem in raw.problems
    }
    failures = list(run_suite(table, checked))
    refused = {failure.column: failure.rows for failure in failures if failure.check == "range"}
    for failure in failures:
        rows, name = frame.loc[failure.rows], failure.column
        if failure.check == "duplicate":
            yield from _duplicates(rows, schema, raw)
        elif failure.check == "unusual":
            yield from _unusual(
                rows.drop(refused.get(name, []), errors="ignore"), name, schema, raw
            )
        else:
            column, code = schema.columns[name], _CODES[failure.check]
            may_be_none = failure.check == "blank" and column.withheld
            message = say("error.none_or_unknown" if may_be_none else f"error.{code}")
            for problem in raw.errors_at(rows, name, code, message, column.allowed):
                if (problem.file, problem.sheet, problem.line, problem.column) not in unread:
                    yield problem
    yield from _cover_as_proportion(frame, schema, raw)


def _duplicates(rows: pd.DataFrame, schema: Schema, raw: RawTables) -> list[Problem]:
    rows = rows.dropna(subset=schema.identity)
    groups = rows.groupby([*schema.key, "rank"], dropna=False)
    first = groups[["part", "line"]].transform("first").add_prefix("first_")
    repeats = rows.join(first)[groups.cumcount() > 0]

    def message(row: Any) -> str:
        key = ", ".join(f"{name} {shown(row[name])}" for name in schema.key if pd.notna(row[name]))
        if row["first_part"] == row["part"]:
            return say("error.duplicate_key", key=key, line=row["first_line"])
        other = raw.parts[row["first_part"]].name
        return say("error.two_sources", key=key, other=other, line=row["first_line"])

    within = repeats["part"] == repeats["first_part"]
    allowed = say("allowed.one_row", key=", ".join(schema.key))
    return [
        *raw.errors_at(repeats[within], None, "duplicate_key", message, allowed),
        *raw.errors_at(repeats[~within], None, "two_sources", message, allowed),
    ]


def _unusual(rows: pd.DataFrame, name: str, schema: Schema, raw: RawTables) -> Iterator[Problem]:
    column = schema.columns[name]
    assert column.usual
    stocks = rows["stock"].fillna("") if "stock" in rows else pd.Series("", rows.index)
    for (_, stock), found in rows.groupby([rows["part"], stocks]):
        details = {"count": len(found), "low": column.usual[0], "high": column.usual[1]}
        where = raw.where(found.iloc[0], name)
        years = found["year"].unique() if "year" in found else ()
        yield warning("unusual_values", details, stock=stock or None, years=years, **where)


def _cover_as_proportion(frame: pd.DataFrame, schema: Schema, raw: RawTables) -> Iterator[Problem]:
    """A spreadsheet shows 46% and stores 0.46, which would pass as a very thin cover."""
    names = [name for name, column in schema.columns.items() if column.unit == "%"]
    if names and schema.group == "survey":
        for _, rows in frame.groupby("part"):
            largest = rows[names].max()
            if 0 < largest.max() <= 1:
                name = largest.idxmax()
                yield warning(
                    "cover_as_proportion", {}, **raw.where(rows.loc[rows[name].idxmax()], name)
                )
