"""`clupea run`: start Snakemake on the packaged Snakefile, and show its progress."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import yaml
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from clupea.config.files import configured_values, folders_of, merge
from clupea.config.own_models import own_models
from clupea.config.parsing import suggestion
from clupea.config.resolve import parse_config
from clupea.errors import ClupeaError
from clupea.planning.plan import TARGET_STAGES
from clupea.resources import BUNDLE
from clupea.workflow.environment import BASE_VARIABLE, MESSAGE_VARIABLE

_PROGRESS = re.compile(r"(\d+) of (\d+) steps")
_ELSEWHERE = ("--profile", "--executor", "-e")
_WITH_PATH = ("--profile=", "--report=")
INTERRUPTED = 130


def launch(
    target: str, flags: dict[str, Any], configfile: Path | None, cores: int | None, extra: list[str]
) -> int:
    if target not in TARGET_STAGES:
        raise ClupeaError(f"There is no target `{target}`. {suggestion(target, TARGET_STAGES)}")
    base = Path.cwd()
    values = merge(configured_values(base, configfile), flags)
    config = parse_config(values, own_models(values, base))
    # Jobs on other nodes must see Snakemake's working folder; a local run leaves none behind.
    remote = any(argument.split("=")[0] in _ELSEWHERE for argument in extra)
    with tempfile.TemporaryDirectory(prefix=".clupea-", dir=base if remote else None) as folder:
        work = Path(folder)
        (work / "config.yaml").write_bytes(yaml.safe_dump(values, sort_keys=False).encode())
        command = [sys.executable, "-P", "-m", "snakemake", target]
        command += ["--snakefile", str(BUNDLE / "Snakefile"), "--directory", folder]
        command += ["--configfile", str(work / "config.yaml")]
        command += ["--workflow-profile", str(BUNDLE / "profiles" / "default")]
        command += ["--cores", str(cores)] if cores else []
        environment = os.environ | {BASE_VARIABLE: str(base)}
        try:
            if extra:
                command += _from_results(extra, base, folders_of(config, base).results)
                return subprocess.run(command, env=environment, check=False).returncode
            command += ["--quiet", "rules", "host"]
            return _run_with_progress(command, environment, work / "messages.txt")
        except KeyboardInterrupt:
            print("Stopped. Run the same command again to finish.", file=sys.stderr)
            return INTERRUPTED


def _from_results(extra: list[str], base: Path, results: Path) -> Iterator[str]:
    """Snakemake works in the results folder, and the user's paths start from `base`.

    `--profile cluster` works from any folder, unless the user has one of that name."""
    words = [part for word in extra for part in word.split("=", int(word.startswith(_WITH_PATH)))]
    for flag, word in zip(["", *words], words, strict=False):
        path = (base / word).resolve()
        if (flag, word) == ("--profile", "cluster") and not path.exists():
            yield str(BUNDLE / "cluster")
        elif flag == "--report" and not word.startswith("-"):
            yield str(path)
        elif results in path.parents and len(Path(word).parts) > 1:
            yield path.relative_to(results).as_posix()
        else:
            yield word
    if "--report" in words and all(
        word.startswith("-") for word in words[words.index("--report") :][:2]
    ):
        raise ClupeaError("Name a file after --report, so that it does not replace report.html.")


def _run_with_progress(command: list[str], environment: dict[str, str], messages: Path) -> int:
    """Snakemake's own log is shown only if the run ends without a message of clupea's."""
    with (
        tempfile.TemporaryFile("w+") as summary,
        subprocess.Popen(
            command,
            env=environment | {MESSAGE_VARIABLE: str(messages)},
            stdout=summary,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
        ) as process,
    ):
        assert process.stderr
        log = _follow(process.stderr)
        status = process.wait()
        summary.seek(0)
        said = messages.read_text(encoding="utf-8") if messages.exists() else ""
        print(said or ("".join(log[-40:]) if status else ""), end="", file=sys.stderr, flush=True)
        print(summary.read(), end="")
    return status


def _follow(lines: Iterable[str]) -> list[str]:
    console, log, tenths_shown = Console(stderr=True), [], 0
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    live = console.is_terminal
    with Progress(*columns, console=console, transient=True, disable=not live) as progress:
        bar = progress.add_task("Reading the data", total=None)
        for line in lines:
            log.append(line)
            found = _PROGRESS.search(line)
            if found and (total := int(found[2])) > 2:
                done = int(found[1])
                progress.update(bar, description="Jobs", completed=done, total=total)
                if not live and 10 * done // total > tenths_shown:
                    tenths_shown = 10 * done // total
                    print(f"{done} of {total} jobs done", file=sys.stderr, flush=True)
    return log
