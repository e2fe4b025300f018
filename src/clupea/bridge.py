"""`clupea bridge`: why the advice differs between two results folders."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import pandas as pd
from rich.console import Console
from rich.table import Table
from rich.text import Text

from clupea.config.files import configured_values
from clupea.config.own_models import own_models
from clupea.errors import ClupeaError
from clupea.explain.refits import FIGURES
from clupea.ingest.problems import printable
from clupea.models.registry import MODELS, Registration
from clupea.planning.plan import Job, Plan, Subject
from clupea.planning.published import Earlier
from clupea.planning.sides import Paired, Reader, pair_up
from clupea.provenance.files import unique_name
from clupea.provenance.hashing import file_sha256
from clupea.provenance.published import PublishedRun
from clupea.provenance.store import Store
from clupea.recipes.explaining import SummariseBridge
from clupea.recipes.refitting import RefitMixtures
from clupea.report.bridge_notes import cause_name
from clupea.report.words import Words
from clupea.results.frames import collect_frames, write_csv
from clupea.workflow.compute import compute_and_store

HEADINGS = ("Forecast (t)", "Harvest (t)", "Biomass (t)", "B0 (t)")


def bridge_folders(
    old: PublishedRun, new: PublishedRun, out: Path | None, configfile: Path | None
) -> None:
    """The fits go into NEW's store, unless that cannot be written to."""
    advice = old.selected_advice(), new.selected_advice()
    with ExitStack() as held:
        keeps = os.access(new.store.entries, os.W_OK)
        reader = Reader([], new.store if keeps else None, compute_and_store, held)
        own = _own_models([old, new], configfile)
        folders = [Earlier(run, MODELS | own, reader) for run in (old, new)]
        store, entries = reader.writable(), []
        held.enter_context(store.in_use(f"bridge-{unique_name()[:6]}"))
        for path in (path for entry in own.values() for path in entry.files.values()):
            store.keep_raw(path, file_sha256(path))
        for stock in (stock for stock in advice[1] if stock in advice[0]):
            first, second = (folder.account(stock) for folder in folders)
            assert first and second
            entries.append(stored_bridge(stock, pair_up(stock, first, second, reader), store))
        if not entries:
            raise ClupeaError(f"No stock has advice in both {old.results} and {new.results}.")
        lines = collect_frames(entries)["bridge"]
    for stock, own in lines.groupby("stock", sort=False):
        _print_stock(own, advice[0][stock], advice[1][stock])
    for stock in sorted(advice[0].keys() ^ advice[1].keys()):
        print(
            printable(f"{stock} has advice only in {(old if stock in advice[0] else new).results}.")
        )
    if out:
        write_csv(lines, out)
        print(f"Wrote {out}")


def _own_models(runs: list[PublishedRun], configfile: Path | None) -> dict[str, Registration]:
    """Those that the user's config names or that are installed. Stored code is never run."""
    used = {task.recipe.model for run in runs for task in run.tasks if task.label == "fit"}
    if used <= MODELS.keys():
        return {}
    values = configured_values(Path.cwd(), configfile) | {"models": sorted(used)}
    return dict(own_models(values, Path.cwd()))


def stored_bridge(stock: str, paired: Paired, store: Store) -> Path:
    plan, subject = Plan(), Subject(stock)
    refits = plan.add(RefitMixtures(pair=paired.pair), Job(RefitMixtures.rule), subject)
    summary = SummariseBridge(**vars(paired), refits=refits)
    made = plan.add(summary, Job(summary.rule), subject)
    with Console(stderr=True).status(Text(printable(f"Fitting the mixtures of {stock}"))):
        for task in plan.tasks.values():
            if store.faults(task.key):
                compute_and_store([task], store)
    return store.path(made.key)


def _print_stock(lines: pd.DataFrame, old: dict[str, str], new: dict[str, str]) -> None:
    words, table = Words("en"), Table(box=None, pad_edge=False)
    table.add_column(Text(printable(new["stock"])))
    for heading in HEADINGS:
        table.add_column(heading, justify="right")
    table.add_row(*map(Text, _advice_cells("OLD", old)))
    for line in lines.to_dict("records"):
        changes = [line[f"{name}_change_t"] for name in FIGURES]
        cells = ["" if pd.isna(t) else f"{t:+,.0f}" if round(t) else "0" for t in changes]
        detail = f" ({line['detail']})" if 0 < len(line["detail"]) <= 30 else ""
        table.add_row(*map(Text, [printable(f"  {cause_name(words, line)}{detail}"), *cells]))
    table.add_row(*map(Text, _advice_cells("NEW", new)))
    Console(width=120, highlight=False).print(table)
    for remark in _remarks(lines):
        print(printable(f"* {remark}"))
    print()


def _advice_cells(side: str, row: dict[str, str]) -> list[str]:
    amounts = [f"{float(cell):,.0f}" if (cell := row[f"{n}_t"]) else "none" for n in FIGURES]
    mark = "" if row["converged"] == "true" else ", NOT CONVERGED"
    basis = f"{row['forecast_year']}, {row['model']}, {row['recruitment']} recruitment"
    return [printable(f"{side}: {basis}{mark}"), *amounts]


def _remarks(lines: pd.DataFrame) -> Iterator[str]:
    if note := lines["note"].iloc[0]:
        yield note
    if lines["forecast_se_t"].notna().any():
        yield (
            "The orders were sampled. The largest standard errors are "
            f"{lines['forecast_se_t'].max():,.0f} t in the forecast and "
            f"{lines['harvest_se_t'].max():,.0f} t in the harvest."
        )
