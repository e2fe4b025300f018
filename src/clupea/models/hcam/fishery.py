"""Baranov's equation solved for F, so that the catch is exact."""

import math

from clupea.arrays import Floats
from clupea.compiled import kernel
from clupea.models.pieces.elementary import exp, log

MAX_F = 200.0
_LAST_STEP = 1e-4  # Halley's method then leaves an error near 1e-12
_MAX_STEPS = 60


@kernel
def solve_fishing_mortality(
    age_list: tuple[int, ...],
    catch_t: float,
    mortality: float,
    selected: Floats,
    selected_t: Floats,
    survival: Floats,
) -> float:
    """The F that takes `catch_t` from `selected_t` (A,), the biomass times `selected` (A,).

    Writes exp(-Z) by age to `survival`. Returns infinity if no F up to MAX_F takes the catch.
    """
    ages = len(age_list)
    total, overlap = 0.0, 0.0
    for a in range(ages):
        total += selected_t[a]
        overlap += selected_t[a] * selected[a]
    # The start is exact for fish that are all selected alike and do not die naturally.
    typical = overlap / total
    taken = typical * catch_t * (1 + 0.5 * mortality) / total
    fishing = -log(1 - min(taken, 0.9)) / typical
    for _ in range(_MAX_STEPS):
        if not fishing <= MAX_F:
            break
        for a in range(ages):
            survival[a] = exp(-mortality - selected[a] * fishing)
        mean_t, slope, bend = 0.0, 0.0, 0.0
        for a in range(ages):
            inverse_z = 1 / (mortality + selected[a] * fishing)
            mean_alive = (1 - survival[a]) * inverse_z
            first = (survival[a] - mean_alive) * inverse_z
            mean_t += selected_t[a] * mean_alive
            slope += selected_t[a] * selected[a] * first
            bend -= selected_t[a] * selected[a] ** 2 * (survival[a] + 2 * first) * inverse_z
        catch_slope = mean_t + fishing * slope
        newton = (catch_t - fishing * mean_t) / catch_slope
        halley = 1 + 0.5 * newton * (2 * slope + fishing * bend) / catch_slope
        step = max(newton / max(halley, 0.5), -0.5 * fishing)
        fishing += step
        if abs(step) < _LAST_STEP:
            for a in range(ages):
                change = selected[a] * step
                survival[a] *= 1 - change * (1 - 0.5 * change)
            return fishing
    return math.inf


@kernel
def high_f_prior(fishing: Floats, usual_limit: float, sd: float, fishing_bar: Floats) -> float:
    """Flat up to `usual_limit` and half-normal above it.

    F runs to infinity as a catch nears the whole available stock. The data do not always object,
    and the optimiser and the sampler would then meet that edge with no warning from the gradient.
    """
    penalty = 0.0
    for t in range(fishing.shape[0]):
        for g in range(fishing.shape[1]):
            excess = max(fishing[t, g] - usual_limit, 0.0) / sd
            penalty += 0.5 * excess**2
            fishing_bar[t, g] += excess / sd
    return penalty
