"""The status, reference points and history of a weighted ensemble, and its members' parameters."""

import json

import numpy as np

from clupea.advice.zones import Yardsticks, mixture_quantiles, status_of
from clupea.archive import load_record
from clupea.arrays import Floats
from clupea.models.reconstruction import Reconstruction
from clupea.recipes.advising import PoolEnsemble
from clupea.results.rows import INTERVAL_QUANTILES, Rows
from clupea.stored.context import Context
from clupea.stored.fit import POINTS_FILE, YARDSTICKS_FILE, StoredFit


def run(recipe: PoolEnsemble, context: Context) -> None:
    if failure := next(iter(context.failures.values()), None):
        rows = Rows(context.stock, context.model)
        rows.add_failure("ensemble", failure)
        rows.save(context.output)
        return
    members = recipe.members.values()
    fits = [StoredFit.of(member.estimate, context) for member in members]
    stacks = [fit.draws or fit.at_mode for fit in fits]
    weights = np.array([member.weight for member in members])
    weights /= weights.sum()
    rows = Rows(context.stock, context.model, all(fit.converged for fit in fits))
    folders = [context.folder(member.points) for member in members]
    if not all((folder / YARDSTICKS_FILE).exists() for folder in folders):
        message = "its model estimates no B0"
        rows.add("failures", step="ensemble", code="settings", message=message)
        rows.save(context.output)
        return
    yardsticks = [load_record(Yardsticks, folder / YARDSTICKS_FILE) for folder in folders]
    rows.add("status", year=context.last_year, **status_of(yardsticks, weights.tolist()))

    medians = [_medians(stack) for stack in stacks]
    for name, weight, own, fit in zip(recipe.members, weights, medians, fits, strict=True):
        rows.add("ensemble", model=name, weight=weight, converged=fit.converged, **own)
    rows.add("ensemble", **{name: weights @ [own[name] for own in medians] for name in medians[0]})

    points = [json.loads((folder / POINTS_FILE).read_bytes()) for folder in folders]
    for alike in zip(*points, strict=True):
        rows.add("reference_points", **_pooled_point(alike, weights))

    series = [_series(stack, context.data.catch_t.sum(axis=1)) for stack in stacks]
    for name in series[0]:
        limits = mixture_quantiles([own[name] for own in series], weights, INTERVAL_QUANTILES)
        columns = dict(zip(("median", "lower", "upper"), limits, strict=True))
        rows.add("ensemble_series", quantity=name, year=context.data.years, **columns)
    rows.save(context.output)


def _medians(stack: Reconstruction) -> dict[str, float]:
    draws = {"unfished_biomass_t": stack.unfished_t, "q_surface": stack.catchability[:, 0]}
    if curve := stack.stock_recruit:
        draws |= {"steepness": curve.steepness, "r0_millions": curve.unfished_recruits.sum(axis=1)}
    if population := stack.population:
        draws["mean_m"] = population.natural_mortality.mean(axis=(1, 2))
        if law := population.density_dependence:
            draws |= {"m_base": law.base, "m1": law.decay, "m0": population.youngest_mortality}
    return {name: float(np.median(own)) for name, own in draws.items() if own is not None}


def _pooled_point(alike: tuple[dict[str, float | str], ...], weights: Floats) -> dict[str, object]:
    """A point that any member lacks is blank. The members' Monte Carlo errors are independent."""
    row: dict[str, object] = {}
    for name in dict.fromkeys(name for own in alike for name in own):
        values = [own.get(name, np.nan) for own in alike]
        if texts := [value for value in values if isinstance(value, str)]:
            row[name] = max(texts)
        else:
            parts = weights * np.array(values)
            row[name] = np.linalg.norm(parts) if name.endswith(("_se", "_se_t")) else parts.sum()
    return row


def _series(stack: Reconstruction, catch_t: Floats) -> dict[str, Floats]:
    biomass_t = stack.spawning_biomass_t
    series = {"spawning_biomass_t": biomass_t, "harvest_rate": catch_t / (catch_t + biomass_t)}
    if stack.population:
        series["natural_mortality"] = stack.population.natural_mortality.mean(axis=2)
        series["recruits_millions"] = stack.population.recruits.sum(axis=2)
    return series
