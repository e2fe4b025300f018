"""The one interface through which inference, diagnostics and advice use any model."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from clupea.arrays import Floats
from clupea.autodiff.tape import Gradient, over_draws
from clupea.models.forecast import with_levels_of_recruitment
from clupea.models.layout import Block, Layout, Named
from clupea.models.pieces.age_samples import FittedAges
from clupea.models.reconstruction import AtAge, Predictions, Reconstruction, stack
from clupea.models.resampling import draw_ages, resample_observations
from clupea.models.season import Season
from clupea.settings import Settings
from clupea.stock.data import StockData

Result = TypeVar("Result")


@dataclass(frozen=True)
class OpenSetting:
    """A setting with no value, for `inference.open_setting` to choose."""

    name: str
    bounds: tuple[float, float]
    data_terms: tuple[str, ...]


class Model(ABC):
    """One model bound to one stock's data.

    A subclass's constructor raises CannotFitError if the data cannot support it. The methods that
    take `p` are forward code: they run on plain floats, and on traced arrays for the derivatives.
    """

    Settings: ClassVar[type[Settings]] = Settings
    """The model's section of the config."""
    season: Season | None = None
    caveat_codes: tuple[str, ...] = ()
    open_setting: OpenSetting | None = None
    profiled: ClassVar[Mapping[str, tuple[float, float]]] = {}
    """The scalar blocks to profile, each with how far to go below and above its mode."""

    def __init__(self, data: StockData, settings: Any) -> None:
        self.data = data
        self.settings = settings
        self._densities: dict[bool, Gradient] = {}

    @abstractmethod
    def parameters(self) -> list[Block]:
        """The objective must be finite at their start."""

    @abstractmethod
    def terms(self, p: Named) -> dict[str, Any]:
        """The objective's named components, but for the priors that the parameters carry."""

    @abstractmethod
    def estimate(self, p: Named) -> Reconstruction:
        """With `forecast.recruit_t` for each year's recruitment, not yet ranked into thirds."""

    @abstractmethod
    def expect(self, p: Named) -> Predictions:
        """The expected observations."""

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.parameters())

    def start(self) -> Floats:
        return self.layout.point(self.layout.start_values)

    def density(self, jacobian: bool = False) -> Gradient:
        """The objective of an unbounded point, traced once.

        The mode is taken without the Jacobian of the bounds, and the posterior with it.
        """
        if jacobian not in self._densities:
            self._densities[jacobian] = Gradient(
                lambda x: self.terms_at(x, jacobian), self.layout.size
            )
        return self._densities[jacobian]

    def terms_at(self, point: Floats, jacobian: bool) -> dict[str, Any]:
        values, slopes = self.layout.constrain(point)
        return self._with_priors(values) | ({"jacobian": -np.log(slopes)} if jacobian else {})

    def straightened(self, centre: Floats, position: Floats) -> tuple[Floats, Any]:
        """The point at a position of the chains, and the log Jacobian. `centre` maps to itself."""
        return position, 0.0

    def objective(self, point: Floats, gradient: Floats, jacobian: bool = False) -> float:
        """Also writes `gradient`."""
        value, gradient[:] = self.density(jacobian).at(point)
        return value

    def components(self, point: Floats) -> dict[str, float]:
        terms = self._with_priors(self.layout.values(point))
        return {name: float(np.sum(term)) for name, term in terms.items()}

    def describe(self, values: Floats) -> Reconstruction:
        """The stock's history and forecast at one parameter vector."""
        return with_levels_of_recruitment(self.estimate(self.layout.named(values)))

    def reconstruct(self, points: Floats) -> Reconstruction:
        """A stack of reconstructions, one for each row of `points`."""
        if len(points) == 1:
            return stack([self.describe(self.layout.values(points[0]))])
        return with_levels_of_recruitment(self._at_each(self.estimate, points))

    def predict(self, values: Floats) -> Predictions:
        return self.expect(self.layout.named(values))

    def predict_index(self, points: Floats) -> tuple[Floats, Floats]:
        """The expected index and the SD of its log, both (D, T), at `points` (D, N)."""

        def index(p: Named) -> tuple[Floats, Floats]:
            expected = self.expect(p)
            return expected.index, expected.index_sd

        return self._at_each(index, points)

    def at_age(self, values: Floats) -> AtAge | None:
        """The stock by age at one parameter vector; None for a model without ages."""
        return None

    def fitted_ages(self, p: Named) -> Iterator[FittedAges]:
        fit = self.expect(p)
        for g, size in enumerate(fit.age_sample_size.T):
            yield FittedAges(g, self.data.ages, fit.observed_ages[:, g], fit.ages[:, g], size)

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

    def refitted_to(self, data: StockData) -> Self:
        return type(self)(data, self.settings)

    def continued(self, data: StockData) -> Self:
        """As `refitted_to`, for data that only add years. A model may do that more cheaply."""
        return self.refitted_to(data)

    def holding(self, name: str, value: float) -> Self:
        """The same model with one parameter fixed."""
        held = copy.copy(self)
        held.layout, held._densities = self.layout.holding(name, value), {}
        return held

    def _with_priors(self, values: Floats) -> dict[str, Any]:
        p = self.layout.named(values)
        priors = sum(np.sum(b.prior(p[b.name])) for b in self.layout.blocks if b.prior)
        terms = self.terms(p)
        return terms | {"priors": priors + np.sum(terms.get("priors", 0.0))}

    def _at_each(self, function: Callable[[Named], Result], points: Floats) -> Result:
        layout = self.layout
        return over_draws(lambda point: function(layout.named(layout.values(point))), points)
