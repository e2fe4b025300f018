"""The tables of one fit: its summary, its yearly series and its residuals."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.diagnostics.residuals import index_residuals, pearson_residuals, runs_test
from clupea.models.reconstruction import Reconstruction
from clupea.results.rows import Rows, interval
from clupea.steps.areas import area_names
from clupea.steps.job import Job
from clupea.steps.stored_fit import StoredFit
from clupea.stock.data import SURVEYS, StockData

CURVE_POINTS = 50


def run(job: Job) -> None:
    if not job.has("fit"):
        rows = Rows(job.stock, job.model)
        rows.add("failures", step="fit", **job.failures["fit"])
        rows.save(job.output)
        return
    fit, data = StoredFit.among(job), job.data
    rows = Rows(job.stock, job.model, fit.converged)
    if fit.draws_failed:
        rows.add("failures", step="draws", **job.failures["draws"])
    _add_summary(rows, fit)
    rows.add(
        "biomass",
        year=data.years,
        mode_t=fit.at_mode.spawning_biomass_t[0],
        **interval(fit.draws.spawning_biomass_t if fit.draws else None, "_t"),
    )
    drawn = [values for *_, values in _profiles(fit.draws, data)] if fit.draws else []
    for i, (table, labels, values) in enumerate(_profiles(fit.at_mode, data)):
        rows.add(table, **labels, mode=values[0], **interval(drawn[i] if drawn else None))
    _add_stock_recruit(rows, fit.at_mode, data)
    if fit.summary["n_parameters"]:
        _add_residuals(rows, fit, data)
    rows.save(job.output)


def _add_summary(rows: Rows, fit: StoredFit) -> None:
    summary, curve = dict(fit.summary), fit.at_mode.stock_recruit
    components = summary.pop("components")
    del summary["caveats"]
    if curve is not None:
        summary["unfished_biomass_t"] = curve.unfished_biomass_t.sum()
        summary["steepness"] = curve.steepness.mean()
    q_surface, q_dive = fit.at_mode.catchability[0]
    rows.add("fits", q_surface=q_surface, q_dive=q_dive, **summary)
    if components:
        rows.add("components", component=list(components), value=list(components.values()))


def _profiles(
    stack: Reconstruction, data: StockData
) -> Iterator[tuple[str, dict[str, Any], Floats]]:
    """Each quantity that runs over years or ages: its table, its labels, and its (D, n) values."""
    population, curve = stack.population, stack.stock_recruit
    if population is None:
        return
    if curve is not None:
        depletion = stack.spawning_biomass_t / curve.unfished_biomass_t.sum(axis=1, keepdims=True)
        yield "series", {"quantity": "depletion", "year": data.years}, depletion
    ages = np.arange(1 - population.selectivity.shape[-1], 1) + data.ages[-1]
    for p, area in enumerate(area_names(data, population)):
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


def _add_stock_recruit(rows: Rows, at_mode: Reconstruction, data: StockData) -> None:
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
    for p, area in enumerate(area_names(data, population)):
        points = {
            "spawners_t": parents_t[:, p],
            "recruits_millions": population.recruits[0, lag:, p],
        }
        rows.add("stock_recruit", area=area, kind="estimate", year=data.years[lag:], **points)
        points = {"spawners_t": along_t[:, p], "recruits_millions": expected[:, p]}
        rows.add("stock_recruit", area=area, kind="curve", **points)


def _add_residuals(rows: Rows, fit: StoredFit, data: StockData) -> None:
    predictions = fit.predictions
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
