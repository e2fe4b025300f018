"""The workflow's overhead: `python -m benchmarks.workflow [stocks] [change]`.

Each writes its part of docs/performance.md.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.markdown import table, write_part
from benchmarks.released import (
    CHECKOUT,
    CLUPEA,
    environment_of,
    finish,
    released_checkout,
    start_pinned,
)
from clupea.stock.data import SURVEYS
from tests.running import clupea, read_table, write_config, write_table
from tests.stocks import simulated_stock

SHORT_CHAINS = {"chains": 2, "draws": 200, "warmup": 150, "max_thinning": 1}


def own_work_s(project: Path) -> float:
    rows = read_table(project / "results" / "last_run.csv")
    return sum(float(row["cpu_seconds"]) for row in rows if row["status"] == "computed")


def many_stocks(folder: Path) -> None:
    rows = []
    for count in (10, 100):
        project = folder / str(count)
        write_simulated_stocks(project / "raw_data", count)
        write_config(project, models=["hcam"], posterior=SHORT_CHAINS)
        command = [*CLUPEA, "run", "advice", "--cores", "2"]
        cpu_s = finish(start_pinned(command, project, environment_of(CHECKOUT))).cpu_s
        jobs, work_s = len(list(project.glob("results/logs/*/*/*.log"))), own_work_s(project)
        rows.append((count, jobs, f"{cpu_s:.0f}", f"{work_s:.0f}", f"{cpu_s / work_s:.2f}"))
    headings = ("stocks", "jobs", "CPU (s)", "of it the steps' own work (s)", "ratio")
    write_part("performance.md", "stocks", table(headings, rows))


def one_change(folder: Path) -> None:
    with released_checkout() as released:
        sides = {folder / "0.1.0": released, folder / "now": CHECKOUT}

        def run_both() -> list[float]:
            started = [
                start_pinned([*CLUPEA, "run", "--cores", "2"], project, environment_of(checkout))
                for project, checkout in sides.items()
            ]
            return [finish(process).cpu_s for process in started]

        for project in sides:
            clupea("init", project, "--example", "bc-2009", cwd=folder)
        run_both()
        costs = {"nothing": run_both()}
        for project in sides:
            rows = read_table(index := project / "raw_data" / "spawn_index.csv")
            last = next(row for row in rows if (row["stock"], row["year"]) == ("PRD", "2009"))
            last["tonnes"] = "15000"
            write_table(index, rows)
        costs["one stock's last index"] = run_both()
    lines = [
        (name, f"{was:.1f}", f"{now:.1f}", f"{now / was:.2f}") for name, (was, now) in costs.items()
    ]
    headings = ("changed", "CPU of version 0.1.0 (s)", "CPU now (s)", "ratio")
    write_part("performance.md", "change", table(headings, lines))


def write_simulated_stocks(folder: Path, count: int) -> None:
    tables: dict[str, list[dict[str, object]]] = {}

    def add(name: str, **row: object) -> None:
        tables.setdefault(name, []).append({"stock": f"SIM{seed}", "year": data.years[t], **row})

    for seed in range(count):
        data = simulated_stock(seed, in_periods=True).data
        for t in range(data.years.size):
            add("spawn_index", method=SURVEYS[data.index_survey[t]], tonnes=round(data.index_t[t]))
            for g, gear in enumerate(data.gears):
                add("catch", gear=gear, tonnes=round(data.catch_t[t, g]))
            for (g, a), fish in np.ndenumerate(data.age_counts[t]):
                add("age_composition", gear=data.gears[g], age=data.ages[a], count=int(fish))
            for age, grams in zip(data.ages, data.weight_g[t], strict=True):
                add("weight_at_age", age=age, grams=grams)
    folder.mkdir(parents=True)
    for name, rows in tables.items():
        write_table(folder / f"{name}.csv", rows)


if __name__ == "__main__":
    parts = {"stocks": many_stocks, "change": one_change}
    for part in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as work_folder:
            parts[part](Path(work_folder))
