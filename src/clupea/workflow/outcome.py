"""What the terminal shows when a run ends."""

from pathlib import Path

from rich.console import Console
from rich.table import Table
from rich.text import Text

from clupea.config.resolve import advising_models, stock_config
from clupea.provenance.files import read_json, write_atomically
from clupea.provenance.published import VALIDATION_PAGE
from clupea.results.text_cells import read_rows
from clupea.workflow.environment import complain
from clupea.workflow.run import Run

LOG_LINES_SHOWN = 12
FAILURE_HEADINGS = {
    "fit": "Not fitted",
    "draws": "Not sampled",
    "advice": "NO ADVICE",
    "closed_loop": "NO SIMULATION",
}


def report_outcome(run: Run, write_page: bool = True) -> bool:
    """Returns whether every stock got what was asked for."""
    results, page = run.folders.results, run.folders.results / VALIDATION_PAGE
    if write_page:
        write_atomically(page, (run.prepared_folder / "validation.html").read_bytes())
    problems = (run.prepared_folder / "problems.txt").read_text(encoding="utf-8")
    if not run.data_are_usable:
        complain(problems)
        complain(f"Nothing was fitted, and earlier results are unchanged. See {page}")
        return False
    steps = read_rows(results / "last_run.csv")
    computed = sum(row["status"] == "computed" for row in steps)
    print(f"Data: {run.folders.raw_data}")
    warnings = read_json(run.prepared_folder / "index.json")["warnings"]
    print(problems if not run.stages else f"Validation, with {warnings} warning(s): {page}")
    print(f"{computed} results computed, {len(steps) - computed} reused.")
    for line in _unconverged(results):
        print(line)
    advice = [row for row in read_rows(results / "advice.csv") if row["selected"] == "true"]
    if advice:
        _print_advice(advice)
    complete = _report_missing(run)
    report = results / "report.html"
    print(f"Report: {report}" if report.exists() else f"Results: {results}")
    return complete


def report_failure(run: Run) -> None:
    """The end of the log of each job that left no receipt."""
    messages: dict[str, Path] = {}
    for log in sorted(run.logs.glob("*/*.log")):
        if not log.with_suffix(".done").exists():
            lines = log.read_text(errors="replace").splitlines()
            said = [line for line in lines if not line.startswith("Computing ")]
            messages.setdefault("\n".join(said[-LOG_LINES_SHOWN:]), log)
    for message, log in messages.items():
        complain(f"A job failed ({log}):\n{message or 'It was stopped, or the disk is full.'}")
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


def _report_missing(run: Run) -> bool:
    """A model that fails matters to the exit status only if the advice rests on it."""
    complete = True
    for row in read_rows(run.folders.results / "tables" / "failures.csv"):
        complain(
            f"{FAILURE_HEADINGS[row['step']]}: {row['stock']} ({row['model']}): {row['message']}"
        )
        advising = advising_models(stock_config(run.config, row["stock"]), run.config.models)
        complete &= row["step"] == "draws" or (
            row["step"] == "fit" and row["model"] not in advising
        )
    return complete


def _print_advice(advice: list[dict[str, str]]) -> None:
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
    for row in advice:
        if row["caveats"]:
            print(f"* {row['stock']}: {row['caveats']}")
    print(flush=True)
