"""The tables of one fit: its summary, its yearly series and its residuals."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from clupea.advice.harvest import outlook_of, roe_catch_t
from clupea.advice.recruitment import LEVELS, level_limits
from clupea.arrays import Floats
from clupea.diagnostics.residuals import index_residuals, pearson_residuals, runs_test
from clupea.models.reconstruction import AtAge, Predictions, Reconstruction
from clupea.recipes.advising import TabulateEstimates
from clupea.results.rows import Rows, interval
from clupea.stock.data import SURVEYS, StockData
from clupea.stored.context import Context
from clupea.stored.fit import StoredFit

CURVE_POINTS = 50


def run(recipe: TabulateEstimates, context: Context) -> None:
    if failure := context.failure(recipe.estimate.fit):
        rows = Rows(context.stock, context.model)
        rows.add_failure("fit", failure)
        rows.save(context.output)
        return
    fit, data = StoredFit.of(recipe.estimate, context), context.data
    rows = Rows(context.stock, context.model, fit.converged)
    if failure := context.failure(recipe.estimate.draws):
        rows.add_failure("draws", failure)
    _add_summary(rows, fit)
    rows.add(
        "biomass",
        year=data.years,
        mode_t=fit.at_mode.spawning_biomass_t[0],
        **interval(fit.draws.spawning_biomass_t if fit.draws else None, "_t"),
    )
    areas, at_age = fit.area_names(data), fit.at_age
    drawn = [values for *_, values in _profiles(fit.draws, data, areas)] if fit.draws else []
    for i, (table, labels, values) in enumerate(_profiles(fit.at_mode, data, areas)):
        more = {"maturity": at_age.maturity} if at_age and table == "selectivity" else {}
        rows.add(table, **labels, **more, mode=values[0], **interval(drawn[i] if drawn else None))
    _add_stock_recruit(rows, fit.at_mode, data, areas)
    _add_age3_recruits(rows, fit, data)
    if at_age:
        _add_at_age(rows, at_age, data, areas)
    if predictions := fit.predictions:
        _add_residuals(rows, fit, predictions, data)
    rows.save(context.output)


def _add_summary(rows: Rows, fit: StoredFit) -> None:
    summary, curve = asdict(fit.summary), fit.at_mode.stock_recruit
    components = summary.pop("components")
    del summary["caveats"]
    if fit.at_mode.unfished_t is not None:
        summary["unfished_biomass_t"] = fit.at_mode.unfished_t
    if curve is not None:
        summary["steepness"] = curve.steepness.mean()
    if (population := fit.at_mode.population) and (law := population.density_dependence):
        summary |= {"m_base": law.base.mean(), "m1": law.decay.mean()}
    q_surface, q_dive = fit.at_mode.catchability[0]
    rows.add("fits", q_surface=q_surface, q_dive=q_dive, **summary)
    if components:
        rows.add("components", component=list(components), value=list(components.values()))


def _profiles(
    stack: Reconstruction, data: StockData, areas: tuple[str, ...]
) -> Iterator[tuple[str, dict[str, Any], Floats]]:
    """Each quantity that runs over years or ages: its table, its labels, and its (D, n) values."""
    population, biomass_t = stack.population, stack.spawning_biomass_t
    yield "series", {"quantity": "pre_fishery_t", "year": data.years}, biomass_t + roe_catch_t(data)
    if stack.unfished_t is not None:
        depletion = biomass_t / stack.unfished_t[:, None]
        yield "series", {"quantity": "depletion", "year": data.years}, depletion
    if population is None:
        return
    if population.untaken_share is not None:
        untaken_t = (population.untaken_share * data.catch_t).sum(axis=2)
        yield "series", {"quantity": "untaken_catch_t", "year": data.years}, untaken_t
    ages = np.arange(1 - population.selectivity.shape[-1], 1) + data.ages[-1]
    for p, area in enumerate(areas):
        yearly = {
            "recruits_millions": population.recruits,
            "natural_mortality": population.natural_mortality,
            **({"area_biomass_t": population.area_biomass_t} if area else {}),
        }
        where = {"area": area, "year": data.years}
        for quantity, values in yearly.items():
            yield "series", {"quantity": quantity, **where}, values[:, :, p]
        for g, gear in enumerate(data.gears):
            labels = {"quantity": "fishing_mortality", "gear": gear, **where}
            yield "series", labels, population.fishing_mortality[:, :, p, g]
            labels = {"area": area, "gear": gear, "age": ages}
            yield "selectivity", labels, population.selectivity[:, p, g]


def _add_stock_recruit(
    rows: Rows, at_mode: Reconstruction, data: StockData, areas: tuple[str, ...]
) -> None:
    population, curve = at_mode.population, at_mode.stock_recruit
    if population is None:
        return
    lag = int(data.ages[-1]) + 1 - population.selectivity.shape[-1]
    parents_t = population.area_biomass_t[0, :-lag]
    if curve is not None:
        along_t = np.linspace(0, np.maximum(parents_t.max(axis=0), 1), CURVE_POINTS)
        expected = curve.recruits(along_t)
    else:
        order = parents_t.argsort(axis=0)
        along_t = np.take_along_axis(parents_t, order, axis=0)
        expected = np.take_along_axis(population.expected_recruits[0, lag:], order, axis=0)
    for p, area in enumerate(areas):
        points = {
            "spawners_t": parents_t[:, p],
            "recruits_millions": population.recruits[0, lag:, p],
        }
        rows.add("stock_recruit", area=area, kind="estimate", year=data.years[lag:], **points)
        points = {"spawners_t": along_t[:, p], "recruits_millions": expected[:, p]}
        rows.add("stock_recruit", area=area, kind="curve", **points)


def _add_age3_recruits(rows: Rows, fit: StoredFit, data: StockData) -> None:
    """Ranked as the recruitment rule ranks them: by the posterior's medians if there are any."""
    strength = outlook_of(fit.posterior or fit.at_mode).age3_strength
    known = np.isfinite(strength)
    if not known.any():
        return
    poor_up_to, good_from = level_limits(strength)
    level = np.where(strength >= good_from, 2, np.where(strength <= poor_up_to, 0, 1))
    rows.add(
        "age3_recruits",
        year=data.years[known],
        unit="millions" if fit.at_mode.population else "tonnes",
        recruitment=np.array(LEVELS)[level[known]],
        poor_up_to=poor_up_to,
        good_from=good_from,
        mode=fit.at_mode.age3_strength[0, known],
        **interval(fit.draws.age3_strength[:, known] if fit.draws else None),
    )


def _add_at_age(rows: Rows, at_age: AtAge, data: StockData, areas: tuple[str, ...]) -> None:
    for p, area in enumerate(areas):
        where = {"area": area, "year": data.years[:, None], "age": at_age.ages}
        rows.add("numbers_at_age", **where, numbers_millions=at_age.numbers[:, p])
        for g, gear in enumerate(data.gears):
            rows.add("selectivity_by_year", **where, gear=gear, mode=at_age.selectivity[:, p, g])


def _add_residuals(rows: Rows, fit: StoredFit, predictions: Predictions, data: StockData) -> None:
    residuals = index_residuals(predictions)
    lower, upper = _predictive_interval(fit.draws_folder, data.years.size)
    for s, survey in enumerate(SURVEYS):
        seen = np.isfinite(residuals) & (data.index_survey == s)
        if seen.any():
            rows.add(
                "index_fit",
                year=data.years[seen],
                survey=survey,
                observed=predictions.observed_index[seen],
                predicted=predictions.index[seen],
                residual=residuals[seen],
                lower=lower[seen],
                upper=upper[seen],
            )
            runs, p_value = runs_test(residuals[seen])
            rows.add(
                "runs_tests", survey=survey, observations=seen.sum(), runs=runs, p_value=p_value
            )
    year, gear = np.nonzero(predictions.age_sample_size)
    rows.add(
        "age_fit",
        year=data.years[year, None],
        gear=np.array(data.gears)[gear, None],
        age=data.ages,
        observed=predictions.observed_ages[year, gear],
        predicted=predictions.ages[year, gear],
        pearson_residual=pearson_residuals(predictions)[year, gear],
    )


def _predictive_interval(draws_folder: Path | None, years: int) -> Floats:
    path = draws_folder and draws_folder / "predictive_index.npy"
    return np.load(path) if path and path.exists() else np.full((2, years), np.nan)
