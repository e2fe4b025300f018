"""A management procedure that refits an assessment model every year and takes its advice."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from clupea.advice.harvest import Policy
from clupea.advice.own_forecast import own_forecast
from clupea.arrays import Floats, Ints
from clupea.closed_loop.estimates import Decision
from clupea.closed_loop.operating_model import AGES, Outcome, latest_survey, stream
from clupea.closed_loop.settings import ClosedLoopSettings
from clupea.errors import CannotFitError, ClupeaError
from clupea.inference.mode import Mode, find_mode, nearby_mode
from clupea.models.interface import Model
from clupea.models.pieces.instants import KG_PER_T
from clupea.models.resampling import proportions
from clupea.stock.data import SURFACE, AreaData, StockData

TEST_FISHERY_GEAR = "roe_seine"  # sampled even when the fishery is closed


class Assessment:
    """The fit to the real record, from which every replicate starts."""

    def __init__(self, model: Model, policy: Policy, areas: int) -> None:
        """With several `areas`, the rule is applied in each to the model's own forecast."""
        self.model, self.policy, self.areas, self.mode = model, policy, areas, find_mode(model)
        self.first_advice = self.advice(model, self.mode.point)
        if np.isnan(self.first_advice[1]).any():
            raise ClupeaError(
                "the control rule needs B0, which the refitted model does not estimate"
            )

    def advice(self, model: Model, point: Floats) -> tuple[float, Floats]:
        """The forecast of the run, and the harvest of the stock or of each area."""
        fit, policy = model.reconstruct(point[None]), self.policy
        if self.areas == 1:
            harvest = policy.chosen(policy.outlook(model.season, fit), model.data)
            return harvest.forecast_t, np.array([harvest.harvest_t])
        run_t = own_forecast(model.season, fit, policy.recent_years).area_run_t[0]
        if run_t.size != self.areas or fit.stock_recruit is None:
            raise CannotFitError("settings", "a rule by area needs a refitted model with the areas")
        unfished_t = fit.stock_recruit.unfished_biomass_t[0]
        return float(run_t.sum()), policy.rule.by_area_t(run_t, unfished_t)


class RefitManager:
    """One replicate. A fit that fails leaves last year's limit in force, or none at first."""

    def __init__(
        self,
        assessment: Assessment,
        true_ages: Ints,
        weight_g: Floats,
        settings: ClosedLoopSettings,
        seed: int,
        replicate: int,
    ) -> None:
        self._assessment, self._settings = assessment, settings
        self._seed, self._replicate = seed, replicate
        self._data = self._real = assessment.model.data
        self._positions = np.searchsorted(true_ages, self._data.ages)
        self._weight_g = weight_g[self._positions]
        self._last = assessment.model.layout.names, assessment.mode
        self._limit_t: Floats = np.zeros(assessment.areas)

    def decide(self) -> Decision:
        advice = self._advice()
        run_t, self._limit_t = advice or (math.nan, self._limit_t)
        return Decision(np.array([run_t]), np.array([self._limit_t]), np.array([advice is None]))

    def observe(self, outcome: Outcome) -> None:
        year, settings = outcome.year, self._settings
        data, catch_t = self._data, year.catch_t[0].sum(axis=0)
        shares = proportions(year.vulnerable[0].sum(axis=0)[:, self._positions])
        counts = np.zeros(shares.shape)
        for g, gear in enumerate(data.gears):
            if catch_t[g] > 0 or gear == TEST_FISHERY_GEAR:
                rng = stream(self._seed, self._replicate, AGES + g, data.last_year + 1)
                if settings.age_sd:
                    errors = rng.lognormal(0, settings.age_sd, shares.shape[1])
                    shares[g] = proportions(shares[g] * errors)
                counts[g] = rng.multinomial(settings.fish_aged, shares[g])
        removed = year.catch_t[0], KG_PER_T * outcome.ponds.product_t[0]
        if self._assessment.areas == 1:
            removed = removed[0].sum(axis=0, keepdims=True), removed[1].sum(keepdims=True)
        self._data = with_next_year(data, outcome.index_t[0], *removed, counts, self._weight_g)

    def _advice(self) -> tuple[float, Floats] | None:
        model, mode = self._assessment.model, self._assessment.mode
        if self._data is not self._real:
            try:
                model = model.continued(self._data)
                mode = self._refit(model)
            except CannotFitError:
                return None
        if not mode.converged:
            return None
        self._last = model.layout.names, mode
        if self._data is self._real:
            return self._assessment.first_advice
        advice = self._assessment.advice(model, mode.point)
        return advice if np.isfinite(advice[1]).all() else None

    def _refit(self, model: Model) -> Mode:
        """From last year's fit, in which a new parameter stands in for the one before it."""
        names, last = self._last
        if not names:
            return last
        known = {name: i for i, name in enumerate(names)}
        found = np.array([known.get(name, -1) for name in model.layout.names])
        new, nearest = found < 0, np.maximum.accumulate(np.maximum(found, 0))
        hessian = last.hessian[np.ix_(nearest, nearest)] * np.outer(~new, ~new)
        hessian[new, new] = last.hessian[nearest[new], nearest[new]]
        # A new level is best begun at the last one, and a new deviation at its own start.
        starts = np.array([last.point[nearest], np.where(new, model.start(), last.point[nearest])])
        start = starts[model.density().at_each(starts)[0].argmin()]
        mode = nearby_mode(model, start, hessian)
        return mode if mode.converged else find_mode(model)


def with_next_year(
    data: StockData,
    index_t: Floats,
    catch_t: Floats,
    product_kg: Floats,
    age_counts: Floats,
    weight_g: Floats,
) -> StockData:
    """Add a year's index (P,), catch (P, G), spawn on kelp (P,), ages (G, A) and weights (A,).

    The catch and the spawn on kelp have one row if they are the mixed stock's.
    """
    areas, index_weight = data.areas, data.index_weight
    if areas is not None:
        by_area = len(catch_t) > 1
        areas = AreaData(
            areas.names,
            _then(areas.index_t, index_t if index_t.size == len(areas.names) else np.nan),
            _then(areas.catch_t, catch_t * by_area),
            _then(areas.age_counts, 0),
            _then(areas.spawn_on_kelp_kg, product_kg * by_area),
            _then(areas.mixed_catch_t, 0 if by_area else catch_t[0]),
            _then(areas.mixed_age_counts, age_counts),
            _then(areas.mixed_spawn_on_kelp_kg, 0 if by_area else product_kg[0]),
        )
    if index_weight is not None:
        index_weight = _then(index_weight, index_weight[data.surveyed][-1])
    return replace(
        data,
        years=_then(data.years, data.last_year + 1),
        catch_t=_then(data.catch_t, catch_t.sum(axis=0)),
        catch_withheld=_then(data.catch_withheld, False),
        index_t=_then(data.index_t, index_t.sum()),
        index_survey=_then(data.index_survey, latest_survey(data)),
        age_counts=_then(data.age_counts, age_counts),
        observed_weight_g=_then(data.observed_weight_g, weight_g),
        spawn_on_kelp_kg=_then(data.spawn_on_kelp_kg, product_kg.sum()),
        index_weight=index_weight,
        areas=areas,
        catch_at_age=None,
        blend=None if data.blend is None else _then(data.blend, latest_survey(data) == SURFACE),
    )


def _then(by_year: Any, value: Any) -> Any:
    return np.concatenate([by_year, np.full((1, *by_year.shape[1:]), value, dtype=by_year.dtype)])
