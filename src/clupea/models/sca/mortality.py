"""Natural mortality whose yearly changes in logs lie on a cubic spline."""

import math

import numpy as np

from clupea.arrays import Floats
from clupea.compiled import kernel
from clupea.models.pieces.priors import normal_deviations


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


@kernel
def spline_mortality(log_first: float, nodes: Floats, basis: Floats) -> tuple[Floats, Floats]:
    """M by year (T,), and the changes in its log (T - 1,)."""
    changes = np.zeros(basis.shape[1])
    for k in range(nodes.size):
        for t in range(changes.size):
            changes[t] += nodes[k] * basis[k, t]
    mortality = np.empty(changes.size + 1)
    level = log_first
    for t in range(mortality.size):
        level += changes[t - 1] if t else 0.0
        mortality[t] = math.exp(level)
    return mortality, changes


@kernel
def spline_mortality_back(
    mortality: Floats, basis: Floats, mortality_bar: Floats, changes_bar: Floats, nodes_bar: Floats
) -> float:
    """Returns the adjoint of log M in the first year."""
    level_bar = 0.0
    for t in range(mortality.size - 1, 0, -1):
        level_bar += mortality_bar[t] * mortality[t]
        changes_bar[t - 1] += level_bar
    for k in range(nodes_bar.size):
        node_bar = 0.0
        for t in range(changes_bar.size):
            node_bar += changes_bar[t] * basis[k, t]
        nodes_bar[k] += node_bar
    return float(level_bar + mortality_bar[0] * mortality[0])


@kernel
def smoothness_penalty(
    nodes: Floats, changes: Floats, sd: float, nodes_bar: Floats, changes_bar: Floats
) -> float:
    differences, differences_bar = np.empty(changes.size - 1), np.zeros(changes.size - 1)
    for t in range(differences.size):
        differences[t] = changes[t + 1] - changes[t]
    penalty = normal_deviations(differences, differences_bar, sd)
    for t in range(differences.size):
        changes_bar[t + 1] += differences_bar[t]
        changes_bar[t] -= differences_bar[t]
    for k in range(nodes.size):
        penalty += 0.5 * nodes[k] ** 2
        nodes_bar[k] += nodes[k]
    return penalty
