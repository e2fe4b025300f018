"""From a model's address to the model, bound to a stock.

A job imports this and its own model alone, so no other model's source is part of its key.
"""

from collections.abc import Mapping
from importlib import import_module
from typing import Any, cast

from clupea.models.interface import Model
from clupea.stock.data import StockData


def bind(address: str, data: StockData, settings: Mapping[str, Any]) -> Model:
    """`address` is `module:Class`. `settings` are the keys of the model's section."""
    module, _, name = address.rpartition(":")
    model_class = cast(type[Model], getattr(import_module(module), name))
    return model_class(data, model_class.Settings.model_validate(settings))
