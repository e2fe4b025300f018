"""`clupea diff`: what changed between two results folders, and what that did."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pyarrow.parquet as pq

from clupea.errors import ClupeaError
from clupea.provenance.published import PublishedRun
from clupea.results.text_cells import read_rows
from clupea.settings import flatten

LINES_SHOWN = 25
# The columns that name a row of a prepared table; the others are its values.
ROW_NAMES = (
    "stock",
    "area",
    "statistical_area",
    "section",
    "year",
    "gear",
    "age",
    "location",
    "spawn_number",
)
ADVICE_COLUMNS = ("forecast_year", "model", "recruitment", "forecast_t", "cutoff_t", "harvest_t")


def diff_lines(old: PublishedRun, new: PublishedRun) -> Iterator[str]:
    yield from _section("Raw files", _raw_files(old, new))
    yield from _section("Data values", _data_values(old, new))
    settings = [flatten(run.record["config"]) for run in (old, new)]
    yield from _section("Settings", _changes(*settings))
    yield from _section("Code", _code(old, new))
    yield from _section("Libraries", _libraries(old, new))
    yield from _section("Spawning biomass", _biomass(old, new))
    yield from _section("Advice", _changes(_advice(old), _advice(new)))


def _section(title: str, changes: Iterable[str]) -> Iterator[str]:
    lines = list(changes)
    yield f"{title}:" if lines else f"{title}: no change"
    yield from (f"  {line}" for line in lines)


def _changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    for name in {**old, **new}:
        before, after = old.get(name), new.get(name)
        if before != after:
            yield f"{name}: {_shown(before)} -> {_shown(after)}"


def _shown(value: Any) -> str:
    if value is None:
        return "none"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _raw_files(old: PublishedRun, new: PublishedRun) -> Iterator[str]:
    before, after = (
        {name: sha256 for task in run.tasks for name, sha256 in task.recipe.raw_files.items()}
        for run in (old, new)
    )
    for name in sorted(before | after):
        if before.get(name) != after.get(name):
            change = "added" if name not in before else "changed" if name in after else "removed"
            yield f"{name}: {change}"


def _data_values(old: PublishedRun, new: PublishedRun) -> Iterator[str]:
    files = [run.record["files"] for run in (old, new)]
    for name in sorted(files[0] | files[1]):
        if name.startswith("data/") and files[0].get(name) != files[1].get(name):
            tables = [_table(run, name) for run in (old, new)]
            # A column that a later release added is no change in the data.
            columns = [set(rows[0]) for rows in tables if rows]
            shared = set.intersection(*columns) if columns else set()
            changes = list(_changes(*(_cells(rows, shared) for rows in tables)))
            table = name.removeprefix("data/").removesuffix(".parquet")
            yield from (f"{table} {change}" for change in changes[:LINES_SHOWN])
            if len(changes) > LINES_SHOWN:
                yield f"{table}: and {len(changes) - LINES_SHOWN:,} more"


def _table(run: PublishedRun, name: str) -> list[dict[str, Any]]:
    published = name in run.record["files"]
    return pq.ParquetFile(run.results / name).read().to_pylist() if published else []


def _cells(rows: list[dict[str, Any]], columns: set[str]) -> dict[str, Any]:
    cells = {}
    for row in rows:
        label = " ".join(str(row[part]) for part in ROW_NAMES if row.get(part) not in (None, ""))
        for column, value in row.items():
            missing = isinstance(value, float) and math.isnan(value)
            if column in columns and column not in ROW_NAMES and not missing:
                cells[f"{label} {column}"] = value
    return cells


def _code(old: PublishedRun, new: PublishedRun) -> Iterator[str]:
    """Only modules that both runs used can be compared."""
    hashes = [{task.recipe.code_sha256: task for task in run.tasks} for run in (old, new)]
    if hashes[0].keys() == hashes[1].keys():
        return
    try:
        before, after = (
            {
                name: sha
                for task in tasks.values()
                for name, sha in run.manifest(task)["code"].items()
            }
            for run, tasks in zip((old, new), hashes, strict=True)
        )
    except ClupeaError:
        yield "may have changed; a store that would tell is gone"
        return
    yield from (name for name in sorted(before.keys() & after) if before[name] != after[name])


def _libraries(old: PublishedRun, new: PublishedRun) -> Iterator[str]:
    before, after = (
        {name: number for task in run.tasks for name, number in task.recipe.libraries.items()}
        for run in (old, new)
    )
    return _changes(
        *({name: used[name] for name in before if name in after} for used in (before, after))
    )


def _biomass(old: PublishedRun, new: PublishedRun) -> Iterator[str]:
    before, after = _series(old), _series(new)
    for fit in {**before, **after}:
        if fit not in before or fit not in after:
            yield f"{fit}: only in the {'new' if fit in after else 'old'} results"
        elif before[fit] != after[fit] and (years := sorted(before[fit].keys() & after[fit])):
            change = {year: after[fit][year] / before[fit][year] - 1 for year in years}
            last, most = years[-1], max(years, key=lambda year: abs(change[year]))
            yield (
                f"{fit} {last}: {before[fit][last]:,.0f} t -> {after[fit][last]:,.0f} t at the "
                f"mode ({change[last]:+.1%}); most in {most} ({change[most]:+.1%})"
            )


def _series(run: PublishedRun) -> dict[str, dict[int, float]]:
    series: dict[str, dict[int, float]] = {}
    for row in read_rows(run.results / "tables" / "biomass.csv"):
        if row["mode_t"]:
            by_year = series.setdefault(f"{row['stock']} {row['model']}", {})
            by_year[int(row["year"])] = float(row["mode_t"])
    return series


def _advice(run: PublishedRun) -> dict[str, str | None]:
    def rounded(column: str, cell: str) -> str | None:
        return f"{float(cell):,.0f}" if cell and column.endswith("_t") else cell or None

    return {
        f"{stock} {column}": rounded(column, row[column])
        for stock, row in run.selected_advice().items()
        for column in ADVICE_COLUMNS
    }
