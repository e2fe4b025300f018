"""Rows that total or average others. They are set aside, and a total is held against its parts."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from clupea.arrays import Bools
from clupea.ingest.cells import Cells
from clupea.ingest.marks import cell_text, is_average, is_total, says_total
from clupea.ingest.schema import Schema

_SUMMED = ("tonnes", "count", "product_kg")
_ROUNDING = 0.005


@dataclass(frozen=True)
class Named:
    """The rows whose cells say that they are no observation."""

    by_column: dict[str, Bools]
    averages: Bools

    @property
    def rows(self) -> Bools:
        rows: Bools = np.logical_or.reduce([self.averages, *self.by_column.values()])
        return rows


def named_totals(schema: Schema, columns: dict[str, Cells]) -> Named:
    """Blanks the cells that say so, which would not read as a year, gear or age."""
    by_column = {}
    averages = np.zeros(len(next(iter(columns.values())).codes), dtype=bool)
    for name, cells in columns.items():
        if schema.columns[name].type in ("number", "text") or name == "recruitment":
            continue
        texts = {cell for cell in cells.distinct if isinstance(cell, str) and not cell.isdigit()}
        means = {text for text in texts if is_average(cell_text(text))}
        totals = {text for text in texts if is_total(cell_text(text))}
        if name == "stock" and texts == totals:
            totals = set(filter(says_total, totals))  # a lone stock may be called ALL
        if totals or means:
            by_column[name] = np.array([cell in totals for cell in cells.distinct])[cells.codes]
            averages |= np.array([cell in means for cell in cells.distinct])[cells.codes]
            blanked = ["" if cell in totals | means else cell for cell in cells.distinct]
            columns[name] = Cells(blanked, cells.codes)
    return Named(by_column, averages)


def settle_totals(
    schema: Schema, frame: pd.DataFrame, named: Named, across: str | None
) -> tuple[Bools, pd.DataFrame]:
    """Which rows to set aside; and those of them that their `parts` do not add up to."""
    amount, aside = schema.amount, named.rows
    keys = [name for name, one in schema.columns.items() if one.type not in ("number", "text")]
    by_area = _area_alone(named.by_column, len(frame))
    if "area" in frame:
        # Beside other areas, one with the name of its stock is the whole of it.
        own_name = (frame["area"] == frame["stock"]).to_numpy()
        if (by_area | own_name).any():
            others = frame["area"].notna() & ~own_name
            unit = [frame[key] for key in keys if key in ("stock", "year", "gear")]
            divided = others.groupby(unit, dropna=False).transform("any").to_numpy()
            divided = divided | frame[["stock", "year"]].isna().any(axis=1).to_numpy()
            aside = (aside | own_name) & ~((by_area | own_name) & ~divided)
            frame = frame.assign(area=frame["area"].mask(own_name & divided))
    if amount not in _SUMMED:
        return aside, frame[:0].assign(parts=0.0)
    unnamed = frame[[key for key in keys if key != across]].isna().all(axis=1).to_numpy()
    totals = (aside | unnamed) & ~named.averages & frame[amount].notna().to_numpy()
    if not totals.any():
        return aside, frame[:0].assign(parts=0.0)
    lines = frame["line"].to_numpy()
    whole_lines = np.setdiff1d(lines[aside | unnamed], lines[~(aside | unnamed)])
    frame = frame.assign(block=np.searchsorted(whole_lines, lines))
    parts, rows = frame[~(aside | unnamed)], frame[totals]
    sums = [_sums(rows, parts, keys, also, amount) for also in ([], ["block"])]
    # A subtotal may leave its stock and year to the rows above it.
    above = frame[[key for key in ("stock", "year") if key != across]].ffill()
    sums.append(_sums(rows.fillna(above), parts, keys, [], amount))
    agree = np.logical_or.reduce([np.isclose(one, rows[amount], _ROUNDING, 1) for one in sums])
    aside[np.flatnonzero(totals)[agree]] = True
    return aside, rows.assign(parts=sums[0])[~agree & aside[totals]]


def beyond_plus_group(frame: pd.DataFrame, ages: Cells) -> pd.DataFrame:
    """Rows such as age 11 beside a 10+, which is their total."""
    plus = frame["age"].where(ages.where(lambda text: text.endswith("+")))
    sample = [frame[key] for key in ("stock", "year", "gear", "area")]
    return frame[frame["age"] > plus.groupby(sample, dropna=False).transform("min")]


def _area_alone(by_column: Mapping[str, Bools], size: int) -> Bools:
    alone = by_column.get("area", np.zeros(size, dtype=bool))
    for name, rows in by_column.items():
        alone = alone if name == "area" else alone & ~rows
    return alone


def _sums(
    totals: pd.DataFrame, parts: pd.DataFrame, keys: list[str], also: list[str], amount: str
) -> pd.Series:
    """For each total, the sum of the parts that share all that it states."""
    sums = pd.Series(0.0, totals.index)
    stated = totals[keys].notna()
    for pattern, rows in totals.groupby([stated[key] for key in keys]):
        shared = [key for key, given in zip(keys, pattern, strict=True) if given] + also
        if shared:
            found = rows[shared].merge(parts.groupby(shared)[amount].sum().reset_index(), "left")
            sums[rows.index] = found[amount].fillna(0).to_numpy()
        else:
            sums[rows.index] = parts[amount].sum()
    return sums
