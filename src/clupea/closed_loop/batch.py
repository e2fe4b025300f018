"""Closed-loop simulation of a management procedure (Kronlund et al. 2018, 4.2 and appendix G)."""

import numpy as np

from clupea.advice.harvest import Policy
from clupea.closed_loop.estimates import IndexManager, Manager, PerfectManager
from clupea.closed_loop.operating_model import OperatingModel
from clupea.closed_loop.refits import Assessment, RefitManager
from clupea.closed_loop.settings import ClosedLoopSettings, Fishery
from clupea.closed_loop.trajectories import Trajectories
from clupea.errors import CannotFitError
from clupea.models.interface import Model
from clupea.models.reconstruction import Reconstruction, concatenate, select
from clupea.models.season import Season
from clupea.stock.data import StockData

# numpy's order of summation can follow an array's shape. So a replicate is always computed among
# the same neighbours, and is the same to the last bit in any batch.
BLOCK = 25


def run_batch(
    data: StockData,
    season: Season | None,
    draws: Reconstruction,
    scenario: str,
    estimate: str | Model,
    policy: Policy,
    replicates: range,
    settings: ClosedLoopSettings,
    seed: int,
    fishery: Fishery | None = None,
) -> Trajectories:
    """`season` and `draws` are the operating model's. `estimate` is `index`, `perfect`, or the
    model to refit."""
    if season is None:
        raise CannotFitError("settings", "an operating model needs numbers at age")
    fishery = fishery or Fishery()
    areas = draws.population.area_biomass_t.shape[2] if draws.population and fishery.by_area else 1
    assessment = None if isinstance(estimate, str) else Assessment(estimate, policy, areas)
    rule, size = policy.rule, 1 if assessment else BLOCK
    parts = []
    for first in sorted({replicate // size * size for replicate in replicates}):
        block = range(first, first + size)
        truth = OperatingModel(data, season, draws, scenario, block, settings, seed, fishery)
        manager: Manager
        if assessment is not None:
            manager = RefitManager(assessment, season.ages, truth.weight_g, settings, seed, first)
        elif estimate == "perfect":
            manager = PerfectManager(truth, rule, areas > 1)
        else:
            manager = IndexManager(data, draws, rule, settings.index_years, size, areas > 1)
        parts.append(_run_block(truth, manager, block, settings.years))
    joined = concatenate(parts)
    return select(joined, np.isin(joined.replicate, replicates))


def _run_block(truth: OperatingModel, manager: Manager, block: range, count: int) -> Trajectories:
    decisions, outcomes = [], []
    for _ in range(count):
        decisions.append(manager.decide())
        outcomes.append(truth.fish(decisions[-1].limit_t))
        manager.observe(outcomes[-1])
    years, ponds = [one.year for one in outcomes], [one.ponds for one in outcomes]
    return Trajectories(
        replicate=np.array(block),
        draw=truth.draw,
        unfished_t=truth.unfished_t,
        spawning_biomass_t=np.stack([year.spawners_t for year in years], axis=1),
        catch_t=np.stack([year.catch_t.sum(axis=2) for year in years], axis=1),
        estimated_run_t=np.stack([decision.run_t for decision in decisions], axis=1),
        limit_t=np.stack([decision.limit_t for decision in decisions], axis=1),
        refit_failed=np.stack([decision.failed for decision in decisions], axis=1),
        index_t=np.stack([outcome.index_t for outcome in outcomes], axis=1),
        ponded_t=np.stack([pond.ponded_t for pond in ponds], axis=1),
        product_t=np.stack([pond.product_t for pond in ponds], axis=1),
        pond_deaths_t=np.stack([pond.dead_t for pond in ponds], axis=1),
    )
