"""The mode of one model on one stock's data. A peel and a sensitivity case are fits too."""

import math

from clupea.archive import save_record
from clupea.errors import CannotFitError
from clupea.inference.mode import fit_mode
from clupea.steps import stored_fit
from clupea.steps.bound_model import load_kernels, model_of
from clupea.steps.job import Job

warm_up = load_kernels


def run(job: Job) -> None:
    model = model_of(job)
    mode = fit_mode(model)
    at_mode = model.reconstruct(mode.point[None])
    if not math.isfinite(at_mode.forecast.age4plus_t.sum() + at_mode.forecast.recruit_t.sum()):
        raise CannotFitError("numerical", "the fit gives no finite forecast")
    save_record(mode, job.output / stored_fit.MODE_FILE)
    save_record(at_mode, job.output / stored_fit.STACK_FILE)
    if mode.point.size:
        predictions = model.predict(model.layout.values(mode.point))
        save_record(predictions, job.output / stored_fit.PREDICTIONS_FILE)
    if model.season is not None:
        save_record(model.season, job.output / stored_fit.SEASON_FILE)
    lenders = [stored_fit.StoredFit(job.input(role)) for role in job.roles("borrowed")]
    stored_fit.write_summary(
        job.output,
        n_parameters=mode.point.size,
        objective=mode.objective,
        max_gradient=mode.max_gradient,
        positive_definite=mode.positive_definite,
        at_bounds=" ".join(mode.at_bounds),
        converged=mode.converged and all(lender.converged for lender in lenders),
        components=model.components(mode.point) if mode.point.size else {},
        caveats=model.caveats(),
    )
