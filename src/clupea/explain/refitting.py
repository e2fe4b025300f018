"""Fitting the advice's models again and again, each time from a mode nearby."""

import math

import numpy as np
from numpy.linalg import LinAlgError

from clupea.archive import digest_record, load_record
from clupea.arrays import Floats
from clupea.errors import CannotFitError, ClupeaError
from clupea.explain.refits import Assessed, Refit
from clupea.inference.bootstrap import refit
from clupea.inference.mode import Mode, fit_mode
from clupea.models.interface import Model
from clupea.own_models.faults import blaming
from clupea.recipes.refitting import Basis
from clupea.stock.data import StockData
from clupea.stored.context import Context
from clupea.stored.fit import MODE_FILE, StoredFit
from clupea.stored.model import bound


class Refitter:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._done: dict[tuple[str, str, str], Refit] = {}
        self._starts: dict[str, dict[str, float]] = {}
        """By model, its parameters at the last base."""

    def assess(self, basis: Basis, data: StockData, is_base: bool = False) -> Assessed:
        """A base is fitted just as a run would fit it, and the others start from its mode."""
        try:
            # A user's model may not expect gaps in the data, which must not cost the advice.
            with blaming(*(source.module for source in basis.models.values() if source.files)):
                fits = {name: self._fit(basis, name, data, is_base) for name in basis.weights}
        except (ClupeaError, LinAlgError) as error:
            return Assessed(failure=str(error))
        return Assessed(basis.weights, fits)

    def _fit(self, basis: Basis, name: str, data: StockData, is_base: bool) -> Refit:
        source, lent, trusted = basis.models[name], {}, True
        if isinstance(lender := source.settings.get("surface_q"), str):
            lending = self._fit(basis, lender, data, is_base)
            lent, trusted = {"surface_q": lending.at_mode.catchability[0, 0]}, lending.converged
            if not math.isfinite(lent["surface_q"]):
                raise CannotFitError("settings", "the model that is to supply surface q has none")
        key = source.model_dump_json(), digest_record(data), str(lent)
        if key in self._done:
            return self._done[key]
        model = bound(source, self._context, data, **lent)
        if is_base and name in basis.fits and not lent:
            stored = StoredFit(self._context.folder(basis.fits[name]))
            mode, at_mode = load_record(Mode, stored.folder / MODE_FILE), stored.at_mode
        else:
            mode = fit_mode(model) if is_base else refit(model, self._start(name, model))
            at_mode = model.reconstruct(mode.point[None])
        if not math.isfinite(at_mode.forecast.age4plus_t.sum() + at_mode.forecast.recruit_t.sum()):
            raise CannotFitError("numerical", "the fit gives no finite forecast")
        if is_base:
            found = dict(zip(model.layout.names, mode.point.tolist(), strict=True))
            self._starts[name] = self._starts.get(name, {}) | found
        self._done[key] = Refit(at_mode, model.season, mode.converged and trusted)
        return self._done[key]

    def _start(self, name: str, model: Model) -> Floats:
        known = self._starts.get(name, {})
        near = np.array([known.get(parameter, math.nan) for parameter in model.layout.names])
        return np.where(np.isnan(near), model.start(), near) if np.isnan(near).any() else near
