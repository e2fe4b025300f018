"""What the Snakefile calls. A fault that the user can mend ends the run with its message alone."""

import os
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, reduce
from pathlib import Path
from typing import Any, NoReturn

from clupea.config.files import merge, read_config_file
from clupea.errors import ClupeaError
from clupea.workflow.environment import BASE_VARIABLE, complain, explain_os_error
from clupea.workflow.outcome import report_failure, report_outcome
from clupea.workflow.plan import TARGET_STAGES
from clupea.workflow.run import RUN_LINKS, Run

COMMAND = f"{shlex.quote(sys.executable)} -P -m clupea.workflow.job {{output:q}} > {{log:q}} 2>&1"


def receipt(rule: str) -> str:
    return f"{RUN_LINKS}/{{run}}/{rule}/{{job}}.done"


def log(rule: str) -> str:
    return f"{RUN_LINKS}/{{run}}/{rule}/{{job}}.log"


def growing(amount: int) -> Callable[..., int]:
    """A resource that doubles with each retry."""
    return lambda wildcards, attempt: int(amount * 2 ** (attempt - 1))


class Assessment:
    """On a cluster node Snakemake reads the Snakefile again to run one job. That job's inputs are
    finished and its orders written, so nothing is planned there."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    @cached_property
    def _run(self) -> Run:
        """Made late, because Snakemake tells the targets only after it has read the Snakefile."""
        asked = self._workflow.dag_settings.targets
        targets = [target for target in TARGET_STAGES if target in asked] or ["all"]
        return Run(self._values(), targets, Path(os.environ.get(BASE_VARIABLE) or Path.cwd()))

    def _values(self) -> Any:
        """Snakemake's own `config` lets a repeated key pass, and pools two files' `weights`."""
        given = self._workflow.config_settings
        # It lists the Snakefile's config file after those of the command line.
        own = self._workflow.configfiles[len(given.configfiles) :]
        paths = [*([] if given.replace_workflow_config else own), *given.configfiles]
        layers = [read_config_file(Path(path)) for path in paths]
        return reduce(merge, [*layers, dict(given.config or {})], {})

    def results(self, checkpoints: Any) -> Callable[[Any], list[str]]:
        """The input function of every target."""

        def published(wildcards: Any) -> list[str]:
            if not self._workflow.is_main_process:
                return []
            with self._plainly():
                run = self._run
                if run.prepare_job:
                    checkpoints.prepare_data.get(run=run.id, job=run.prepare_job.name)
                if not run.jobs and not run.started:
                    # With no job to run Snakemake would call no handler, and exit with success.
                    report_outcome(run, write_page=not self._workflow.output_settings.dryrun)
                    self._stop()
                return [self._receipt(stem) for stem in list(run.jobs)[-1:]]

        return published

    def needs(self, rule: str) -> Callable[[Any], list[str]]:
        """The input function of one rule's jobs."""

        def receipts(wildcards: Any) -> list[str]:
            if not self._workflow.is_main_process:
                return []
            job = self._run.jobs[f"{rule}/{wildcards.job}"]
            return [self._receipt(needed.stem) for needed in job.needs]

        return receipts

    def start(self) -> None:
        with self._plainly():
            self._run.start()

    def succeeded(self) -> None:
        with self._plainly():
            if not report_outcome(self._run):
                self._stop()
        self._run.finish()

    def failed(self) -> None:
        report_failure(self._run)
        self._run.finish()

    def _receipt(self, stem: str) -> str:
        return f"{RUN_LINKS}/{self._run.id}/{stem}.done"

    @contextmanager
    def _plainly(self) -> Iterator[None]:
        try:
            yield
        except ClupeaError as error:
            complain(error)
            self._stop()
        except OSError as error:
            complain(explain_os_error(error))
            self._stop()

    def _stop(self) -> NoReturn:
        """Snakemake would wrap any exception, SystemExit too, in a traceback of its own."""
        if "_run" in vars(self):
            self._run.finish()
        sys.stdout.flush()
        os._exit(1)
