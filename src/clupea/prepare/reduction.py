"""What every step from input tables to summary tables shares."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from clupea.arrays import Ints
from clupea.ingest.problems import Caveat, Problem, warning
from clupea.ingest.tables import RawTables
from clupea.ingest.values import tidy_label
from clupea.ingest.wording import say
from clupea.prepare.ledger import row_keys
from clupea.prepare.settings import FIRST_YEAR, MINOR_STOCK_FIRST_YEARS, DataSettings
from clupea.stock.names import STOCK_NAMES

SEASON = ["stock", "year"]
SPAWN = ["year", "location", "spawn_number"]
NO_AREA = ""
# For each summary table, what one source must give whole.
UNITS = {
    "catch": [*SEASON, "gear"],
    "spawn_index": SEASON,
    "age_composition": [*SEASON, "gear"],
    "weight_at_age": SEASON,
    "spawn_on_kelp": SEASON,
    "recruitment_forecast": SEASON,
}


@dataclass(frozen=True)
class Source:
    """What one input table gives toward one summary table."""

    table: str
    rows: pd.DataFrame
    lines: pd.DataFrame  # the raw rows behind them: the unit's columns, part, line and rank
    detail: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # finer tables, by name


@dataclass(frozen=True)
class Selection:
    """The stocks and years that were asked for."""

    stocks: list[str] | None = None
    first_year: int | None = None
    first_years: Mapping[str, int] = field(default_factory=dict)
    last_year: int | None = None

    def start(self, stock: str) -> int:
        """DFO's assessments start where its records are whole. Any other stock keeps all years."""
        usual = MINOR_STOCK_FIRST_YEARS.get(stock, FIRST_YEAR) if stock in STOCK_NAMES else 0
        return self.first_years.get(stock, self.first_year or usual)

    def states_start(self, stock: str) -> bool:
        return bool(self.first_year) or stock in self.first_years

    def wanted(self, rows: pd.DataFrame) -> pd.Series:
        return rows["stock"].notna() if self.stocks is None else rows["stock"].isin(self.stocks)

    def holds(self, rows: pd.DataFrame, any_later: bool = False) -> pd.Series:
        codes, stocks = pd.factorize(rows["stock"], use_na_sentinel=False)
        starts = np.array([self.start(stock) for stock in stocks])[codes]
        held = self.wanted(rows) & (rows["year"] >= starts)
        if self.last_year is None or any_later:
            return held
        return held & (rows["year"] <= self.last_year)


@dataclass
class Reduction:
    """The usable input, and the record of what is found, filled and dropped on the way."""

    raw: RawTables
    frames: dict[str, pd.DataFrame]
    settings: DataSettings
    selection: Selection
    problems: list[Problem] = field(default_factory=list)
    counts: Counter[tuple[str, str, str, str]] = field(default_factory=Counter)
    dropped: list[tuple[str, Ints]] = field(default_factory=list)  # each reason, with its rows

    def count(self, rows: pd.DataFrame, table: str, action: str, reason: str) -> None:
        """Count rows as `filled` or `dropped`, by stock."""
        if action == "dropped" and "line" in rows and rows["line"].notna().all():
            self.dropped.append((reason, row_keys(rows)))
        stocks = rows["stock"].fillna("") if "stock" in rows else pd.Series([""] * len(rows))
        for stock, number in stocks.value_counts().items():
            if not stock or self.selection.stocks is None or stock in self.selection.stocks:
                self.counts[stock, table, action, reason] += int(number)

    def keep(self, rows: pd.DataFrame, kept: Any, table: str, reason: str) -> pd.DataFrame:
        """`rows[kept]`, with the rest counted as dropped."""
        if kept.all():
            return rows
        self.count(
            rows.loc[~kept, rows.columns.intersection(["stock", "part", "line"])],
            table,
            "dropped",
            reason,
        )
        return rows[kept]

    def warn(
        self,
        code: str,
        rows: pd.DataFrame,
        column: str | None = None,
        caveat: Caveat = "",
        **details: Any,
    ) -> None:
        """A warning for each stock among the selected `rows`, that points at its latest year."""
        groups: list[tuple[str | None, pd.DataFrame]]
        if "year" not in rows or rows["stock"].isna().any():
            groups = [(None, rows)] if len(rows) else []
        else:
            groups = list(self.by_stock(rows))
        for stock, own in groups:
            years = own["year"].to_numpy() if "year" in own else np.array([])
            where = self.raw.where(own.iloc[years.argmax() if years.size else 0], column)
            where |= {"stock": stock, "years": np.unique(years), "caveat": caveat}
            self.problems.append(warning(code, {"count": len(own), **details}, **where))

    def by_stock(self, rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
        """The rows within the selection, to warn about."""
        yield from rows[self.selection.holds(rows)].groupby("stock")

    def within_stocks(self, table: str) -> pd.DataFrame:
        """A table of records, with an area for each row, less those outside every stock."""
        rows = self.frames[table]
        self.warn(
            "outside_stocks",
            rows[rows["stock"].isna()],
            "stock",
            "note" if "tonnes" in rows else "",
        )
        return self.with_areas(
            self.keep(rows, rows["stock"].notna(), table, say("reason.no_stock"))
        )

    def with_areas(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Fill `area` from the section where the row does not state it."""
        area = rows["area"] if "area" in rows else pd.Series(None, rows.index, dtype="str")
        for stock, areas in self.settings.section_areas.items():
            if "section" in rows:
                names = {one: tidy_label(name) for name, listed in areas.items() for one in listed}
                sections = rows.loc[(rows["stock"] == stock) & area.isna(), "section"]
                area = area.fillna(sections.map(names).astype("str"))
        return rows.assign(area=area.fillna(NO_AREA))


def source(
    table: str, rows: pd.DataFrame, raw_rows: pd.DataFrame, **detail: pd.DataFrame
) -> Source:
    return Source(table, rows, raw_rows[[*UNITS[table], "part", "line", "rank"]], detail)


def summed(rows: pd.DataFrame, keys: list[str], amounts: list[str]) -> pd.DataFrame:
    """Sums that do not depend on the order of the rows. A sum of blanks is blank."""
    ordered = rows[keys + amounts].sort_values(amounts)
    return ordered.groupby(keys, dropna=False)[amounts].sum(min_count=1).reset_index()


def among(rows: pd.DataFrame, others: pd.DataFrame, keys: list[str]) -> Any:
    """Whether each row's keys occur in `others`."""
    marked = others[keys].drop_duplicates().assign(found=True)
    return rows[keys].merge(marked, "left", keys)["found"].notna().to_numpy()
