"""One sheet's rows as typed tables, with an account of all that is not read."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from clupea.arrays import Ints
from clupea.ingest import columns as unread
from clupea.ingest.cells import Cells, Sheet, gather, interleaved
from clupea.ingest.dates import FIRST_MONTH_OF_SEASON
from clupea.ingest.headers import Header, header_problems
from clupea.ingest.limits import MAX_LISTED
from clupea.ingest.marks import is_average, is_total, without_marks
from clupea.ingest.options import ReadOptions
from clupea.ingest.problems import Problem, error, shown, warning
from clupea.ingest.remarks import Remark, as_remarks, values_in_remarks
from clupea.ingest.repeats import repeat_problems
from clupea.ingest.row_units import RowUnits
from clupea.ingest.rows import RowFilter
from clupea.ingest.tables import Part, RawTables, table_frame
from clupea.ingest.totals import beyond_plus_group, named_totals, settle_totals
from clupea.ingest.twins import twin_problems
from clupea.ingest.values import typed_columns
from clupea.ingest.wide import TOTAL
from clupea.ingest.wording import say

_FILLED_DOWN = ("stock", "year", "gear")


def read_sheet(
    file: str, sheet: Sheet, options: ReadOptions, raw: RawTables
) -> Iterator[tuple[str, pd.DataFrame]]:
    """A table for each header: one may follow another, as where files were joined."""
    assert sheet.header is not None
    where: dict[str, Any] = {"file": file, "sheet": sheet.name}
    names = [name for name in (sheet.name, file) if name]
    rows, titles = iter(sheet.rows), as_remarks(sheet.above)
    following: tuple[int, Header] | None = sheet.header_line, sheet.header
    while following:
        line, header = following
        spelled = {name: shown(header.cells[at]) for name, at in header.positions.items()}
        raw.parts.append(part := Part(header.schema.name, file, sheet.name, spelled, line))
        if problems := header_problems(header, line=line, **where):
            raw.problems += problems
            raw.unread.add(part.table)
            return
        filtered = RowFilter(header, sheet.delimiter, names, where)
        positions = sorted(header.read | unread.watched_positions(header))
        lines, columns = gather(filtered.data_rows(rows), positions)
        before = len(raw.problems)
        frame = _Section(filtered, columns, lines, titles, options, raw).frame()
        if any(problem.severity == "error" for problem in raw.problems[before:]):
            raw.unread.add(part.table)
        yield part.table, frame
        following, titles = filtered.following, []


@dataclass
class _Section:
    """The rows under one header. Its Part is the last in `raw`."""

    rows: RowFilter
    columns: dict[int, Cells]
    lines: Ints
    titles: list[Remark]
    options: ReadOptions
    raw: RawTables

    def __post_init__(self) -> None:
        self.header, self.where, self.part = self.rows.header, self.rows.where, self.raw.parts[-1]
        self.schema = self.header.schema
        # A wide row becomes one row for each of its amounts.
        self.of_row = np.repeat(np.arange(len(self.lines)), len(self.header.labels) or 1)

    def frame(self) -> pd.DataFrame:
        schema, raw, header = self.schema, self.raw, self.header
        self._account()
        cells = {name: self.columns[at] for name, at in header.positions.items()}
        if schema.group == "summary":
            self._fill_down(cells)
        cells = self._lengthened(cells) if header.across else cells
        units = RowUnits(self.rows, self.columns, self.lines, self.options)
        named, factors = named_totals(schema, cells), units.factors()
        values, faults = typed_columns(schema, cells, self.rows.delimiter, self.options, factors)
        frame = table_frame(schema, values, self.lines[self.of_row], len(raw.parts) - 1)
        if header.across:
            labels = [
                None if pd.isna(one) else one for one in frame[header.across][: len(header.labels)]
            ]
            spelled = (shown(header.cells[at]) for at in header.labels)
            raw.parts[-1] = replace(
                self.part, across=(header.across, dict(zip(labels, spelled, strict=False)))
            )
        aside, unequal = settle_totals(schema, frame, named, header.across)
        for name, found in faults.items():
            raw.problems += [
                error(
                    fault.cause.code,
                    fault.cause.args[0] if count < MAX_LISTED else say("error.and_more"),
                    allowed=schema.columns[name].allowed,
                    **raw.where(frame.iloc[fault.row], name) | {"value": shown(fault.cell)},
                )
                for count, fault in enumerate(found)
                if not aside[fault.row]
            ]
        for row in unequal.tail(1).to_dict("records"):
            amounts = {"total": row[schema.amount], "parts": round(row["parts"], 6)}
            details = {name: one if one % 1 else int(one) for name, one in amounts.items()}
            details["count"] = len(unequal)
            place = raw.where(row, schema.amount)
            raw.problems.append(warning("total_differs", details, caveat="check_data", **place))
        if schema.name == "age_composition":
            twice = beyond_plus_group(frame, cells["age"])
            raw.problems += raw.errors_at(twice, "age", "total_row", say("error.older_than_plus"))
        raw.problems += units.problems(self.titles, factors)
        self._warn_of_marks(cells)
        for at in header.twins:
            twin = self.columns[at].take(self.of_row)
            raw.problems += twin_problems(self.rows, at, twin, frame[~aside], self.options)
        self.part.aside["total"] = np.setdiff1d(
            frame["line"][aside], frame["line"][~aside] if aside.any() else []
        ).tolist()
        if header.across and schema.amount:
            aside |= self._empty_cells(frame, cells[schema.amount], aside)
        frame = frame[~aside].reset_index(drop=True) if aside.any() else frame
        if header.across == "gear" and schema.name == "catch":
            frame = _with_fisheries_joined(frame)
        frame = _with_season_year(frame, raw) if schema.any_of else frame
        if not schema.key and schema.amount:
            contents, again = (
                np.asarray(self.rows.contents)[~aside],
                self.part.aside["header_again"],
            )
            raw.problems += repeat_problems(schema, frame, contents, again, **self.where)
        return frame

    def _account(self) -> None:
        rows, header, part, problems = self.rows, self.header, self.part, self.raw.problems
        part.aside.update({"header_again": [], **rows.aside})
        part.aside["title"] = [line for line, _ in self.titles]
        part.counts["read"] = len(self.lines) + sum(map(len, part.aside.values()))
        part.unread_columns.update(unread.unread_columns(header, self.columns))
        part.unread_columns.update(
            {
                unread.column_name(header, at): say("reason.total")
                for at, label in header.labels.items()
                if label == TOTAL
            }
        )
        part.wanted.update(unread.wanted_elsewhere(header, self.columns))
        problems += rows.errors
        problems += unread.column_warnings(
            header, self.columns, self.lines, line=part.header_line, **self.where
        )
        if rows.delimiter == ",":
            problems += unread.split_numbers(header, self.columns, self.lines, **self.where)
        problems += values_in_remarks([*self.titles, *rows.remarks], **self.where)
        # In a summary, the cell that is lacking is an observation, and others may have shifted.
        lost = "note" if self.schema.group in ("summary", "open") else ""
        for code, lines, caveat in (
            ("text_outside_table", part.aside.get("remark"), ""),
            ("short_rows", rows.short_lines, lost),
        ):
            if lines:
                place = {"line": lines[0], "caveat": caveat, **self.where}
                problems.append(warning(code, {"count": len(lines)}, **place))

    def _fill_down(self, cells: dict[str, Cells]) -> None:
        """Merged cells, saved as text, name each group once and leave the rest of it blank."""
        labels = [own for at, own in self.columns.items() if at not in self.header.amount_positions]
        labelled = np.any([own.where(bool) for own in labels], axis=0)
        labelled &= ~np.any([own.where(is_total) | own.where(is_average) for own in labels], axis=0)
        names = [name for name in _FILLED_DOWN if name in cells]
        # One blank alone may as well be a value that was forgotten.
        lone = sum((~cells[name].where(bool) & labelled).sum() for name in names) == 1
        for name in names:
            filled, codes = cells[name].where(bool), cells[name].codes
            blank = ~filled & labelled
            repeated = (filled[1:] & (codes[1:] == codes[:-1])).any()
            if blank.any() and filled[0] and not repeated:
                above = np.maximum.accumulate(np.where(filled, np.arange(len(codes)), 0))
                cells[name] = Cells(cells[name].distinct, np.where(blank, codes[above], codes))
                place = {"line": int(self.lines[blank][0]), "column": self.part.headers[name]}
                place["caveat"] = "note" if lone else ""
                details = {"count": int(blank.sum())}
                self.raw.problems.append(warning("filled_down", details, **place, **self.where))

    def _lengthened(self, cells: dict[str, Cells]) -> dict[str, Cells]:
        labels = self.header.labels
        assert self.header.across and self.schema.amount
        each = np.tile(np.arange(len(labels)), len(self.lines))
        return {name: own.take(self.of_row) for name, own in cells.items()} | {
            self.header.across: Cells(list(labels.values()), each),
            self.schema.amount: interleaved([self.columns[at] for at in labels]),
        }

    def _warn_of_marks(self, cells: dict[str, Cells]) -> None:
        for name, own in cells.items():
            marked = [isinstance(one, str) and without_marks(one) != one for one in own.distinct]
            if self.schema.columns[name].numeric and any(marked):
                rows = np.flatnonzero(np.array(marked)[own.codes])
                place = {"line": int(self.lines[self.of_row[rows[0]]]), **self.where}
                place |= {"column": self.part.headers.get(name), "value": shown(own.text(rows[0]))}
                self.raw.problems.append(warning("footnote_marks", {"count": len(rows)}, **place))

    def _empty_cells(self, frame: pd.DataFrame, amounts: Cells, aside: Any) -> Any:
        """A wide table has a cell for every gear and stock, fished or surveyed or not."""
        if self.schema.name in ("age_composition", "weight_at_age"):
            return np.zeros(len(frame), dtype=bool)
        empty = ~amounts.where(bool) & ~aside
        if self.schema.name == "spawn_index":
            unmeasured = frame["tonnes"].isna() & ~aside
            by_method = self.header.across == "method"
            empty = (unmeasured & (by_method | frame["area"].isna())).to_numpy()
            # An area that no method surveyed must stay, to show that the total is unknown.
            last = unmeasured.groupby(frame["line"]).transform("all") & frame["area"].notna()
            empty = empty & ~(last & ~frame["line"].duplicated()).to_numpy()
        elif self.schema.name == "catch":
            for stock, rows in frame[empty].groupby("stock"):
                place = self.raw.where(rows.iloc[-1], "tonnes") | {"years": rows["year"]}
                details = {"count": len(rows)}
                self.raw.problems.append(warning("blank_catch", details, stock=stock, **place))
        kept = frame["line"][~empty & ~aside]
        self.part.aside["blank"] = np.setdiff1d(frame["line"][empty], kept).tolist()
        return empty


def _with_fisheries_joined(frame: pd.DataFrame) -> pd.DataFrame:
    """Reduction, food and bait, and special use may each have a column, and are all `other`."""
    alike = frame.groupby(["line", "gear"], dropna=False)
    # A negative or unreadable part must still reach validation.
    known = (
        (frame["tonnes"] >= 0)
        .groupby([frame["line"], frame["gear"]], dropna=False)
        .transform("all")
    )
    summed = frame.assign(tonnes=alike["tonnes"].transform("sum").where(known, frame["tonnes"]))
    return summed[~known | (alike.cumcount() == 0)].reset_index(drop=True)


def _with_season_year(frame: pd.DataFrame, raw: RawTables) -> pd.DataFrame:
    """Fill `year` from Season, else Year, else Date, and refuse rows where they disagree."""
    season, year = frame["season"], frame["year"]
    # Beside a season, Year may be the calendar year of an autumn landing.
    at_odds = season.notna() & year.notna() & ~(season - year).isin([0, 1])
    if "month" in frame:
        at_odds |= (season - year == 1) & (frame["month"] < FIRST_MONTH_OF_SEASON)
    problems: list[Problem] = raw.problems
    problems += raw.errors_at(frame[at_odds], "year", "wrong_season", say("error.not_in_season"))
    year = season.fillna(year)
    if "date" in frame:
        dated = frame["date"].dt.year + (frame["date"].dt.month >= FIRST_MONTH_OF_SEASON)
        misdated = frame[year.notna() & dated.notna() & (year != dated)]
        problems += raw.errors_at(misdated, "date", "wrong_season", say("error.date_not_in_season"))
        year = year.fillna(dated)
    return frame.assign(year=year)
