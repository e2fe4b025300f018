"""The mode of one model on one stock's data."""

import math

from clupea.archive import save_record
from clupea.errors import CannotFitError
from clupea.inference.kernels import load_kernels
from clupea.inference.mode import fit_mode
from clupea.recipes.fitting import FitModel
from clupea.stored import fit as stored
from clupea.stored.context import Context
from clupea.stored.model import model_of

warm_up = load_kernels


def run(recipe: FitModel, context: Context) -> None:
    model = model_of(recipe, context)
    mode = fit_mode(model)
    at_mode, values = model.reconstruct(mode.point[None]), model.layout.values(mode.point)
    if not math.isfinite(at_mode.forecast.age4plus_t.sum() + at_mode.forecast.recruit_t.sum()):
        raise CannotFitError("numerical", "the fit gives no finite forecast")
    records = {
        stored.MODE_FILE: mode,
        stored.STACK_FILE: at_mode,
        stored.PREDICTIONS_FILE: model.predict(values) if values.size else None,
        stored.SEASON_FILE: model.season,
        stored.AT_AGE_FILE: model.at_age(values),
    }
    for name, record in records.items():
        if record is not None:
            save_record(record, context.output / name)
    lender = stored.StoredFit(context.folder(lent)) if (lent := recipe.surface_q_from) else None
    summary = stored.FitSummary(
        n_parameters=mode.point.size,
        objective=mode.objective,
        max_gradient=mode.max_gradient,
        positive_definite=mode.positive_definite,
        at_bounds=" ".join(mode.at_bounds),
        converged=mode.converged and (lender is None or lender.converged),
        components=model.components(mode.point) if mode.point.size else {},
        caveats=model.caveats(),
    )
    stored.write_summary(context.output, summary)
