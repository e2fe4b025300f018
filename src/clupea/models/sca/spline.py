"""The cubic spline on which the yearly changes in log M lie."""

import numpy as np

from clupea.arrays import Floats


def spline_basis(years: int, nodes: int) -> Floats:
    """(nodes, T - 1): the T - 1 changes are the node values times this.

    The nodes are evenly spaced on [0, 1], with zero slope at both ends. Solving for the slopes
    here saves every job the half second that importing scipy.interpolate takes.
    """
    identity = np.eye(nodes)
    system = 4 * identity + np.eye(nodes, k=1) + np.eye(nodes, k=-1)
    rises = 3 * (np.eye(nodes, k=1) - np.eye(nodes, k=-1))
    system[[0, -1]], rises[[0, -1]] = identity[[0, -1]], 0
    slopes = np.linalg.solve(system, rises)
    left, along = np.divmod(np.arange(years - 1)[:, None] * (nodes - 1) / (years - 1), 1)
    left = left[:, 0].astype(int)
    blend = along**2 * (3 - 2 * along)
    basis = (1 - blend) * identity[left] + blend * identity[left + 1]
    basis += along * (1 - along) * ((1 - along) * slopes[left] - along * slopes[left + 1])
    return np.ascontiguousarray(basis.T)
