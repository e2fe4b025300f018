"""The log-normal likelihood of a spawn index."""

import math

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.compiled import kernel
from clupea.models.pieces.priors import HALF_LOG_2PI, normal


@kernel
def index_likelihood(
    biomass_t: Floats,
    year: Ints,
    log_index: Floats,
    weight: Floats,
    sd: float,
    conditional_q: bool,
    log_q_mean: float,
    log_q_sd: float,
    biomass_bar: Floats,
) -> tuple[float, float, float]:
    """One survey's N observations of `biomass_t[year]`, each with SD `sd / weight`.

    With `conditional_q`, log q is the mean log residual, and has a normal prior unless `log_q_sd`
    is infinite. Otherwise log q is `log_q_mean`. Returns the negative log likelihood, the prior,
    and the derivative with respect to `sd`.
    """
    count = year.size
    if count == 0:
        return 0.0, 0.0, 0.0
    residual = np.empty(count)
    residual_sum, weight_product, log_weights = 0.0, 1.0, 0.0
    for i in range(count):
        residual[i] = log_index[i] - math.log(biomass_t[year[i]])
        residual_sum += residual[i]
        weight_product *= weight[i]
        if i % 16 == 15 or i == count - 1:  # one log for many weights, well short of overflow
            log_weights += math.log(weight_product)
            weight_product = 1.0
    log_q = residual_sum / count if conditional_q else log_q_mean
    prior, log_q_bar = 0.0, 0.0
    if conditional_q and log_q_sd < math.inf:
        prior, log_q_bar = normal(log_q - log_q_mean, log_q_sd)
    squares = 0.0
    for i in range(count):
        pull = (residual[i] - log_q) * (weight[i] / sd) ** 2
        squares += pull * (residual[i] - log_q)
        log_q_bar -= pull
        residual[i] = pull
    through_q = log_q_bar / count if conditional_q else 0.0
    for i in range(count):
        biomass_bar[year[i]] -= (residual[i] + through_q) / biomass_t[year[i]]
    density = count * (HALF_LOG_2PI + math.log(sd)) - log_weights + 0.5 * squares
    return density, prior, (count - squares) / sd
