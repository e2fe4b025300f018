"""The escapement model behind the model interface. It is arithmetic: nothing is estimated."""

import math
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.errors import CannotFitError
from clupea.models.escapement.settings import EscapementSettings
from clupea.models.forecast import RECRUITMENT_AGE
from clupea.models.interface import Model
from clupea.models.layout import Block, Named
from clupea.models.reconstruction import Forecast, Predictions, Reconstruction
from clupea.models.requirements import ranked_years, require_plausible_catch
from clupea.models.resampling import proportions
from clupea.stock.data import GILLNET, SURVEYS, StockData

INDEX_SD = math.sqrt(0.05)  # only for resampling (Haist et al. 1988, section 3.2)


class Escapement(Model):
    Settings = EscapementSettings
    settings: EscapementSettings

    def __init__(self, data: StockData, settings: EscapementSettings) -> None:
        super().__init__(data, settings)
        if isinstance(settings.surface_q, str):
            raise CannotFitError(
                "settings",
                f"escapement.surface_q names the model {settings.surface_q!r}, "
                "whose surface q was not supplied; fit that model too, or give a number",
            )
        if not data.ages[0] <= RECRUITMENT_AGE < data.ages[-1]:
            raise CannotFitError("too_few_ages", "the forecast needs ages 3 and 4 at least")
        if not data.surveyed[-1]:
            raise CannotFitError(
                "no_last_index", f"no spawn index in {data.last_year}, so no spawners to carry on"
            )
        require_plausible_catch(data)
        unselective = [gear != GILLNET for gear in data.gears]
        self._composition = proportions(data.age_counts[:, unselective].sum(axis=1))
        self._sampled = self._composition.sum(axis=1) > 0
        self.caveat_codes = () if self._sampled[-1] else ("borrowed_ages",)
        self._reconstruction = self._reconstruct(np.array([settings.surface_q, 1.0]))

    def parameters(self) -> list[Block]:
        return []

    def terms(self, p: Named) -> dict[str, Any]:
        return {}

    def estimate(self, p: Named) -> Reconstruction:
        return self._reconstruction

    def expect(self, p: Named) -> Predictions:
        """The observations are taken as they are, so none counts as fitted."""
        observed_ages = proportions(self.data.age_counts)
        return Predictions(
            observed_index=np.full(self.data.years.size, np.nan),
            index=self.data.index_t,
            index_sd=np.full(self.data.years.size, INDEX_SD),
            observed_ages=observed_ages,
            ages=observed_ages,
            age_sample_size=np.zeros(observed_ages.shape[:2]),
        )

    def simulate(self, values: Floats, rng: np.random.Generator) -> StockData:
        return self.resample(values, rng)

    def _reconstruct(self, catchability: Floats) -> Reconstruction:
        data = self.data
        age3 = RECRUITMENT_AGE - int(data.ages[0])
        spawners_t = data.index_t / catchability[data.index_survey]
        stock_t = spawners_t + data.catch_t.sum(axis=1)
        age3_share = proportions(self._composition * data.weight_g)[:, age3]
        age3_t = np.where(self._sampled, stock_t * age3_share, np.nan)
        recruit_t = age3_t[ranked_years(data.years, self.settings, np.isfinite(age3_t))]

        composition, weight_g = self._last_composition(), data.weight_g[-1]
        spawners = spawners_t[-1] * composition / (composition @ weight_g)
        next_weight_g = np.append(weight_g[1:], weight_g[-1])
        returning_t = spawners * self.settings.survival * next_weight_g
        used = np.isin(range(len(SURVEYS)), data.index_survey[data.surveyed])
        return Reconstruction(
            spawning_biomass_t=spawners_t,
            age3_strength=age3_t,
            catchability=np.where(used, catchability, np.nan),
            forecast=Forecast(returning_t[age3:].sum(), recruit_t, np.array(np.nan)),
        )

    def _last_composition(self) -> Floats:
        known = self._composition[self._sampled]
        use_latest = self._sampled[-1] or self.settings.missing_ages == "latest"
        composition: Floats = known[-1] if use_latest else known.mean(axis=0)
        return composition
