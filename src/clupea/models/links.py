"""Maps from the unbounded numbers that optimisers and samplers move to parameter values."""

import math
from dataclasses import dataclass

import numpy as np

from clupea.arrays import Floats

_NEAREST = 1e-12  # to a bound, as a share of the range


@dataclass(frozen=True)
class Unbounded:
    def constrain(self, number: Floats) -> tuple[Floats, Floats]:
        """The value, and its slope in the number."""
        return number, np.ones(number.shape)

    def unconstrain(self, value: Floats) -> Floats:
        return value


@dataclass(frozen=True)
class Bounded:
    """Logistic between two bounds."""

    lower: float
    upper: float

    def constrain(self, number: Floats) -> tuple[Floats, Floats]:
        share, width = 1 / (1 + np.exp(-number)), self.upper - self.lower
        return self.lower + width * share, width * share * (1 - share)

    def unconstrain(self, value: Floats) -> Floats:
        share = np.clip((value - self.lower) / (self.upper - self.lower), _NEAREST, 1 - _NEAREST)
        return np.log(share / (1 - share))


@dataclass(frozen=True)
class LogRate:
    """The log of a mortality rate below `largest`.

    The rate is exponential in the number while small, and linear in it while large. Log abundance
    is linear in a large rate, so this straightens the posterior's ridges.
    """

    largest: float

    def constrain(self, number: Floats) -> tuple[Floats, Floats]:
        odds, least_survival = np.exp(number), math.exp(-self.largest)
        excess = odds * (1 - least_survival) / (1 + odds * least_survival)
        rate = np.log1p(excess)
        return np.log(rate), excess / ((1 + odds) * rate)

    def unconstrain(self, value: Floats) -> Floats:
        rate = np.exp(value)
        room = np.maximum(1 - np.exp(rate - self.largest), _NEAREST)
        number: Floats = np.log(np.expm1(rate) / room)
        return number
