"""Reading a stored fit and its draws, without loading the model."""

import json
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal, TypeVar

from clupea.archive import load_record
from clupea.models.reconstruction import AtAge, Predictions, Reconstruction
from clupea.models.season import Season
from clupea.recipes.sampling import Estimate
from clupea.stock.data import StockData
from clupea.stored.context import Context

MODE_FILE, SEASON_FILE, PREDICTIONS_FILE = "mode.npz", "season.npz", "predictions.npz"
STACK_FILE, SUMMARY_FILE, PARAMETERS_FILE = "reconstruction.npz", "summary.json", "parameters.npz"
AT_AGE_FILE, CHAIN_FILE = "at_age.npz", "chain.npz"
YARDSTICKS_FILE, POINTS_FILE = "yardsticks.npz", "points.json"

Record = TypeVar("Record")


@dataclass(frozen=True)
class FitSummary:
    n_parameters: int
    objective: float
    max_gradient: float
    positive_definite: bool
    at_bounds: str
    converged: bool
    components: dict[str, float]
    caveats: list[str]


@dataclass(frozen=True)
class DrawsSummary:
    kind: Literal["chains", "bootstrap"]
    converged: bool


@dataclass(frozen=True)
class StoredFit:
    folder: Path
    draws_folder: Path | None = None
    """Of the posterior or the bootstrap."""
    draws_failed: bool = False

    @classmethod
    def of(cls, estimate: Estimate, context: Context) -> "StoredFit":
        failed = context.failure(estimate.draws) is not None
        draws = context.folder(estimate.draws) if estimate.draws and not failed else None
        return cls(context.folder(estimate.fit), draws, failed)

    @cached_property
    def summary(self) -> FitSummary:
        return FitSummary(**json.loads((self.folder / SUMMARY_FILE).read_bytes()))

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
        return self.draws if self._verdict and self._verdict.kind == "chains" else None

    @property
    def predictions(self) -> Predictions | None:
        return self._if_stored(Predictions, PREDICTIONS_FILE)

    @property
    def season(self) -> Season | None:
        return self._if_stored(Season, SEASON_FILE)

    @property
    def at_age(self) -> AtAge | None:
        return self._if_stored(AtAge, AT_AGE_FILE)

    @property
    def missed_gates(self) -> list[str]:
        """As caveat codes."""
        missed = [] if self.summary.converged else ["fit_not_converged"]
        if self.draws_failed:
            missed.append("draws_failed")
        elif self._verdict and not self._verdict.converged:
            missed.append(f"{self._verdict.kind}_not_converged")
        return missed

    @property
    def converged(self) -> bool:
        return not self.missed_gates

    def area_names(self, data: StockData) -> tuple[str, ...]:
        """A model with one area describes the whole stock, whose name is empty."""
        population = self.at_mode.population
        several = population is not None and population.area_biomass_t.shape[-1] > 1
        return data.areas.names if several and data.areas else ("",)

    @cached_property
    def _verdict(self) -> DrawsSummary | None:
        folder = self.draws_folder
        return DrawsSummary(**json.loads((folder / SUMMARY_FILE).read_bytes())) if folder else None

    def _if_stored(self, kind: type[Record], name: str) -> Record | None:
        return load_record(kind, self.folder / name) if (self.folder / name).exists() else None


def write_summary(folder: Path, summary: FitSummary | DrawsSummary) -> None:
    (folder / SUMMARY_FILE).write_bytes(json.dumps(asdict(summary), indent=1).encode())
