"""clupea from a notebook. These names are the package's public Python interface.

The calls here work in memory and store nothing. With the same data, settings and seed they give
the numbers that the pipeline gives.
"""

import shutil
import tempfile
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from clupea.config.files import own_or_shipped
from clupea.config.own_models import own_models
from clupea.config.parsing import parse_over
from clupea.config.resolve import models_of, parse_config
from clupea.errors import ClupeaError
from clupea.inference.chain import sample_chains
from clupea.inference.mode import Mode, find_mode, fit_mode
from clupea.inference.open_setting import settled
from clupea.inference.posterior import join_chains
from clupea.inference.samplers import sampler_named
from clupea.ingest.folder import list_raw_files
from clupea.models.binding import bind
from clupea.models.interface import Model
from clupea.own_models.checking import checked_model
from clupea.prepare.folder import prepare_folder
from clupea.provenance.hashing import derive_seed
from clupea.provenance.published import PublishedRun
from clupea.results.catalogue import TABLES
from clupea.steps.build_database import OFFLINE
from clupea.stock.data import StockData
from clupea.stored.inference_data import inference_data, stored_posterior
from clupea.validation.listing import problems_text

__all__ = ["ClupeaError", "Fit", "fit", "load", "read_posterior", "read_results", "sample"]


@dataclass(frozen=True)
class Fit:
    """A model at its mode."""

    stock: str
    model: str
    objective: float
    converged: bool
    parameters: Any
    """A pandas Series of the free parameters, by name."""
    spawning_biomass_t: Any
    """A pandas Series, by year."""
    _bound: Model = field(repr=False)
    _mode: Mode = field(repr=False)


def load(
    folder: str | Path, *, last_year: int | None = None, **data_settings: Any
) -> dict[str, StockData]:
    """Read and validate a raw-data folder. Keywords are the config's `data` keys."""
    config = parse_config({"data": data_settings, "last_year": last_year})
    files = list_raw_files(own_or_shipped(folder, Path.cwd()))
    prepared = prepare_folder(files, config.data, last_year=config.last_year)
    if prepared.count("error") or prepared.count("blocks_fit"):
        raise ClupeaError(problems_text(prepared.problems))
    if prepared.problems:
        warnings.warn(problems_text(prepared.problems), stacklevel=2)
    return prepared.stocks


def fit(data: StockData, model: str | type[Model] = "hcam", **settings: Any) -> Fit:
    """Find the mode of a model, named or your own class. Keywords are its keys in the config."""
    if not isinstance(data, StockData):
        raise ClupeaError('`fit` takes the data of one stock, such as `load(folder)["SOG"]`.')
    if isinstance(model, type):
        kind, model = model, model.__name__.lower()
        parsed = parse_over(kind.Settings, kind.Settings(), settings, [model])
        bound = checked_model(kind, data, dict(parsed))
    else:
        own = own_models({"models": [model]}, Path.cwd())
        address = models_of(parse_config({"models": [model]}, own))[model].address
        bound = bind(address, data, dict(getattr(parse_config({model: settings}, own), model)))
    bound = settled(bound)
    mode, layout = fit_mode(bound), bound.layout
    biomass_t = bound.reconstruct(mode.point[None]).spawning_biomass_t[0]
    return Fit(
        stock=data.stock,
        model=model,
        objective=mode.objective,
        converged=mode.converged,
        parameters=pd.Series(layout.values(mode.point)[layout.free], index=layout.names),
        spawning_biomass_t=pd.Series(biomass_t, index=pd.Index(data.years, name="year")),
        _bound=bound,
        _mode=mode,
    )


def sample(fitted: Fit, *, sampler: str = "nuts", seed: int = 2009, **settings: Any) -> Any:
    """The posterior as an ArviZ InferenceData. Keywords are the config's `posterior` keys."""
    config = parse_config({"sampler": sampler, "seed": seed, "posterior": settings})
    model = fitted._bound
    if not model.layout.size:
        raise ClupeaError(f"Model `{fitted.model}` has no parameters to sample.")
    peak = find_mode(model, fitted._mode.point, jacobian=True)
    seeds = [
        derive_seed(seed, fitted.stock, fitted.model, "chain", number)
        for number in range(1, config.posterior.chains + 1)
    ]
    chains = sample_chains(model, peak, sampler_named(sampler), config.posterior, seeds)
    posterior = join_chains(model, chains)
    if not (fitted.converged and posterior.convergence.converged):
        missed = "the chains missed their" if fitted.converged else "the fit missed its"
        warnings.warn(f"NOT CONVERGED: {missed} gate", stacklevel=2)
    return inference_data(posterior.parameters, posterior.draws)


def read_results(results: str | Path = "results") -> Mapping[str, Any]:
    """A run's result tables as pandas DataFrames, by name."""
    run = PublishedRun.open(Path(results))
    # A copy, since DuckDB refuses a file that the caller has open with other options.
    with tempfile.TemporaryDirectory() as folder, suppress(duckdb.IOException):
        copy = shutil.copy(Path(results) / "clupea.duckdb", folder)
        with duckdb.connect(copy, read_only=True, config=OFFLINE) as database:
            present = np.ravel(database.sql("SHOW TABLES").fetchall())
            return {name: database.table(name).df() for name in TABLES if name in present}
    # Version 0.1.0 wrote a database that only its own DuckDB opens. The store has the same tables.
    built = [run.store.path(task.key) for task in run.tasks if task.recipe.step == "tables"]
    if not built or run.store.faults(built[0].name):
        raise ClupeaError(f"DuckDB {duckdb.__version__} cannot open the database in {results}.")
    return {path.stem: pd.read_parquet(path) for path in built[0].glob("typed/*.parquet")}


def read_posterior(results: str | Path, stock: str, model: str = "hcam") -> Any:
    """A run's posterior for one stock and model, as an ArviZ InferenceData."""
    return stored_posterior(PublishedRun.open(Path(results)), stock, model)
