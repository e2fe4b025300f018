"""Closed-loop simulation of a management procedure (Kronlund et al. 2018, 4.2 and appendix G)."""

from dataclasses import dataclass

import numpy as np

from clupea.advice.harvest import Policy
from clupea.arrays import Bools, Floats, Ints
from clupea.closed_loop.estimates import IndexManager, Manager, PerfectManager
from clupea.closed_loop.operating_model import OperatingModel
from clupea.closed_loop.refits import Assessment, RefitManager
from clupea.closed_loop.settings import ClosedLoopSettings
from clupea.errors import CannotFitError
from clupea.models.interface import Model
from clupea.models.reconstruction import Reconstruction, concatenate, select
from clupea.models.season import Season
from clupea.stock.data import StockData

# numpy's order of summation can follow an array's shape. So a replicate is always computed among
# the same neighbours, and is the same to the last bit in any batch.
BLOCK = 25


@dataclass(frozen=True)
class Trajectories:
    """R replicates over Y years and P areas."""

    replicate: Ints  # (R,)
    draw: Ints  # (R,) position in the posterior
    unfished_t: Floats  # (R, P)
    spawning_biomass_t: Floats  # (R, Y, P)
    catch_t: Floats  # (R, Y, P)
    estimated_run_t: Floats  # (R, Y), NaN where a refit failed
    limit_t: Floats  # (R, Y)
    refit_failed: Bools  # (R, Y)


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
) -> Trajectories:
    """`season` and `draws` are the operating model's. `estimate` is `index`, `perfect`, or the
    model to refit."""
    if season is None:
        raise CannotFitError("settings", "an operating model needs numbers at age")
    assessment = None if isinstance(estimate, str) else Assessment(estimate, policy)
    rule, size = policy.rule, 1 if assessment else BLOCK
    parts = []
    for first in sorted({replicate // size * size for replicate in replicates}):
        block = range(first, first + size)
        truth = OperatingModel(data, season, draws, scenario, block, settings, seed)
        manager: Manager
        if assessment is not None:
            manager = RefitManager(
                assessment, season.ages, truth.weight_g, settings.fish_aged, seed, first
            )
        elif estimate == "perfect":
            manager = PerfectManager(truth, rule)
        else:
            manager = IndexManager(data, draws, rule, settings.index_years, size)
        parts.append(_run_block(truth, manager, block, settings.years))
    joined = concatenate(parts)
    return select(joined, np.isin(joined.replicate, replicates))


def _run_block(truth: OperatingModel, manager: Manager, block: range, count: int) -> Trajectories:
    decisions, years = [], []
    for _ in range(count):
        decisions.append(manager.decide())
        year, index_t = truth.fish(decisions[-1].limit_t)
        manager.observe(year, index_t)
        years.append(year)
    return Trajectories(
        replicate=np.array(block),
        draw=truth.draw,
        unfished_t=truth.unfished_t,
        spawning_biomass_t=np.stack([year.spawners_t for year in years], axis=1),
        catch_t=np.stack([year.catch_t.sum(axis=2) for year in years], axis=1),
        estimated_run_t=np.stack([decision.run_t for decision in decisions], axis=1),
        limit_t=np.stack([decision.limit_t for decision in decisions], axis=1),
        refit_failed=np.stack([decision.failed for decision in decisions], axis=1),
    )
