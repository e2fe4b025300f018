"""The coordinates that chains move in. They change how fast chains mix, and not what they draw."""

from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.autodiff.tape import Gradient, over_draws
from clupea.inference.mode import difference_hessian
from clupea.models.interface import Model

# A posterior that reaches a bound has an exponential tail in the logit, which chains cross slowly.
# With sinh on this scale the logistic link is nearly the probit, and the tail nearly normal.
_TAIL_SCALE = 3.0


class Coordinates:
    """A position equals its point at `centre`, which is near the mode."""

    def __init__(self, model: Model, centre: Floats) -> None:
        self._model, self.centre = model, centre
        self.density = Gradient(self._objective, centre.size)
        self.least, gradient = self.density.at(centre)
        self.hessian = difference_hessian(self.density, centre, gradient)

    def points_at(self, positions: Floats) -> Floats:
        rows = positions.reshape(-1, self.centre.size)
        return over_draws(lambda row: self.point_at(row)[0], rows).reshape(positions.shape)

    def point_at(self, position: Floats) -> tuple[Floats, Any]:
        """With the log of the Jacobian, up to a constant."""
        point, log_jacobian = self._model.straightened(self.centre, position)
        point, bounded = point.copy(), self._model.layout.bounded
        centre = self.centre[bounded] / _TAIL_SCALE
        growth = np.exp(np.arcsinh(centre) - centre + point[bounded] / _TAIL_SCALE)
        point[bounded] = 0.5 * _TAIL_SCALE * (growth - 1 / growth)
        return point, log_jacobian + np.sum(np.log(growth + 1 / growth))

    def _objective(self, position: Floats) -> dict[str, Any]:
        point, log_jacobian = self.point_at(position)
        return self._model.terms_at(point, jacobian=True) | {"coordinates": -log_jacobian}
