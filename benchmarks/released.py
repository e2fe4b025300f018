"""The last release, taken from git's history, and running it beside this checkout."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

RELEASE = "3f56869"
CHECKOUT = Path(__file__).resolve().parents[1]
CLUPEA = (sys.executable, "-c", "from clupea.cli import main; main()")


@contextmanager
def released_checkout() -> Iterator[Path]:
    """The release's files in a temporary folder. It runs on this environment's libraries."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=CHECKOUT, capture_output=True)
    if archive.returncode:
        sys.exit(f"This needs a git clone whose history has {RELEASE}.")
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        yield Path(folder)


def environment_of(checkout: Path, **variables: str) -> dict[str, str]:
    """Under this, Python takes `clupea`, `tests` and `benchmarks` from `checkout`."""
    path = os.pathsep.join([str(checkout / "src"), str(checkout)])
    threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    return os.environ | threads | {"PYTHONPATH": path} | variables


def start_pinned(
    command: Sequence[object], folder: Path, environment: dict[str, str]
) -> subprocess.Popen[str]:
    """All that this starts share one core, so that a drift in its speed falls on each alike."""
    core = max(os.sched_getaffinity(0))
    return subprocess.Popen(
        [str(word) for word in command],
        cwd=folder,
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: os.sched_setaffinity(0, {core}),
    )


@dataclass(frozen=True)
class Finished:
    output: str
    cpu_s: float  # its own, and that of the processes it waited for


def finish(process: subprocess.Popen[str]) -> Finished:
    process.stdin.close()
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{process.args} failed:\n{output}")
    return Finished(output, usage.ru_utime + usage.ru_stime)


class Sampling:
    """A checkout's sampler on the Central Coast stock of `folder`, compiled and waiting."""

    def __init__(self, checkout: Path, folder: Path, model: str) -> None:
        command = [sys.executable, "-P", CHECKOUT / "benchmarks/sampling_rate.py", folder, model]
        self._process = start_pinned(command, checkout, environment_of(checkout))
        self._process.stdout.readline()

    def start(self) -> None:
        print(file=self._process.stdin, flush=True)

    def stop(self) -> list[float]:
        """Effective draws a CPU second: of biomass, and of the worst parameter."""
        return [float(rate) for rate in finish(self._process).output.split()]
