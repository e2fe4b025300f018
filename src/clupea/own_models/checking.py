"""The mistakes in a user's model that would otherwise show late, obscurely or never."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from clupea.errors import CannotFitError, ClupeaError
from clupea.models.interface import Model
from clupea.models.layout import Block
from clupea.stock.data import StockData

MAX_PARAMETERS = 5000  # the Hessian grows with the square of this


def checked_model(kind: type[Model], data: StockData, settings: Mapping[str, Any]) -> Model:
    model = kind(data, kind.Settings.model_validate(settings))
    _check_parameters(model.parameters())
    layout = model.layout
    if not 0 < layout.size <= MAX_PARAMETERS:
        raise ClupeaError(
            f"it has {layout.size} free parameters; 1 to {MAX_PARAMETERS} can be fitted"
        )
    scalars = [block.name for block in layout.blocks if block.labels is None]
    # An inherited `profiled` may name a parameter that this model has dropped.
    if unknown := set(vars(type(model)).get("profiled", ())) - set(scalars):
        raise ClupeaError(f"`profiled` names `{min(unknown)}`; it can name {', '.join(scalars)}")
    with np.errstate(all="ignore"):
        start = model.start()
        values = layout.values(start)
        terms = model.terms(layout.named(values))
        if not isinstance(terms, Mapping) or not all(isinstance(name, str) for name in terms):
            raise ClupeaError("`terms` must return a dict of negative log densities, by name")
        parts = model.components(start)
        if broken := [name for name, part in parts.items() if not np.isfinite(part)]:
            message = f"at the parameters' start these terms are not finite: {', '.join(broken)}"
            raise CannotFitError("no_start", message)
        model.describe(values), model.predict(values)
        if model.components(start) != parts:
            raise ClupeaError(
                "the same parameters gave two objectives; a model must not draw random numbers, "
                "or change its data or itself as it runs"
            )
    return model


def _check_parameters(blocks: object) -> None:
    if not isinstance(blocks, list | tuple) or not all(isinstance(b, Block) for b in blocks):
        raise ClupeaError("`parameters` must return a list of Parameter")
    names = [block.name for block in blocks]
    for block in blocks:
        start, size = np.asarray(block.start, float), len(block.names)
        lower, upper = block.bounds or (-np.inf, np.inf)
        faults = {
            "needs a name of letters, digits and underscores": not str(block.name).isidentifier(),
            "is listed twice": names.count(block.name) > 1,
            "has two equal labels": len(set(block.names)) < size,
            "needs one start, or one for each label": start.shape not in ((), (size,)),
            "needs one `fixed`, or one for each label": np.shape(block.fixed) not in ((), (size,)),
            "needs two finite bounds": block.bounds and not np.isfinite([lower, upper]).all(),
            "needs a function as its prior": block.prior is not None and not callable(block.prior),
            "must start between its bounds": block.bounds
            and not (np.all(block.fixed) or np.all((lower < start) & (start < upper))),
        }
        for fault, found in faults.items():
            if found:
                raise ClupeaError(f"parameter `{block.name}` {fault}")
