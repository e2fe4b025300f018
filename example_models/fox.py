"""A state-space production model with no ages (Fox 1970), fitted to the catch and the spawn index.

Each year's run is its spawners plus its catch. In logs, the next run is the spawners, moved a share
of the way to the unfished biomass, plus a random error. This is an example, and has not been
reviewed as a basis for advice.
"""

import numpy as np
from pydantic import Field

from clupea.modelling import CannotFit, Model, Parameter, Settings, Stock, beta, normal

MIN_SURVEYS = 10


class FoxSettings(Settings):
    process_sd: float = Field(0.35, gt=0, description="SD of the log run about its expectation.")
    index_sd: float = Field(0.3, gt=0, description="SD of the log spawn index.")


class Fox(Model):
    Settings = FoxSettings
    profiled = {"log_unfished_t": (0.6, 0.6)}

    def parameters(self):
        data = self.data
        if data.surveyed.sum() < MIN_SURVEYS:
            raise CannotFit(f"it needs {MIN_SURVEYS} years of spawn index")
        typical = np.log(np.nanmean(data.index_t) + data.catch_t.sum(axis=1).mean())
        return [
            Parameter("log_unfished_t", typical, prior=lambda x: normal(x, typical, 1)),
            Parameter("recovery", 0.3, bounds=(0, 1), prior=lambda x: beta(x, 2, 3)),
            Parameter("log_surface_q", -0.5, prior=lambda x: normal(x, -0.569, 0.274)),
            Parameter("log_spawners_t", typical, labels=data.years),
            Parameter("log_next_run_t", typical),
        ]

    def terms(self, p):
        data, process_sd = self.data, self.settings.process_sd
        log_spawners, unfished = p["log_spawners_t"], p["log_unfished_t"]
        log_run = np.log(np.exp(log_spawners) + data.catch_t.sum(axis=1))
        expected = log_spawners + p["recovery"] * (unfished - log_spawners)
        stock, seen = self.stock(p), data.surveyed
        index_t = stock.catchability[data.index_survey] * stock.spawning_biomass_t
        return {
            "index": normal(np.log(data.index_t[seen]), np.log(index_t[seen]), stock.index_sd),
            "first_run": normal(log_run[0], unfished, 1),
            "production": normal(np.append(log_run[1:], p["log_next_run_t"]), expected, process_sd),
            # The densities above are of the runs, but the parameters are the spawners.
            "change_of_variable": log_run - log_spawners,
        }

    def stock(self, p):
        return Stock(
            spawning_biomass_t=np.exp(p["log_spawners_t"]),
            next_run_t=np.exp(p["log_next_run_t"]),
            catchability=np.stack([np.exp(p["log_surface_q"]), 1.0]),
            index_sd=self.settings.index_sd,
            unfished_t=np.exp(p["log_unfished_t"]),
        )
