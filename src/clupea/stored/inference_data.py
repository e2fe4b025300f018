"""Posteriors as ArviZ objects."""

import warnings
from typing import Any

import numpy as np

from clupea.archive import load_record
from clupea.errors import ClupeaError
from clupea.inference.headline import headline_quantities
from clupea.inference.posterior import Parameters
from clupea.models.reconstruction import Reconstruction
from clupea.provenance.published import PublishedRun
from clupea.stock.names import stock_code
from clupea.stored.fit import PARAMETERS_FILE, STACK_FILE


def inference_data(parameters: Parameters, draws: Reconstruction) -> Any:
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        import arviz  # it takes seconds to import, and announces its next version

    shape = parameters.diverged.shape
    variables = headline_quantities(draws) | {"spawning_biomass_t": draws.spawning_biomass_t}
    coords: dict[str, Any] = {"year": parameters.years}
    dims = {"spawning_biomass_t": ["year"]}
    blocks = np.array([name.partition("[")[0] for name in parameters.names])
    for block in dict.fromkeys(blocks.tolist()):
        columns = np.flatnonzero(blocks == block)
        labels = [parameters.names[column].partition("[")[2][:-1] for column in columns]
        variables[block] = parameters.values[:, columns if labels[0] else columns[0]]
        if labels[0]:
            coords[f"{block}_label"], dims[block] = labels, [f"{block}_label"]
    return arviz.from_dict(
        posterior={name: v.reshape(*shape, *v.shape[1:]) for name, v in variables.items()},
        sample_stats={"diverging": parameters.diverged},
        coords=coords,
        dims=dims,
    )


def stored_posterior(run: PublishedRun, stock: str, model: str) -> Any:
    """Read from the store alone, so that it does not depend on today's model code."""
    wanted = ("posterior", stock_code(stock), model, "")
    for task in run.tasks:
        if (task.recipe.step, task.recipe.stock, task.recipe.model, task.detail) == wanted:
            folder = run.store.path(task.key)
            if run.store.faults(task.key):
                raise ClupeaError(f"{folder} is damaged or missing. Run again to restore it.")
            if not run.manifest(task)["failure"]:
                parameters = load_record(Parameters, folder / PARAMETERS_FILE)
                return inference_data(parameters, load_record(Reconstruction, folder / STACK_FILE))
    raise ClupeaError(f"{run.results} holds no posterior of `{model}` for {stock}.")
