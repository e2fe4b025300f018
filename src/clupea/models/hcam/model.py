"""HCAMv2 behind the model interface."""

import math
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from clupea.arrays import Bools, Floats, Ints
from clupea.errors import CannotFitError
from clupea.models.forecast import pre_fishery_t
from clupea.models.hcam import objective
from clupea.models.hcam.dynamics import Fisheries
from clupea.models.hcam.parameters import hcam_layout, normal_priors
from clupea.models.hcam.settings import HcamSettings
from clupea.models.interface import Model
from clupea.models.pieces.cohorts import spawners_per_recruit
from clupea.models.reconstruction import AtAge, Predictions, Reconstruction
from clupea.models.requirements import maturity_of, require_enough_data
from clupea.models.resampling import proportions
from clupea.models.season import Season
from clupea.models.single_area import describe_single_area
from clupea.models.surveys import arrange_surveys, catchability
from clupea.stock.data import GILLNET, StockData

CONDITIONAL_Q = np.array([True, False])  # the dive index is absolute
_ALWAYS_SELECTED = 1e6  # a relative weight at which any logistic curve is 1
_STARTING_F, _MOST_DOUBLINGS = 2.0, 30


class Hcam(Model):
    Settings = HcamSettings
    season: Season
    inputs: objective.Inputs
    profiled: ClassVar[Mapping[str, tuple[float, float]]] = {
        "log_r0": (0.6, 0.6),
        "log_steepness": (0.6, 0.35),
        "mean_m": (0.15, 0.15),
    }

    def __init__(self, data: StockData, settings: HcamSettings) -> None:
        super().__init__(data, settings)
        require_enough_data(data)
        gears = len(data.gears)
        if len(settings.mortality_shares) != gears:
            raise CannotFitError("settings", f"hcam.mortality_shares needs {gears} shares")
        availability, self.caveat_codes = maturity_of(data, settings, "availability")
        if not availability.all() and availability is not data.maturity:
            raise CannotFitError(
                "settings", f"hcam.availability must be above 0 from age {data.ages[0]}"
            )
        counts = data.age_counts * (availability > 0)  # only mature fish can be caught
        shares = np.array(settings.mortality_shares)
        by_weight = np.array([gear == GILLNET for gear in data.gears])
        fish = counts.sum(axis=2)
        curve, curve_size, curve_gear = _selectivity_curves(data, settings, by_weight)
        prior_mean, prior_sd = normal_priors(settings, by_weight)
        self._index_sd = np.array([settings.surface_sd, settings.dive_sd])[data.index_survey]
        self.inputs = objective.Inputs(
            fisheries=Fisheries(
                tuple(data.ages.tolist()), data.catch_t, data.weight_g, availability, shares, curve
            ),
            surveys=arrange_surveys(data, 1 / self._index_sd),
            observed_ages=proportions(counts),
            sample_size=fish / (1 + settings.age_process_error * fish),
            curve_size=curve_size,
            curve_gear=curve_gear,
            mature_weight_g=availability * data.weight_g[0],
            prior_mean=prior_mean,
            prior_sd=prior_sd,
            high_f=(settings.high_f_from, settings.high_f_sd),
            m_step_sd=settings.m_step_sd,
            recruitment_sd=settings.recruitment_sd,
            recruitment_lag=int(data.ages[0]),
            robust_ages=settings.age_likelihood == "robust_normal",
        )
        self.evaluate = objective.evaluate
        self.layout = hcam_layout(data, settings, prior_mean, prior_sd)
        self.component_names = (*objective.COMPONENTS, *(f"ages_{gear}" for gear in data.gears))
        self.season = Season(
            ages=data.ages,
            weight_g=data.weight_g,
            availability=availability,
            spawner_share=np.ones(data.ages.size),
            mortality_shares=shares,
            gear_period=np.arange(gears),
            spawning_period=gears - 1,
        )

    def start(self) -> Floats:
        """Doubles every cohort until no catch needs a high F."""
        values = self.layout.start_values.copy()
        for _ in range(_MOST_DOUBLINGS):
            state = objective.forward(values, self.inputs)
            if state.feasible and state.history.fishing.max() < _STARTING_F:
                break
            values[self.layout.slices["log_cohort"]] += math.log(2)
        return self.layout.point(values)

    def describe(self, values: Floats) -> Reconstruction:
        inputs = self.inputs
        state = objective.forward(values, inputs)
        unfished_recruits = math.exp(values[objective.LOG_R0])
        per_recruit, _ = spawners_per_recruit(values[objective.MEAN_M], inputs.mature_weight_g)
        steepness = math.exp(values[objective.LOG_STEEPNESS])
        return describe_single_area(
            self.season,
            numbers=state.history.numbers,
            spawners_t=state.history.spawners_t,
            natural_mortality=state.mortality,
            m_share_before_run=self.season.mortality_shares[0],
            fishing_mortality=state.history.fishing,
            selectivity=state.selected[inputs.fisheries.curve[-1]],
            curve=(
                unfished_recruits * per_recruit,
                unfished_recruits,
                steepness,
                inputs.recruitment_sd,
            ),
            catchability=catchability(inputs.surveys, state.history.spawners_t, CONDITIONAL_Q),
        )

    def at_age(self, values: Floats) -> AtAge:
        state, season = objective.forward(values, self.inputs), self.season
        numbers, mature = state.history.numbers[:-1], season.availability
        before_run = season.mortality_shares[0] * state.mortality
        return AtAge(
            season.ages,
            numbers[:, None],
            state.selected[self.inputs.fisheries.curve][:, None],
            mature,
            pre_fishery_t(season.ages, numbers, mature * season.weight_g, before_run),
        )

    def predict(self, values: Floats) -> Predictions:
        history = objective.forward(values, self.inputs).history
        by_survey = catchability(self.inputs.surveys, history.spawners_t, CONDITIONAL_Q)
        return Predictions(
            observed_index=self.data.index_t,
            index=by_survey[self.data.index_survey] * history.spawners_t,
            index_sd=self._index_sd,
            observed_ages=self.inputs.observed_ages,
            ages=proportions(history.vulnerable),
            age_sample_size=self.inputs.sample_size,
        )


def _selectivity_curves(
    data: StockData, settings: HcamSettings, by_weight: Bools
) -> tuple[Ints, Floats, Ints]:
    """One curve for a gear that selects by age, and one a year for one that selects by weight."""
    needed = np.ones(data.catch_t.shape, dtype=bool)
    relative_weight = data.weight_g / data.weight_g.mean()
    if settings.gillnet_full_from_age is not None:
        relative_weight[:, data.ages >= settings.gillnet_full_from_age] = _ALWAYS_SELECTED
    curve = np.full(needed.shape, -1)
    sizes: list[Floats] = []
    gears: list[int] = []
    for gear, weighed in enumerate(by_weight):
        rows = relative_weight[needed[:, gear]] if weighed else data.ages[None].astype(float)
        curve[needed[:, gear], gear] = len(sizes) + np.arange(len(rows))
        sizes += list(rows)
        gears += [gear] * len(rows)
    return curve, np.array(sizes), np.array(gears)
