"""From a folder of raw files to one StockData per stock."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from clupea.ingest.options import ReadOptions
from clupea.ingest.problems import SEVERITIES, Problem, warning
from clupea.ingest.reader import read_files
from clupea.ingest.schema import load_schemas
from clupea.ingest.tables import RawTables
from clupea.ingest.wording import say
from clupea.prepare.assemble import DATED_TABLES, assemble, stated_settings
from clupea.prepare.caveats import with_caveat
from clupea.prepare.false_zeros import columns_of_other_tables
from clupea.prepare.jumps import Finding
from clupea.prepare.ledger import Account, accounts, row_keys
from clupea.prepare.misspelt_stocks import stray_stocks, unknown_stocks
from clupea.prepare.plausibility import findings, missing_catch
from clupea.prepare.reduction import Reduction, Selection
from clupea.prepare.settings import DataSettings
from clupea.prepare.sources import summary_tables
from clupea.prepare.stray_years import check_years
from clupea.prepare.tidy_tables import published_tables, source_lines
from clupea.stock.data import StockData
from clupea.stock.names import STOCK_NAMES, stock_code
from clupea.validation.tables import Validated, validate_tables


@dataclass(frozen=True)
class Prepared:
    """With any error there are no stocks and no tables."""

    problems: list[Problem]  # errors first
    raw: RawTables
    counts: pd.DataFrame  # stock, table, action (filled or dropped), reason, count
    accounts: list[Account]
    stocks: dict[str, StockData] = field(default_factory=dict)
    recruitment_forecast: dict[str, dict[int, str]] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    sources: pd.DataFrame | None = None
    stocks_in_files: list[str] = field(default_factory=list)  # asked for or not
    # By stock, {"file": name, "values": part of a config} for each iSCAM file that sets any.
    stated_settings: dict[str, list[dict[str, Any]]] = field(default_factory=dict)

    def count(self, severity: str) -> int:
        return sum(problem.severity == severity for problem in self.problems)


def prepare_folder(
    files: Mapping[str, Path],
    settings: DataSettings,
    *,
    stocks: Sequence[str] | None = None,
    first_year: int | None = None,
    first_years: Mapping[str, int] = MappingProxyType({}),
    last_year: int | None = None,
    passed_over: Sequence[str] = (),
) -> Prepared:
    """Bad data come back as problems, never as an exception."""
    selection = Selection(
        [stock_code(stock) for stock in stocks] if stocks else None,
        first_year,
        {stock_code(stock): year for stock, year in first_years.items()},
        last_year,
    )
    options = ReadOptions(**{one.name: getattr(settings, one.name) for one in fields(ReadOptions)})
    raw = read_files(files, options, passed_over)
    validated = validate_tables(raw, settings.source_ranking)
    work = Reduction(
        raw, _usable(validated), settings, selection, raw.problems + validated.problems
    )
    for table, rows in validated.frames.items():
        outranked = raw.frames[table].index.difference(rows.index)
        work.count(raw.frames[table].loc[outranked], table, "dropped", say("reason.outranked"))
    tables = summary_tables(work)
    present = _north_to_south(
        stock for name in DATED_TABLES for stock in tables[name]["stock"].unique()
    )
    if not _has_errors(work):
        work.problems += [*unknown_stocks(present, work), *stray_stocks(present, tables, work)]
        check_years(tables, work)
    records = {} if _has_errors(work) else _records(present, tables, work)
    stated = {stock: stated_settings(stock, work) for stock in records}
    if _has_errors(work):
        return Prepared(_ordered(work.problems), raw, _counts(work), list(accounts(raw, None, [])))
    selected = {name: _selected(name, rows, records, work) for name, rows in tables.items()}
    _check(records, tables, selected, work)
    work.problems += columns_of_other_tables(tables, work)
    forecasts = {
        stock: dict(zip(rows["year"].tolist(), rows["recruitment"], strict=True))
        for stock, rows in selected["recruitment_forecast"].groupby("stock")
    }
    return Prepared(
        _ordered([with_caveat(problem, records) for problem in work.problems]),
        raw,
        _counts(work),
        list(accounts(raw, row_keys(selected["lines"]), work.dropped)),
        records,
        {stock: forecasts.get(stock, {}) for stock in records},
        published_tables(selected),
        source_lines(selected["lines"], raw),
        present,
        stated,
    )


def _usable(validated: Validated) -> dict[str, pd.DataFrame]:
    """Tables without errors are still reduced, so that their problems show in the same pass."""
    schemas = load_schemas()
    linked = {schemas[table].group for table in validated.unusable} & {"survey", "haist1988"}
    return {
        table: rows
        for table, rows in validated.frames.items()
        if table not in validated.unusable and schemas[table].group not in linked
    }


def _records(
    stocks: list[str], tables: Mapping[str, pd.DataFrame], work: Reduction
) -> dict[str, StockData]:
    """Each record is built whole and then cut, so that it equals a peel of the whole record."""
    held = {
        name: tables[name][work.selection.holds(tables[name], any_later=True)]
        for name in (*DATED_TABLES, "age_samples")
    }
    records = {}
    for stock in stocks:
        own = {name: rows[rows["stock"] == stock] for name, rows in held.items()}
        if any(len(rows) for rows in own.values()):
            whole = assemble(stock, own, work)
            record = whole.until(work.selection.last_year or whole.last_year)
            if record.years.size:
                records[stock] = record
    return records


def _selected(
    name: str, rows: pd.DataFrame, records: Mapping[str, StockData], work: Reduction
) -> pd.DataFrame:
    held, outside_years = work.selection.holds(rows), say("reason.outside_years")
    if name in DATED_TABLES:
        work.count(rows.loc[~held, ["stock"]], name, "dropped", outside_years)
    elif name in ("recruitment_forecast", "lines"):
        # A forecast is for the year after the last.
        forecast = rows["table"] == "recruitment_forecast" if name == "lines" else True
        held |= forecast & work.selection.holds(rows[["stock"]].assign(year=rows["year"] - 1))
        held &= rows["stock"].isin(list(records))
    if name == "lines":
        wanted = work.selection.wanted(rows).to_numpy()
        work.dropped.append((say("reason.other_stock"), row_keys(rows, ~wanted)))
        work.dropped.append((outside_years, row_keys(rows, wanted & ~held.to_numpy())))
    return rows[held].reset_index(drop=True)


def _check(
    records: Mapping[str, StockData],
    tables: Mapping[str, pd.DataFrame],
    selected: Mapping[str, pd.DataFrame],
    work: Reduction,
) -> None:
    for stock in [one for one in work.selection.stocks or () if one not in records]:
        message = say("error.no_years")
        work.problems.append(Problem("blocks_fit", "no_years", message, stock=stock))
    if not records and not work.selection.stocks:
        message = say("error.no_stocks")
        work.problems.append(Problem("blocks_fit", "no_stocks", message))
    ages, catch, lines = tables["age_composition"], selected["catch"], selected["lines"]
    last_aged = ages[ages["count"] > 0].groupby("stock")["year"].max()
    for stock, data in records.items():
        work.problems += missing_catch(
            data, tables["catch"]["year"].to_numpy(), last_aged.get(stock, 0)
        )
        _check_forecast(data, work)
        latest = max(record.last_year for record in records.values())
        found = findings(data, catch[catch["stock"] == stock], latest)
        work.problems += [_placed(finding, stock, lines, work) for finding in found]
        gaps = np.isnan(data.observed_weight_g)
        if filled := int(gaps[:, ~gaps.all(axis=0)].sum()):
            work.counts[stock, "weight_at_age", "filled", say("reason.weight_filled")] = filled


def _placed(finding: Finding, stock: str, lines: pd.DataFrame, work: Reduction) -> Problem:
    """At the first line of the latest year that the finding names."""
    rows = lines[lines["year"].isin(finding.years) & (lines["table"] == finding.table)]
    rows = rows[(rows["stock"] == stock) & (not finding.gear or rows["gear"] == finding.gear)]
    where = work.raw.where(rows.loc[rows["year"].idxmax()]) if len(rows) else {}
    where |= {"stock": stock, "years": finding.years, "caveat": finding.caveat}
    return warning(finding.code, finding.details, **where)


def _check_forecast(data: StockData, work: Reduction) -> None:
    """A forecast dated by the year of its survey would be passed over without a word."""
    if (rows := work.frames.get("recruitment_forecast")) is None:
        return
    due = data.last_year + 1
    rows = rows[(rows["stock"] == data.stock) & (rows["year"] <= due)].sort_values("year")
    if len(rows) and (year := int(rows["year"].iloc[-1])) != due:
        details, where = {"year": year, "forecast_year": due}, work.raw.where(rows.iloc[-1])
        work.problems.append(warning("forecast_not_used", details, stock=data.stock, **where))


def _north_to_south(stocks: Iterable[str]) -> list[str]:
    present = set(stocks)
    return [stock for stock in STOCK_NAMES if stock in present] + sorted(present - set(STOCK_NAMES))


def _has_errors(work: Reduction) -> bool:
    return any(problem.severity == "error" for problem in work.problems)


def _ordered(problems: list[Problem]) -> list[Problem]:
    return sorted(
        problems,
        key=lambda one: (
            SEVERITIES.index(one.severity),
            one.file or "",
            one.sheet or "",
            one.line or 0,
        ),
    )


def _counts(work: Reduction) -> pd.DataFrame:
    rows = [(*key, count) for key, count in sorted(work.counts.items())]
    # As objects, the reasons can still be said in French.
    return pd.DataFrame(rows, columns=["stock", "table", "action", "reason", "count"], dtype=object)
