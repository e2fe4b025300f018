"""SISCAH's two laws of natural mortality."""

import math
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.models.interface import OpenSetting
from clupea.models.layout import Block, Named
from clupea.models.pieces.densities import normal
from clupea.models.reconstruction import DensityDependence
from clupea.models.siscah.equations import Siscah, State
from clupea.models.siscah.settings import PUBLISHED_M_BASE, DdmSettings, DimSettings
from clupea.stock.data import StockData

M_BASE_RANGE = (0.1, 1.0)
FIRST_M1 = 3.0


class SiscahDim(Siscah):
    """Density-independent: log M is a random walk."""

    Settings = DimSettings

    def mortality_parameters(self) -> list[Block]:
        return [Block("log_m", math.log(self.settings.m_prior.median), [*self.data.years])]

    def unfished_m(self, p: Named) -> Any:
        return np.exp(p["log_m"]).mean()

    def mortality(self, p: Named, unfished_numbers: Floats) -> tuple[Floats, None]:
        return np.exp(p["log_m"]), None

    def mortality_terms(self, p: Named, state: State) -> dict[str, Any]:
        prior = self.settings.m_prior
        return {
            "m_steps": normal(np.diff(p["log_m"]) / self.settings.m_sd, 0, 1),
            "m_prior": normal(p["log_m"][0], math.log(prior.median), prior.log_sd),
        }


class SiscahDdm(Siscah):
    """Density-dependent: M scatters about a curve that rises as the stock falls."""

    Settings = DdmSettings

    def __init__(self, data: StockData, settings: DdmSettings) -> None:
        super().__init__(data, settings)
        published = PUBLISHED_M_BASE.get(data.stock)
        self.m_base = settings.m_base or published or settings.m_prior.median
        if settings.m_base is None and published is None:
            data_terms = ("index", *(f"ages_{data.gears[g]}" for g in self.aged))
            self.open_setting = OpenSetting("m_base", M_BASE_RANGE, data_terms)

    def mortality_parameters(self) -> list[Block]:
        return [
            Block("log_m1", math.log(FIRST_M1)),
            Block("log_m", math.log(self.settings.m_prior.median), [*self.data.years[1:]]),
        ]

    def unfished_m(self, p: Named) -> Any:
        return self.m_base + np.exp(-np.exp(p["log_m1"]))

    def mortality(self, p: Named, unfished_numbers: Floats) -> tuple[Floats, DensityDependence]:
        unfished_t = unfished_numbers[1:] @ self.mean_weight_g[1:]
        parts = np.stack([self.m_base, np.exp(p["log_m1"]), unfished_t, self.settings.m_sd])
        law = DensityDependence(*parts[:, None])
        first_t = np.exp(p["log_first_numbers"][1:]) @ self.season.weight_g[0, 1:]
        return np.hstack([law.mortality(first_t), np.exp(p["log_m"])]), law

    def mortality_terms(self, p: Named, state: State) -> dict[str, Any]:
        assert state.dependence is not None
        older_t = (state.history.numbers[1:-1, 1:] * self.season.weight_g[1:, 1:]).sum(axis=1)
        errors = p["log_m"] - np.log(state.dependence.mortality(older_t))
        prior, log_m0 = self.settings.m_prior, np.log(state.unfished_m)
        # DFO's term for the change from M0 to log m1.
        change = np.exp(p["log_m1"]) + log_m0 - p["log_m1"]
        return {
            "m_errors": normal(errors / self.settings.m_sd, 0, 1),
            "m_prior": normal(log_m0, math.log(prior.median), prior.log_sd) + change,
        }
