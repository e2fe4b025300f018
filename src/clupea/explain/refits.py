"""Refits as they are stored, and the advice that they would give at the mode."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

import numpy as np

from clupea.advice.harvest import Outlook, Policy, weighted_outlook
from clupea.archive import load_record, save_record
from clupea.arrays import Floats
from clupea.models.reconstruction import Reconstruction
from clupea.models.season import Season
from clupea.stock.data import StockData

INDEX_FILE = "refits.json"
FIGURES = ("forecast", "harvest", "spawning_biomass", "unfished_biomass")


@dataclass(frozen=True, eq=False)
class Refit:
    at_mode: Reconstruction
    season: Season | None
    converged: bool


@dataclass(frozen=True)
class Assessed:
    """The fits that advice would rest on; or why there are none."""

    weights: Mapping[str, float] = field(default_factory=dict)
    fits: Mapping[str, Refit] = field(default_factory=dict)
    failure: str = ""

    @property
    def converged(self) -> bool:
        return not self.failure and all(fit.converged for fit in self.fits.values())

    @property
    def biomass_t(self) -> Floats:
        series = [self.fits[model].at_mode.spawning_biomass_t[0] for model in self.weights]
        return np.average(series, axis=0, weights=list(self.weights.values()))

    @property
    def has_b0(self) -> bool:
        return any(fit.at_mode.unfished_t is not None for fit in self.fits.values())

    def outlook(self, policy: Policy, borrowed_b0_t: float = math.nan) -> Outlook:
        each = {model: policy.outlook(fit.season, fit.at_mode) for model, fit in self.fits.items()}
        outlook = weighted_outlook(each, self.weights) if len(each) > 1 else each.popitem()[1]
        return outlook if self.has_b0 else replace(outlook, unfished_t=borrowed_b0_t)

    def level(self, policy: Policy, data: StockData, borrowed_b0_t: float = math.nan) -> str:
        """The recruitment that the forecast assumes."""
        return policy.chosen(self.outlook(policy, borrowed_b0_t), data).recruitment

    def figures(self, policy: Policy, data: StockData, borrowed_b0_t: float = math.nan) -> Floats:
        """In the order of FIGURES."""
        outlook = self.outlook(policy, borrowed_b0_t)
        harvest = policy.chosen(outlook, data)
        estimates = outlook.spawning_biomass_t, outlook.unfished_t
        return np.array([harvest.forecast_t, harvest.harvest_t, *estimates])


def save_assessed(named: Mapping[str, Assessed], folder: Path) -> None:
    """A fit that several of them share is written once."""
    distinct = dict.fromkeys(fit for one in named.values() for fit in one.fits.values())
    files = {fit: f"{number}.npz" for number, fit in enumerate(distinct)}
    for fit, file in files.items():
        save_record(fit, folder / file)
    index = {
        name: vars(one) | {"fits": {model: files[fit] for model, fit in one.fits.items()}}
        for name, one in named.items()
    }
    (folder / INDEX_FILE).write_bytes(json.dumps(index, indent=1).encode())


def load_assessed(folder: Path) -> dict[str, Assessed]:
    @cache
    def load(file: str) -> Refit:
        return load_record(Refit, folder / file)

    return {
        name: Assessed(**one | {"fits": {model: load(file) for model, file in one["fits"].items()}})
        for name, one in json.loads((folder / INDEX_FILE).read_bytes()).items()
    }
