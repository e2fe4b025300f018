"""Refining the metric from warm-up draws."""

import numpy as np

from clupea.arrays import Floats

_SHRINKAGE = 0.05  # keeps the old metric in directions that the draws have not yet shown


def refined_covariance(positions: Floats, gradients: Floats) -> Floats:
    """The geometric mean of the draws' covariance and the inverse of their gradients'.

    This is the estimate that nutpie uses. For a normal posterior it is exact from as many draws as
    dimensions; elsewhere it gives weight to the stiff regions that would cause divergences.
    `positions` and `gradients` are (D, N). They and the result are whitened by the old metric.
    """
    ridge = _SHRINKAGE * np.eye(positions.shape[1])
    spread = np.cov(positions.T) + ridge
    stiffness = np.linalg.cholesky(np.cov(gradients.T) + ridge)
    squares, axes = np.linalg.eigh(stiffness.T @ spread @ stiffness)
    root = np.linalg.solve(stiffness.T, axes * squares**0.25)
    covariance: Floats = root @ root.T
    return covariance
