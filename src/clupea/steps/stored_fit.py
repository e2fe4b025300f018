"""Reading a stored fit and its draws, without loading the model."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from clupea.archive import load_record
from clupea.models.reconstruction import Predictions, Reconstruction
from clupea.models.season import Season
from clupea.steps.job import Job

MODE_FILE, SEASON_FILE, PREDICTIONS_FILE = "mode.npz", "season.npz", "predictions.npz"
STACK_FILE, SUMMARY_FILE, PARAMETERS_FILE = "reconstruction.npz", "summary.json", "parameters.npz"


@dataclass(frozen=True)
class StoredFit:
    folder: Path
    draws_folder: Path | None = None
    """Of the posterior or the bootstrap."""
    draws_failed: bool = False

    @classmethod
    def among(cls, job: Job, suffix: str = "") -> "StoredFit":
        """From the job's roles `fit` and `draws`, each followed by `suffix`."""
        draws = f"draws{suffix}"
        folder = job.inputs[draws] if job.has(draws) else None
        return cls(job.input(f"fit{suffix}"), folder, draws in job.failures)

    @cached_property
    def summary(self) -> dict[str, Any]:
        return _summary(self.folder)

    @cached_property
    def at_mode(self) -> Reconstruction:
        return load_record(Reconstruction, self.folder / STACK_FILE)

    @cached_property
    def draws(self) -> Reconstruction | None:
        folder = self.draws_folder
        return load_record(Reconstruction, folder / STACK_FILE) if folder else None

    @property
    def posterior(self) -> Reconstruction | None:
        """The draws, unless they are a bootstrap's: the report of 1988 advises from the mode."""
        sampled = self.draws_folder and _summary(self.draws_folder)["kind"] == "chains"
        return self.draws if sampled else None

    @property
    def predictions(self) -> Predictions:
        return load_record(Predictions, self.folder / PREDICTIONS_FILE)

    @property
    def season(self) -> Season | None:
        path = self.folder / SEASON_FILE
        return load_record(Season, path) if path.exists() else None

    @property
    def missed_gates(self) -> list[str]:
        """As caveat codes."""
        missed = [] if self.summary["converged"] else ["fit_not_converged"]
        if self.draws_failed:
            missed.append("draws_failed")
        elif self.draws_folder and not (verdict := _summary(self.draws_folder))["converged"]:
            missed.append(f"{verdict['kind']}_not_converged")
        return missed

    @property
    def converged(self) -> bool:
        return not self.missed_gates


def write_summary(folder: Path, **summary: Any) -> None:
    (folder / SUMMARY_FILE).write_text(json.dumps(summary, indent=1))


def _summary(folder: Path) -> dict[str, Any]:
    summary: dict[str, Any] = json.loads((folder / SUMMARY_FILE).read_text())
    return summary
