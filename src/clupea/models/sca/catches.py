"""The log-normal likelihood of the catches, each with its own F."""

import math
from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.compiled import inner_kernel
from clupea.models.pieces.priors import HALF_LOG_2PI


class Catches(NamedTuple):
    """The N positive catches, by gear and then year."""

    year: Ints
    gear: Ints
    log_catch: Floats
    sd: float


@inner_kernel
def catch_likelihood(
    age_list: tuple[int, ...],
    catches: Catches,
    log_f: Floats,
    mean_numbers: Floats,
    selected: Floats,
    weight_g: Floats,
    log_f_bar: Floats,
    mean_numbers_bar: Floats,
    selected_bar: Floats,
) -> float:
    year, gear, log_catch, sd = catches
    squares = 0.0
    for i in range(year.size):
        t, g = np.uint64(year[i]), np.uint64(gear[i])
        vulnerable_t = 0.0
        for a in range(len(age_list)):
            vulnerable_t += selected[g, a] * mean_numbers[t, a] * weight_g[t, a]
        residual = log_f[i] + math.log(vulnerable_t) - log_catch[i]
        squares += residual**2
        log_f_bar[i] += residual / sd**2
        vulnerable_bar = residual / (sd**2 * vulnerable_t)
        for a in range(len(age_list)):
            mean_numbers_bar[t, a] += vulnerable_bar * selected[g, a] * weight_g[t, a]
            selected_bar[g, a] += vulnerable_bar * mean_numbers[t, a] * weight_g[t, a]
    return year.size * (HALF_LOG_2PI + math.log(sd)) + 0.5 * squares / sd**2
