"""`clupea lineage --detail`: every stored result behind a stock's advice, and the raw lines."""

import json
from collections import defaultdict
from collections.abc import Iterator

import pyarrow.parquet as pq

from clupea.errors import ClupeaError
from clupea.ingest.problems import file_and_sheet
from clupea.provenance.published import PublishedRun
from clupea.provenance.task import Task
from clupea.results.lines import Source, line_ranges
from clupea.stock.names import stock_code


def stocks_asked(run: PublishedRun, name: str | None) -> list[str]:
    stocks = list(dict.fromkeys(task.recipe.stock for task in run.tasks if task.label == "fit"))
    if not stocks:
        raise ClupeaError(f"{run.results} holds no fits; only `validate` has been run.")
    if name is not None and stock_code(name) not in stocks:
        raise ClupeaError(f"{run.results} has no stock {name}. It has {', '.join(stocks)}.")
    return [stock_code(name)] if name else stocks


def source_rows(run: PublishedRun, stock: str) -> list[Source]:
    run.manifest(run.tasks[0])  # says so if the store has lost it
    sources = pq.ParquetFile(run.store.path(run.tasks[0].key) / "sources.parquet").read()
    return [row for row in sources.to_pylist() if row["stock"] == stock]


def stated_lines(run: PublishedRun, stock: str) -> Iterator[str]:
    """The settings that came with the raw data."""
    for origin in run.record.get("stated_settings", {}).get(stock, ()):
        key, file, stated, used = (origin[part] for part in ("key", "file", "stated", "used"))
        source = file if used == stated else f"the config, over {stated} in {file}"
        yield f"{key}: {used}, from {source}"


def lineage_lines(run: PublishedRun, name: str | None) -> Iterator[str]:
    tasks = {task.key: task for task in run.tasks}
    for stock in stocks_asked(run, name):
        own = [task for task in tasks.values() if task.recipe.stock == stock]
        roots = [task for task in own if task.recipe.step == "advice"]
        roots = roots or [task for task in own if task.label == "fit"]
        yield _headline(run, stock)
        seen: set[str] = set()
        for root in roots:
            yield from _walk(run, tasks, root, 1, seen)
        yield from _data_lines(run, tasks, roots[0])
        yield from (f"  {line}" for line in stated_lines(run, stock))


def _headline(run: PublishedRun, stock: str) -> str:
    row = run.selected_advice().get(stock)
    if row is None:
        return f"{stock}: no advice"
    return (
        f"{stock}: harvest {float(row['harvest_t']):,.0f} t in {row['forecast_year']}, from a run "
        f"of {float(row['forecast_t']):,.0f} t ({row['model']}, {row['recruitment']} recruitment)"
    )


def _walk(
    run: PublishedRun, tasks: dict[str, Task], task: Task, depth: int, seen: set[str]
) -> Iterator[str]:
    seen.add(task.key)
    manifest, recipe, indent = run.manifest(task), task.recipe, "  " * depth
    seed = "" if recipe.seed is None else f", seed {recipe.seed}"
    yield (
        f"{indent}{task.title}  [{task.key}] {manifest['created']}, "
        f"{manifest['cpu_seconds']:.2f} s, code {recipe.code_sha256[:12]}{seed}"
    )
    if manifest["failure"]:
        yield f"{indent}  failed: {manifest['failure']['message']}"
    if recipe.step == "fit":
        yield from (f"{indent}  {name}, SHA-256 {sha}" for name, sha in recipe.raw_files.items())
    if recipe.step == "advice":
        yield f"{indent}  settings: {json.dumps(recipe.settings)}"
    for key in recipe.inputs.values():
        if key not in seen:
            yield from _walk(run, tasks, tasks[key], depth + 1, seen)


def _data_lines(run: PublishedRun, tasks: dict[str, Task], task: Task) -> Iterator[str]:
    assert task.source
    prepare = tasks[task.source.prepared]
    yield f"  all from the data to {task.source.last_year}, SHA-256 {task.recipe.data_sha256}"
    yield from _walk(run, tasks, prepare, 2, set())
    spans = defaultdict(list)
    for row in source_rows(run, task.recipe.stock):
        place = row["file"], row["sheet"] or "", row["table"]
        spans[place].append((row["first_line"], row["last_line"]))
    for (file, sheet, table), lines in sorted(spans.items()):
        yield f"      {file_and_sheet(file, sheet)} -> {table}: lines {line_ranges(lines)}"
        yield f"        SHA-256 {prepare.recipe.raw_files.get(file)}"
