"""The tables that a run publishes: sorted, and free of anything but the values."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from clupea.ingest.schema import load_schemas
from clupea.ingest.tables import RawTables
from clupea.prepare.reduction import NO_AREA, SEASON, summed
from clupea.prepare.spawn.index import PARTS
from clupea.prepare.spawn.places import COORDINATES
from clupea.prepare.spawn.series import METHOD_PARTS, whole_stock


def published_tables(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Whole-stock totals under the summary tables' names, and the finer tables beside them."""
    published = {
        "weight_at_age": tables["weight_at_age"].drop(columns="origin"),
        "recruitment_forecast": tables["recruitment_forecast"].drop(columns="origin"),
    }
    for name, keys, amounts in (
        ("catch", ["gear"], ["tonnes", "withheld"]),
        ("spawn_index", ["method"], ["tonnes", "variance", *METHOD_PARTS]),
        ("age_composition", ["gear", "age"], ["count"]),
        ("spawn_on_kelp", [], ["product_kg"]),
    ):
        rows = tables[name]
        published[name] = _totals(whole_stock(rows) if "partial" in rows else rows, keys, amounts)
        published[f"{name}_by_area"] = _totals(
            rows[rows["area"] != NO_AREA], ["area", *keys], amounts
        )
    spawns = tables["spawns"]
    published["spawns"] = spawns[[*SEASON, "location", "spawn_number", *PARTS, *COORDINATES]]
    for name, place in (
        ("spawn_sections", "section"),
        ("spawn_statistical_areas", "statistical_area"),
    ):
        published[name] = _totals(spawns, [place], ["tonnes", *PARTS, "variance"])
    return published


def _totals(rows: pd.DataFrame, keys: list[str], amounts: list[str]) -> pd.DataFrame:
    totals = summed(rows, SEASON + keys, amounts)
    if "withheld" in totals:
        totals["withheld"] = totals["withheld"] > 0
    if "variance" in totals:
        totals["variance"] = np.sqrt(totals["variance"])
    return totals.rename(columns={"variance": "standard_error_t"})


def source_lines(lines: pd.DataFrame, raw: RawTables) -> pd.DataFrame:
    """Runs of consecutive raw lines, by the stock, summary table, year and gear that they fed."""
    keys = ["stock", "table", "year", "gear", "part"]
    group = lines.groupby(keys).ngroup().to_numpy()
    order = np.lexsort([lines["line"], group])
    group, line = group[order], lines["line"].to_numpy()[order]
    starts = np.flatnonzero((np.diff(group, prepend=-1) != 0) | (np.diff(line, prepend=0) > 1))
    runs = lines.iloc[order[starts]].reset_index(drop=True)
    last_lines = np.append(line[starts[1:] - 1], line[-1:])
    named = _with_files(runs[keys].drop(columns="gear"), raw)
    return named.assign(first_line=runs["line"], last_line=last_lines, gear=runs["gear"])


def input_table(table: str, raw: RawTables) -> pd.DataFrame:
    """An input table as it was read, with the file, sheet and line of each row."""
    rows = raw.frames[table]
    whole = {
        name: "Int64" for name, column in load_schemas()[table].columns.items() if column.whole
    }
    return _with_files(rows.drop(columns="line"), raw).astype(whole).assign(line=rows["line"])


def _with_files(rows: pd.DataFrame, raw: RawTables) -> pd.DataFrame:
    part = rows["part"].to_numpy(int)
    return rows.drop(columns="part").assign(
        file=pd.array([one.file for one in raw.parts], dtype="str").take(part),
        sheet=pd.array([one.sheet for one in raw.parts], dtype="str").take(part),
    )
