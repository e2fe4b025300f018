"""Log-normal recruitment around a Beverton-Holt curve."""

import math

from clupea.arrays import Floats
from clupea.compiled import kernel
from clupea.models.pieces.priors import HALF_LOG_2PI


@kernel
def recruitment_likelihood(
    log_recruits: Floats,
    spawners_t: Floats,
    log_unfished_recruits: float,
    unfished_t: float,
    steepness: float,
    sd: float,
    log_recruits_bar: Floats,
    spawners_bar: Floats,
) -> tuple[float, float, float, float, float]:
    """The negative log density of recruits, each beside its parents in `spawners_t`.

    Also returns the derivatives with respect to log R0, B0, steepness and the SD.
    """
    count = log_recruits.size
    squares, residual_sum, unfished_bar, steepness_bar = 0.0, 0.0, 0.0, 0.0
    for i in range(count):
        crowding = unfished_t * (1 - steepness) + (5 * steepness - 1) * spawners_t[i]
        log_expected = log_unfished_recruits + math.log(4 * steepness * spawners_t[i] / crowding)
        residual = log_recruits[i] - log_expected + 0.5 * sd**2
        pull = residual / sd**2
        squares += residual**2
        residual_sum += residual
        log_recruits_bar[i] += pull
        spawners_bar[i] -= pull * (1 / spawners_t[i] - (5 * steepness - 1) / crowding)
        unfished_bar += pull * (1 - steepness) / crowding
        steepness_bar -= pull * (1 / steepness - (5 * spawners_t[i] - unfished_t) / crowding)
    density = count * (HALF_LOG_2PI + math.log(sd)) + 0.5 * squares / sd**2
    sd_bar = (count + residual_sum) / sd - squares / sd**3
    return density, -residual_sum / sd**2, unfished_bar, steepness_bar, sd_bar
