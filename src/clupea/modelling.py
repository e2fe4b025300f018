"""Write a model of your own. These names are public, and docs/own-models.md explains them."""

from abc import abstractmethod
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.autodiff.functions import infeasible_unless, solve
from clupea.errors import CannotFitError, ClupeaError
from clupea.models import interface
from clupea.models.layout import Block, Named
from clupea.models.pieces.age_samples import multinomial
from clupea.models.pieces.densities import beta, gamma, normal
from clupea.models.reconstruction import Forecast, Predictions, Reconstruction
from clupea.models.requirements import require_plausible_catch
from clupea.models.resampling import proportions
from clupea.settings import Settings
from clupea.stock.data import SURVEYS, StockData

__all__ = [
    "CannotFit",
    "Model",
    "Parameter",
    "Settings",
    "Stock",
    "beta",
    "gamma",
    "infeasible_unless",
    "multinomial",
    "normal",
    "solve",
]
SHIPPED = {
    "Hcam": "clupea.models.hcam.model",
    "ScaAm1": "clupea.models.sca.model",
    "ScaAm2": "clupea.models.sca.model",
}
"""Public too, but imported on demand, so that a model's key holds only those that it names."""

Parameter = Block


def __getattr__(name: str) -> Any:
    if name not in SHIPPED:
        raise AttributeError(f"clupea.modelling has no `{name}`")
    return getattr(import_module(SHIPPED[name]), name)


class CannotFit(CannotFitError):  # noqa: N818
    """These data cannot support the model. The other stocks and models go on."""

    def __init__(self, message: str) -> None:
        super().__init__("refused", message)


@dataclass(frozen=True, kw_only=True)
class Stock:
    """What a model says of the stock, over T years, G gears and A ages."""

    spawning_biomass_t: Any  # (T,)
    next_run_t: Any  # before the roe fishery; without the age-3 fish if there is `recruit_t`
    catchability: Any  # of the surface and the dive survey
    index_sd: Any  # of the log index: one number, or (T,)
    unfished_t: Any = None
    recruit_t: Any = None  # (T,) what each year's age-3 fish would add to next year's run
    ages: Any = None  # (T, G, A) expected numbers or proportions in the samples
    age_sample_size: Any = None  # (T, G) multinomial; by default, the fish aged


class Model(interface.Model):
    """Give `parameters`, `terms` and `stock`."""

    def __init_subclass__(cls) -> None:
        yours = {"parameters", "terms", "Settings", "profiled"}
        for name in vars(cls).keys() - yours:
            if not name.startswith("_") and hasattr(interface.Model, name):
                raise ClupeaError(f"clupea uses the name `{name}` in every model; choose another")

    def __init__(self, data: StockData, settings: Any) -> None:
        super().__init__(data, settings)
        if not data.surveyed.any():
            raise CannotFitError("too_little_data", "too little data to fit: no spawn index")
        require_plausible_catch(data)

    @abstractmethod
    def stock(self, p: Named) -> Stock: ...

    def estimate(self, p: Named) -> Reconstruction:
        stock, years = self.stock(p), self.data.years.shape
        ranks = stock.recruit_t is not None
        recruit_t = _field(stock, "recruit_t", years) if ranks else np.zeros(years)
        used = np.isin(range(len(SURVEYS)), self.data.index_survey[self.data.surveyed])
        unfished_t = None if stock.unfished_t is None else _field(stock, "unfished_t", ())
        return Reconstruction(
            spawning_biomass_t=_field(stock, "spawning_biomass_t", years),
            age3_strength=recruit_t if ranks else np.full(years, np.nan),
            catchability=np.where(used, _field(stock, "catchability", used.shape), np.nan),
            forecast=Forecast(
                age4plus_t=_field(stock, "next_run_t", ()),
                recruit_t=recruit_t,
                aged_recruit_t=np.array(np.nan if ranks else 0.0),
            ),
            unfished_without_curve_t=unfished_t,
        )

    def expect(self, p: Named) -> Predictions:
        stock, data = self.stock(p), self.data
        q = _field(stock, "catchability", (len(SURVEYS),))[data.index_survey]
        ages, size = np.zeros(data.age_counts.shape), np.zeros(data.catch_t.shape)
        if stock.ages is not None:
            ages, size = proportions(_field(stock, "ages", ages.shape)), data.age_counts.sum(axis=2)
            if stock.age_sample_size is not None:
                size = _field(stock, "age_sample_size", size.shape, or_one=True) * (size > 0)
        return Predictions(
            observed_index=data.index_t,
            index=q * _field(stock, "spawning_biomass_t", data.years.shape),
            index_sd=_field(stock, "index_sd", data.years.shape, or_one=True),
            observed_ages=proportions(data.age_counts),
            ages=ages,
            age_sample_size=size,
        )

    def caveats(self) -> list[str]:
        stock = self.stock(self.layout.named(self.layout.start_values))
        return ["one_forecast"] if stock.recruit_t is None else []


def _field(stock: Stock, name: str, shape: tuple[int, ...], or_one: bool = False) -> Floats:
    if not isinstance(stock, Stock):
        raise ClupeaError(f"`stock` must return a Stock, not {type(stock).__name__}")
    value = getattr(stock, name)
    value = np.stack(value) if isinstance(value, list | tuple) else value
    if np.shape(value) != shape and (np.shape(value) or not or_one):
        raise ClupeaError(f"the Stock's `{name}` must have shape {shape}, not {np.shape(value)}")
    array: Floats = value * np.ones(shape)
    return array
