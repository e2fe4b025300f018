"""Whole runs on two cores: `python -m benchmarks.pipeline [default] [stocks]`.

`default` writes its part of docs/performance.md, and `stocks` its part of docs/cluster.md.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.markdown import table, write_part
from clupea.stock.data import SURVEYS
from tests.running import BIN, clupea, read_table, write_config, write_table
from tests.stocks import simulated_stock

SHORT_CHAINS = {"chains": 2, "draws": 200, "warmup": 150, "max_thinning": 1}


@dataclass(frozen=True)
class Cost:
    wall_s: float
    cpu_s: float
    largest_process_mb: float
    jobs: int
    work_s: Counter[str]

    @property
    def cells(self) -> list[str]:
        figures = (self.jobs, self.wall_s, self.cpu_s, self.work_s.total(), self.largest_process_mb)
        return [f"{figure:,.0f}" for figure in figures]


HEADINGS = ("jobs", "wall (s)", "CPU (s)", "of it the steps' own work (s)", "largest process (MB)")


def measure(folder: Path, target: str = "all", **environment: str) -> Cost:
    started = time.perf_counter()
    command = [BIN / "clupea", "run", target, "--cores", "2"]
    process = subprocess.Popen(
        command, cwd=folder, env=os.environ | environment, stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    wall_s, work_s = time.perf_counter() - started, Counter()
    for row in read_table(folder / "results" / "last_run.csv"):
        if row["status"] == "computed":
            work_s[row["step"]] += float(row["cpu_seconds"])
    jobs = len(list(max(folder.glob("results/logs/*")).glob("*/*.done")))
    return Cost(wall_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, jobs, work_s)


def default_run(folder: Path) -> None:
    clupea("init", folder, "--example", "bc-2009", cwd=folder)
    cache = {"NUMBA_CACHE_DIR": str(folder / "kernels")}
    costs = {"empty store, nothing compiled": measure(folder, **cache)}
    costs["no change"] = measure(folder, **cache)
    index = folder / "raw_data" / "spawn_index.csv"
    rows = read_table(index)
    next(row for row in rows if (row["stock"], row["year"]) == ("PRD", "2009"))["tonnes"] = "15000"
    write_table(index, rows)
    costs["one stock's last index changed"] = measure(folder, **cache)
    work = costs["empty store, nothing compiled"].work_s.most_common(5)
    largest = ", ".join(f"{step} {seconds:.0f} s" for step, seconds in work)
    summary = table(("", *HEADINGS), [(name, *cost.cells) for name, cost in costs.items()])
    write_part(
        "performance.md", "default", f"{summary}\n\nThe first run's own work is mostly: {largest}."
    )


def many_stocks(folder: Path) -> None:
    rows = []
    for count in (10, 100):
        project = folder / str(count)
        write_simulated_stocks(project / "raw_data", count)
        write_config(project, models=["hcam"], posterior=SHORT_CHAINS)
        cost = measure(project, "advice")
        (project / "config.yaml").write_text("raw_data: raw_data\n")
        planned = clupea("run", "--", "--dry-run", cwd=project).output
        rows.append((count, *cost.cells, re.search(r"total +(\d+)", planned)[1]))
    write_part("cluster.md", "stocks", table(("stocks", *HEADINGS, "jobs of a default run"), rows))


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
    parts = {"default": default_run, "stocks": many_stocks}
    for part in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as work_folder:
            parts[part](Path(work_folder))
