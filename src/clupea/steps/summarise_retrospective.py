"""One model's peels beside its full fit."""

import numpy as np

from clupea.advice.harvest import outlook_of, roe_catch_t
from clupea.advice.recruitment import at_level
from clupea.diagnostics.retrospective import (
    hindcast_index,
    mean_or_nan,
    relative_errors,
    scaled_error,
)
from clupea.models.reconstruction import Predictions
from clupea.recipes.evaluating import SummariseRetrospective
from clupea.results.rows import Rows, interval
from clupea.stock.data import StockData
from clupea.stored.context import Context
from clupea.stored.fit import StoredFit


def run(recipe: SummariseRetrospective, context: Context) -> None:
    full, data = StoredFit.of(recipe.full, context), context.data
    rows = Rows(context.stock, context.model, full.converged)
    _add_series(rows, full, data, context.last_year)
    scored = []
    for year, estimate in recipe.peels.items():
        if failure := context.failure(estimate.fit):
            failed = {"last_year": year, "converged": False}
            rows.add("retrospective", year=year, **failed)
            rows.add("retrospective_peels", note=str(failure), **failed)
            continue
        peel = StoredFit.of(estimate, context)
        _add_series(rows, peel, data, year)
        row = _against_full_fit(peel, full, data, year)
        rows.add("retrospective_peels", last_year=year, converged=peel.converged, **row)
        if peel.summary.converged:
            before = _comparable_index(full, data, year)
            scored.append(
                (row["relative_error"], row["predicted_index"], row["observed_index"], before)
            )
    errors, *hindcasts = np.reshape(scored, (-1, 4)).T
    count, mase = scaled_error(*hindcasts)
    rows.add(
        "retrospective_summary",
        peels=len(recipe.peels),
        converged_peels=len(scored),
        mohns_rho=mean_or_nan(errors),
        mean_absolute_error=mean_or_nan(np.abs(errors)),
        hindcasts=count,
        mase=mase,
    )
    rows.save(context.output)


def _add_series(rows: Rows, fit: StoredFit, data: StockData, last_year: int) -> None:
    rows.add(
        "retrospective",
        last_year=last_year,
        year=data.years[data.years <= last_year],
        mode_t=fit.at_mode.spawning_biomass_t[0],
        converged=fit.converged,
        **interval(fit.draws.spawning_biomass_t if fit.draws else None, "_t"),
    )


def _against_full_fit(
    peel: StoredFit, full: StoredFit, data: StockData, year: int
) -> dict[str, float]:
    last, outlook = year - int(data.years[0]), outlook_of(peel.at_mode)
    later_t, roe_t = full.at_mode.spawning_biomass_t[0], roe_catch_t(data)[last + 1]
    aged_t = outlook.age4plus_t + outlook.aged_recruit_t
    catchability = _fitted_catchability(peel, data, int(data.index_survey[last + 1]))
    return {
        "spawning_biomass_t": outlook.spawning_biomass_t,
        "later_biomass_t": later_t[last],
        "relative_error": relative_errors(peel.at_mode.spawning_biomass_t[0], later_t[: last + 1])[
            -1
        ],
        "unfished_biomass_t": outlook.unfished_t,
        "forecast_t": outlook.age4plus_t + at_level(outlook.recruit_t, "average"),
        "aged_forecast_t": aged_t,
        "later_run_t": later_t[last + 1] + roe_t,
        "predicted_index": hindcast_index(aged_t, roe_t, catchability),
        "observed_index": _fitted(full).observed_index[last + 1],
    }


def _fitted(fit: StoredFit) -> Predictions:
    predictions = fit.predictions
    assert predictions, "only a model with parameters is peeled"
    return predictions


def _fitted_catchability(peel: StoredFit, data: StockData, survey: int) -> float:
    """On the scale of the index that the model fits, which need not be in tonnes."""
    fit, biomass_t = _fitted(peel), peel.at_mode.spawning_biomass_t[0]
    seen = np.isfinite(fit.observed_index) & (data.index_survey[: biomass_t.size] == survey)
    return float((fit.index / biomass_t)[seen][-1]) if seen.any() else np.nan


def _comparable_index(full: StoredFit, data: StockData, year: int) -> float:
    """The index of `year`, unless the next year's is from the other survey."""
    last = year - int(data.years[0])
    same_survey = data.index_survey[last] == data.index_survey[last + 1]
    return float(_fitted(full).observed_index[last]) if same_survey else np.nan
