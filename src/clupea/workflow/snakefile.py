"""What the Snakefile and the rules call."""

import atexit
import gc
import os
import re
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, chdir, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter
from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

from clupea.config.files import folders_of
from clupea.config.own_models import own_models
from clupea.config.resolve import parse_config
from clupea.errors import ClupeaError
from clupea.planning.plan import TARGET_STAGES, Job, Plan
from clupea.provenance.published import PUBLISHED_NAMES, VALIDATION_PAGE
from clupea.provenance.store import Store
from clupea.workflow.environment import (
    BASE_VARIABLE,
    cancel_timers_at_exit,
    complain,
    explain_os_error,
    print_any_text,
)
from clupea.workflow.invocation import Invocation, invocation
from clupea.workflow.outcome import DONE, report_failure, report_outcome
from clupea.workflow.outputs import STEPS, arrange_outputs, fill_output
from clupea.workflow.pool import Pool
from clupea.workflow.publish import is_published, publish
from clupea.workflow.run import Run, start_run
from clupea.workflow.targets import check_names, stages_for

ORDERS_VARIABLE = "CLUPEA_ORDERS"
"""On a cluster node Snakemake reads the Snakefile again. This names the plan to follow there."""
RESULT_FILES = "(" + "|".join((*PUBLISHED_NAMES, VALIDATION_PAGE)) + r")([/\\].+)?"
_PATTERN_MARKS, _SHELL_MARKS = set("{}<>"), set("'\"`$\\")
# Snakemake has no record of a restored output. Its manifest is one, so the alarm is false.
_LACKS_METADATA = re.compile("missing provenance/metadata|^Missing metadata for file")


def growing(amount: int) -> Callable[..., int]:
    """A resource that doubles with each retry."""
    return lambda wildcards, attempt: int(amount * 2 ** (attempt - 1))


@dataclass(frozen=True)
class _Orders:
    run: Run
    folder: Path
    """Snakemake's working folder."""
    results: Path
    """The results folder, as the rules spell it from there."""


class Assessment:
    def __init__(self, configfiles: Sequence[str], config: Mapping[str, Any]) -> None:
        self._held, self._pool = ExitStack(), Pool()
        atexit.register(self._close)
        gc.set_threshold(200_000)  # planning makes many objects and little garbage
        print_any_text()
        cancel_timers_at_exit()
        logger.addFilter(lambda record: not _LACKS_METADATA.search(str(record.msg)))
        self.results, self.steps, self.logs = "results/", f"results/{STEPS}", "results/logs"
        self.raw_files: list[str] = []
        self._plan, self._stages = Plan(), set[str]().union(*TARGET_STAGES.values())
        self._makers: dict[str, list[Job]] = defaultdict(list)
        self._failures: dict[Path, str] = {}
        self._asked: Invocation | None = None
        with _plainly():
            if saved := os.environ.get(ORDERS_VARIABLE):
                self._follow(TypeAdapter(_Orders).validate_json(Path(saved).read_bytes()))
            elif (asked := invocation(configfiles, config)).needs_plan:
                self._asked = asked
                self._start(asked)

    def _start(self, asked: Invocation) -> None:
        launched_from = os.environ.get(BASE_VARIABLE)
        base = Path(launched_from or Path.cwd())
        self._config = parse_config(asked.written, own_models(asked.written, base))
        folders = folders_of(self._config, base)
        folder, results = Path.cwd(), Path(self._config.results).expanduser()
        if launched_from or _PATTERN_MARKS & set(str(results)):
            folder, results = folders.results, Path()
        stages = stages_for(asked.targets, results)
        run = start_run(self._config, asked, folders, stages, self._pool, self._held)
        if asked.only_looks:
            folder = Path(self._held.enter_context(tempfile.TemporaryDirectory()))
            self._follow(_Orders(run, folder, results))
            if results.anchor or ".." in results.parts:
                self.steps = STEPS
        else:
            if asked.remote and _SHELL_MARKS & set(str(folders.results)):
                folder, results = Path.cwd(), self._linked(run)
            orders, saved = _Orders(run, folder, results), run.logs / "plan.json"
            saved.write_bytes(TypeAdapter(_Orders).dump_json(orders))
            self._held.callback(saved.unlink, missing_ok=True)
            os.environ[ORDERS_VARIABLE] = str(saved)
            self._held.callback(os.environ.pop, ORDERS_VARIABLE)
            self._follow(orders)

    def _linked(self, run: Run) -> Path:
        """A plain name for the results folder, as Snakemake's job scripts quote paths badly."""
        link = Path(".snakemake", run.name)
        link.parent.mkdir(exist_ok=True)
        link.symlink_to(run.folders.results)
        self._held.callback(link.absolute().unlink)
        if BASE_VARIABLE in os.environ:  # the working folder will be deleted
            link.with_name("slurm_logs").symlink_to(run.logs)
        return link

    def _follow(self, orders: _Orders) -> None:
        self._run = run = orders.run
        self._plan, self._stages = run.plan, set(run.record["stages"])
        self._held.enter_context(chdir(orders.folder))
        self.results = f"{orders.results.as_posix()}/".removeprefix("./")
        self.steps, self.logs = self.results + STEPS, f"{self.results}logs/{run.name}"
        raw_files = (path.as_posix() for path in run.raw_files)
        self.raw_files = [path for path in raw_files if not _PATTERN_MARKS & set(path)]

    def restore(self, rules: Any) -> None:
        """Once the rules have said where the outputs lie, put those there that the store has."""
        jobs = self._plan.jobs
        outputs = {rule: getattr(rules, rule).output[0] for rule in {job.rule for job in jobs}}
        self._paths = {job: str(outputs[job.rule]).format(**dict(job.wildcards)) for job in jobs}
        self._published = Path(rules.publish_results.output[0])
        for job, keys in jobs.items():
            for key in keys:
                self._makers[key].append(job)
        if asked := self._asked:
            with _plainly():
                check_names(asked.named, self._paths)
                arrange_outputs(self._run, self._paths, Path(self.steps), empty=asked.only_looks)
                self._published.unlink(missing_ok=True)
                if asked.only_looks and is_published(self._run):
                    self._published.touch()

    def outputs_of(self, *rules: str, read_by: str) -> Callable[[Any], list[str]]:
        """An input function: what a job of `read_by` takes from those rules, or from any."""

        def planned(wildcards: Any) -> list[str]:
            tasks = self._plan.tasks_of(self._job(read_by, wildcards))
            makers = (self._makers[key] for task in tasks for key in task.recipe.inputs.values())
            jobs = (job for jobs in makers for job in jobs if not rules or job.rule in rules)
            return list(dict.fromkeys(self._paths[job] for job in jobs))

        return planned

    def all_outputs_of(self, *rules: str) -> Callable[[Any], list[str]]:
        return lambda wildcards: [path for job, path in self._paths.items() if job.rule in rules]

    def published(self, target: str) -> Callable[[Any], str]:
        """The input function of a target."""

        def receipt(wildcards: Any) -> str:
            if not TARGET_STAGES[target] <= self._stages:
                raise WorkflowError(f"Name the target `{target}` on Snakemake's command line.")
            return self._published.as_posix()

        return receipt

    def make(self, rule: str, wildcards: Any, log: Sequence[str]) -> None:
        job, store = self._job(rule, wildcards), Store(self._run.folders.store)
        tasks = self._plan.tasks_of(job)
        with self._logged(Path(log[0])):
            # A retried job, or another run on the same store, may have got there already.
            if wanted := [task for task in tasks if self._run.forced or store.faults(task.key)]:
                self._pool.compute(wanted, store, Path(log[0]))
            fill_output(Path(self._paths[job]), tasks, store)

    def publish(self, log: Sequence[str]) -> None:
        with self._logged(Path(log[0])):
            publish(self._run)
            self._published.touch()

    def require(self, file: str) -> None:
        if not Path(file).exists():
            raise WorkflowError(f"This run gives no {file}. docs/results.md says which runs do.")

    def succeeded(self) -> None:
        with _plainly():
            if not self._published.exists():
                results = self._run.folders.results
                complain(f"Nothing was published. Any advice in {results} is an earlier run's.")
            elif not report_outcome(self._run, self._config):
                sys.exit(1)

    def failed(self) -> None:
        report_failure(self._run, self._failures)

    def _job(self, rule: str, wildcards: Any) -> Job:
        job = Job.of(rule, **dict(wildcards.items()))
        if job not in self._paths:
            raise WorkflowError(f"The config and the data ask for no job `{job}`.")
        return job

    def _close(self) -> None:
        self._pool.close()
        self._held.close()

    @contextmanager
    def _logged(self, log: Path) -> Iterator[None]:
        said = "Stopped."
        try:
            yield
            said = DONE
        except (ClupeaError, OSError) as error:
            self._failures[log.resolve()] = said = explain_os_error(error)
            raise WorkflowError(said) from None
        finally:
            with suppress(OSError), log.open("a", encoding="utf-8") as file:
                print(said, file=file)


@contextmanager
def _plainly() -> Iterator[None]:
    """A fault that the user can mend ends the run with its message alone."""
    try:
        yield
    except (ClupeaError, OSError) as error:
        complain(explain_os_error(error))
        sys.exit(1)
