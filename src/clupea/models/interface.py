"""The one interface through which inference, diagnostics and advice use any model."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np

from clupea.arrays import Floats
from clupea.models.layout import Layout
from clupea.models.links import constrain, constrain_back
from clupea.models.reconstruction import AtAge, Predictions, Reconstruction, stack
from clupea.models.resampling import draw_ages, resample_observations
from clupea.models.season import Season
from clupea.settings import Settings
from clupea.stock.data import StockData


class Model(ABC):
    """One model bound to one stock's data.

    A subclass's constructor raises CannotFitError if the data cannot support it, and sets
    the attributes below. The objective must be finite at `start()`.
    """

    Settings: ClassVar[type[Settings]] = Settings
    """The model's section of the config."""
    layout: Layout
    evaluate: Callable[[Floats, Floats, Floats, Any], float]
    """The kernel (values, values_bar, components, inputs) -> objective, infinite where the density
    is zero. It adds its gradient to `values_bar` and its parts to `components`, both from zero."""
    inputs: Any
    """The data and settings, as the named tuple that the kernel takes."""
    component_names: tuple[str, ...] = ()
    season: Season | None = None
    caveat_codes: tuple[str, ...] = ()
    profiled: ClassVar[Mapping[str, tuple[float, float]]] = {}
    """The scalar blocks to profile, each with how far to go below and above its mode."""

    def __init__(self, data: StockData, settings: Any) -> None:
        self.data = data
        self.settings = settings

    @abstractmethod
    def describe(self, values: Floats) -> Reconstruction:
        """The stock's history and forecast at one parameter vector."""

    @abstractmethod
    def predict(self, values: Floats) -> Predictions:
        """The expected observations at one parameter vector."""

    def at_age(self, values: Floats) -> AtAge | None:
        """The stock by age at one parameter vector; None for a model without ages."""
        return None

    def caveats(self) -> list[str]:
        """Codes of any caveats that only this model can see in the data."""
        return list(self.caveat_codes)

    def simulate(self, values: Floats, rng: np.random.Generator) -> StockData:
        """New observations of the stock that `values` describes, with the same gaps."""
        predictions = self.predict(values)
        noise = predictions.index_sd * rng.standard_normal(self.data.years.size)
        proportions = draw_ages(predictions.ages, predictions.age_sample_size, rng)
        return replace(
            self.data,
            index_t=np.where(self.data.surveyed, predictions.index * np.exp(noise), np.nan),
            age_counts=proportions * self.data.age_counts.sum(axis=2, keepdims=True),
            age_samples=None,
        )

    def resample(self, values: Floats, rng: np.random.Generator) -> StockData:
        """One bootstrap replicate of the observations (Haist et al. 1988, section 3.2)."""
        return resample_observations(self.data, self.predict(values).index_sd, rng)

    def objective(self, point: Floats, gradient: Floats, jacobian: bool = False) -> float:
        """The objective at an unbounded point; writes `gradient`.

        The mode is taken without the Jacobian of the bounds, and the posterior with it.
        """
        values, slopes = constrain(self.layout.links, point)
        values_bar = np.zeros(values.size)
        total = self.evaluate(values, values_bar, np.zeros(len(self.component_names)), self.inputs)
        total += constrain_back(self.layout.free, slopes, values_bar, jacobian, gradient)
        return total if math.isfinite(total) else math.inf

    def start(self) -> Floats:
        return self.layout.point(self.layout.start_values)

    def components(self, point: Floats) -> dict[str, float]:
        values = self.layout.values(point)
        parts = np.zeros(len(self.component_names))
        self.evaluate(values, np.zeros(values.size), parts, self.inputs)
        return dict(zip(self.component_names, parts.tolist(), strict=True))

    def reconstruct(self, points: Floats) -> Reconstruction:
        """A stack of reconstructions, one for each row of `points`."""
        return stack([self.describe(self.layout.values(point)) for point in points])

    def refitted_to(self, data: StockData) -> Self:
        return type(self)(data, self.settings)

    def holding(self, name: str, value: float) -> Self:
        """The same model with one parameter fixed."""
        held = copy.copy(self)
        held.layout = self.layout.holding(name, value)
        return held
