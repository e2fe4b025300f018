"""The default run beside the release's: `python -m benchmarks.pipeline`. Writes docs/performance.md."""

import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks import released
from benchmarks.markdown import table, write_part
from tests.running import read_table


def first_run(checkout: Path, folder: Path) -> float:
    """CPU seconds from an empty store, with no kernel compiled."""
    folder.mkdir()
    environment = released.environment_of(checkout, NUMBA_CACHE_DIR=str(folder / "kernels"))
    compile_bytecode = (sys.executable, "-m", "compileall", "-q", checkout / "src")
    for command in (
        compile_bytecode,
        (*released.CLUPEA, "init", "project", "--example", "bc-2009"),
    ):
        released.finish(released.start_pinned(command, folder, environment))
    run = released.start_pinned(
        (*released.CLUPEA, "run", "--cores", 2), folder / "project", environment
    )
    return released.finish(run).cpu_s


def default_run(folder: Path) -> str:
    with released.released_checkout() as old, ThreadPoolExecutor() as pool:
        now, then = pool.map(first_run, (released.CHECKOUT, old), (folder / "now", folder / "then"))
    work_s = Counter()
    for row in read_table(folder / "now/project/results/last_run.csv"):
        work_s[row["step"]] += float(row["cpu_seconds"] or 0)
    largest = ", ".join(f"{step} {seconds:.0f} s" for step, seconds in work_s.most_common(5))
    row = ("empty store, nothing compiled", f"{now:.0f}", f"{then:.0f}", f"{now / then:.2f}")
    return (
        table(("CPU seconds", "now", released.RELEASE, "ratio"), [row])
        + f"\n\nThe steps' own work is {work_s.total():.0f} s, mostly: {largest}."
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        write_part("performance.md", "default", default_run(Path(scratch)))
