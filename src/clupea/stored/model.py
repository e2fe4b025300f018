"""The model that a step works on."""

import numpy as np

from clupea.archive import load_record
from clupea.errors import CannotFitError
from clupea.inference.mode import Mode
from clupea.inference.open_setting import settled
from clupea.models.binding import bind
from clupea.models.interface import Model
from clupea.own_models.checking import checked_model
from clupea.own_models.faults import blaming
from clupea.own_models.loading import class_at
from clupea.recipes.base import ModelSource
from clupea.recipes.fitting import OnFit, OnModel
from clupea.stock.data import StockData
from clupea.stored.context import Context
from clupea.stored.fit import MODE_FILE, StoredFit


def bound(
    source: ModelSource, context: Context, data: StockData | None = None, /, **changes: float
) -> Model:
    data = data or context.data
    if not source.files:
        return settled(bind(source.address, data, source.settings | changes))
    with blaming(source.module, otherwise=source.module):
        kind = class_at(source.address, source.files, context.raw)
        return settled(checked_model(kind, data, source.settings | changes))


def model_of(recipe: OnModel, context: Context) -> Model:
    if recipe.surface_q_from is None:
        return bound(recipe.model, context)
    lender = StoredFit(context.folder(recipe.surface_q_from))
    surface_q = float(lender.at_mode.catchability[0, 0])
    if not np.isfinite(surface_q):
        raise CannotFitError("settings", "the model that is to supply surface q has none")
    return bound(recipe.model, context, surface_q=surface_q)


def mode_of(recipe: OnFit, context: Context) -> Mode:
    return load_record(Mode, context.folder(recipe.fit) / MODE_FILE)
