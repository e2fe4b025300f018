"""The recipes that fit the advice's models again, to other data or with other settings."""

from pydantic import Field

from clupea.advice.settings import WEIGHTED
from clupea.recipes.base import ModelSource, Part, Recipe, Ref
from clupea.recipes.fitting import FitModel

INFLUENCE_YEARS = 5


class Basis(Part):
    """The models that a stock's advice rests on."""

    name: str
    weights: dict[str, float]
    models: dict[str, ModelSource]
    """With any that lend a surface q."""
    fits: dict[str, Ref[FitModel]] = Field(default_factory=dict)
    """Those that the run has already."""

    @staticmethod
    def weights_of(advice_model: str, weights: dict[str, float] | None) -> dict[str, float]:
        return weights if weights and advice_model == WEIGHTED else {advice_model: 1.0}


class RefitWithout(Recipe):
    step, rule = "influence_fits", "refit_without"
    basis: Basis
    only_surprising: bool


class Side(Part):
    """Data travel as text, so that the key holds their values and no other folder is needed."""

    basis: Basis
    last_year: int
    data: str | None = None
    """Default: the stock's in this run, up to `last_year`."""
    crossed: str | None = None
    """Its files as read with the other side's data settings, if those differ and can read them."""


class Pair(Part):
    """`second` ends no earlier than `first`."""

    first: Side
    second: Side
    data_keys: list[str] = Field(default_factory=list)
    """The data settings that differ."""


class RefitMixtures(Recipe):
    step, rule = "bridge_fits", "refit_mixtures"
    pair: Pair
