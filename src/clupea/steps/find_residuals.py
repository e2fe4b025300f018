"""The one-step-ahead residuals of a fit's age samples."""

from collections import defaultdict
from dataclasses import asdict

import numpy as np

from clupea.diagnostics.one_step import one_step_residuals, summarise
from clupea.recipes.evaluating import FindResiduals
from clupea.results.rows import Rows
from clupea.stored.context import Context
from clupea.stored.fit import StoredFit
from clupea.stored.model import mode_of, model_of


def run(recipe: FindResiduals, context: Context) -> None:
    point, model, data = mode_of(recipe, context).point, model_of(recipe, context), context.data
    rows = Rows(context.stock, context.model, StoredFit(context.folder(recipe.fit)).converged)
    rng = np.random.default_rng(recipe.seed)
    by_gear: dict[str, list[float]] = defaultdict(list)
    for series in model.fitted_ages(model.layout.named(model.layout.values(point))):
        residuals, gear = one_step_residuals(series, rng), data.gears[series.gear]
        year, age = np.nonzero(np.isfinite(residuals))
        where = {"area": series.area, "year": data.years[year], "age": series.ages[age]}
        rows.add("age_residuals", **where, gear=gear, residual=residuals[year, age])
        by_gear[gear] += residuals[year, age].tolist()
    for gear in data.gears:
        if len(by_gear[gear]) > 1:
            rows.add(
                "age_residual_summary", gear=gear, **asdict(summarise(np.array(by_gear[gear])))
            )
    rows.save(context.output)
