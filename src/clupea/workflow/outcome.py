"""What the terminal shows when a run ends."""

from collections.abc import Mapping
from pathlib import Path

from rich.console import Console
from rich.table import Table
from rich.text import Text

from clupea.advice.settings import ENSEMBLE
from clupea.config.keys import Config
from clupea.config.resolve import advising_models, stock_config
from clupea.provenance.published import VALIDATION_PAGE
from clupea.provenance.store import Store
from clupea.results.text_cells import read_rows
from clupea.workflow.environment import complain
from clupea.workflow.run import Run

DONE = "Done."
"""The last line of a finished job's log."""
LOG_LINES_SHOWN = 12
FAILURE_HEADINGS = {
    "fit": "Not fitted",
    "draws": "Not sampled",
    "advice": "NO ADVICE",
    "ensemble": "NO STATUS",
    "closed_loop": "NO SIMULATION",
}


def report_outcome(run: Run, config: Config) -> bool:
    """Returns whether every stock got what was asked for."""
    results, prepared = (
        run.folders.results,
        Store(run.folders.store).path(next(iter(run.plan.tasks))),
    )
    steps = read_rows(results / "last_run.csv")
    computed = sum(row["status"] == "computed" for row in steps)
    said = prepared / ("warnings.txt" if run.record["stages"] else "problems.txt")
    print(f"Data: {run.folders.raw_data}")
    for line in said.read_text(encoding="utf-8").splitlines():
        print(line)
    print(f"Validation: {results / VALIDATION_PAGE}")
    print(f"{computed} results computed, {len(steps) - computed} reused.")
    for line in _unconverged(results):
        print(line)
    _print_advice(results)
    complete = _report_missing(results, config)
    report = results / "report.html"
    made = f"Draft document: {results / 'advice.docx'}\nReport: {report}"
    print(made if report.exists() else f"Results: {results}")
    return complete


def report_failure(run: Run, known: Mapping[Path, str]) -> None:
    """Why each job failed: as this process knows it, or else from the end of its log."""
    messages = {message: log for log, message in known.items()}
    for log in sorted(set(run.logs.rglob("*.log")).difference(known)):
        lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
        said = [line for line in lines if not line.startswith("Computing ")]
        if said[-1:] != [DONE]:
            messages.setdefault("\n".join(said[-LOG_LINES_SHOWN:]), log)
    for message, log in messages.items():
        complain(f"A job failed ({log}):\n{message or 'It was killed from outside.'}")
    if slurm_logs := next(Path.cwd().glob(".snakemake/slurm_logs"), None):
        complain(
            f"Snakemake names Slurm's reason above, and Slurm's logs are in {slurm_logs.resolve()}."
        )
    complain("Earlier results are unchanged. Run the same command again to finish.")


def _unconverged(results: Path) -> list[str]:
    kinds = {"fits": "fit", "convergence": "chains", "retrospective_peels": "peel"}
    lines = []
    for table, kind in kinds.items():
        missed = [
            " ".join([row["stock"], row["model"], row.get("last_year", "")]).strip()
            for row in read_rows(results / "tables" / f"{table}.csv")
            if row["converged"] == "false"
        ]
        if missed:
            lines.append(f"NOT CONVERGED ({kind}): {', '.join(missed)}")
    return lines


def _report_missing(results: Path, config: Config) -> bool:
    """A model that fails matters to the exit status only if the advice rests on it."""
    complete = True
    for row in read_rows(results / "tables" / "failures.csv"):
        complain(
            f"{FAILURE_HEADINGS[row['step']]}: {row['stock']} ({row['model']}): {row['message']}"
        )
        advising = advising_models(stock_config(config, row["stock"]))
        complete &= row["step"] == "draws" or (
            row["step"] == "fit" and row["model"] not in advising
        )
    return complete


def _print_advice(results: Path) -> None:
    advice = [row for row in read_rows(results / "advice.csv") if row["selected"] == "true"]
    if not advice:
        return
    table = Table("Stock", "Year", "Model", "Recruitment", box=None, pad_edge=False)
    for heading in ("Run (t)", "Cutoff (t)", "Harvest (t)"):
        table.add_column(heading, justify="right")
    table.add_column("")
    for row in advice:
        words = [row[name] for name in ("stock", "forecast_year", "model", "recruitment")]
        amounts = [row[name] for name in ("forecast_t", "cutoff_t", "harvest_t")]
        words += [f"{float(amount):,.0f}" if amount else "none" for amount in amounts]
        words.append(("open" if float(row["harvest_t"]) else "closed") + "*" * bool(row["caveats"]))
        table.add_row(*map(Text, words))
    print()
    Console(width=120, highlight=False).print(table)
    for row in read_rows(results / "tables" / "status.csv"):
        if row["model"] == ENSEMBLE:
            share = f"{float(row['depletion']):.2f} of the {row['b0_basis']} B0"
            print(f"{row['stock']} in {row['year']}, by the ensemble: {share}, {row['zone']}.")
    for row in read_rows(results / "tables" / "caveats.csv"):
        if row["selected"] == "true":
            print(f"* {row['stock']}: {row['message']}")
    print(flush=True)
