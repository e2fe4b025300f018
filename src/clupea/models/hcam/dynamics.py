"""The population through the recorded years (Cleary et al. 2010, table 7), and its adjoint."""

import math
from typing import NamedTuple

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.compiled import inner_kernel
from clupea.models.hcam.fishery import solve_fishing_mortality
from clupea.models.pieces.elementary import exp


class Fisheries(NamedTuple):
    ages: tuple[int, ...]  # as a tuple its length is a constant, and loops over ages unroll
    catch_t: Floats  # (T, G)
    weight_g: Floats  # (T, A)
    availability: Floats  # (A,)
    mortality_shares: Floats  # (G,)
    curve: Ints  # (T, G) row of the selectivity curves; -1 where nothing is caught or sampled


class History(NamedTuple):
    numbers: Floats  # (T + 1, A) at the start of the year
    available: Floats  # (T, G + 1, A) at the start of each period, and after the last
    survival: Floats  # (T, G, A)
    vulnerable: Floats  # (T, G, A) mean selected numbers; times F, the catch
    fishing: Floats  # (T, G)
    spawners_t: Floats  # (T,)


@inner_kernel
def run_years(
    fisheries: Fisheries, first: Floats, log_recruits: Floats, mortality: Floats, selected: Floats
) -> tuple[History, bool]:
    """From the first year's numbers. The flag is false if a catch cannot be taken."""
    age_list, catch_t, weight_g, availability, shares, curve = fisheries
    years, gears = catch_t.shape
    ages = len(age_list)
    numbers = np.zeros((years + 1, ages))
    available = np.empty((years, gears + 1, ages))
    survival = np.empty((years, gears, ages))
    vulnerable = np.zeros((years, gears, ages))
    fishing, spawners_t = np.zeros((years, gears)), np.zeros(years)
    history = History(numbers, available, survival, vulnerable, fishing, spawners_t)
    row, selected_t, surviving = np.empty(ages), np.empty(ages), np.empty(ages)
    for a in range(ages):
        numbers[0, a] = first[a]
    for t in range(years):
        numbers[t, 0] = exp(log_recruits[t])
        for a in range(ages):
            available[t, 0, a] = availability[a] * numbers[t, a]
        for g in range(gears):
            natural, k = shares[g] * mortality[t], np.uint64(curve[t, g])
            if catch_t[t, g] > 0:
                for a in range(ages):
                    row[a] = selected[k, a]
                    selected_t[a] = available[t, g, a] * row[a] * weight_g[t, a]
                fishing[t, g] = solve_fishing_mortality(
                    age_list, catch_t[t, g], natural, row, selected_t, surviving
                )
                if fishing[t, g] == math.inf:
                    return history, False
            else:
                unfished = exp(-natural)
                for a in range(ages):
                    surviving[a] = unfished
            for a in range(ages):
                survival[t, g, a] = surviving[a]
                available[t, g + 1, a] = available[t, g, a] * surviving[a]
            if curve[t, g] >= 0:
                for a in range(ages):
                    mean_alive = (1 - surviving[a]) / (natural + selected[k, a] * fishing[t, g])
                    vulnerable[t, g, a] = available[t, g, a] * selected[k, a] * mean_alive
        unfished_survival = exp(-mortality[t])
        for a in range(ages):
            spawners_t[t] += available[t, gears, a] * weight_g[t, a]
            hidden = (1 - availability[a]) * numbers[t, a] * unfished_survival
            numbers[t + 1, min(a + 1, ages - 1)] += available[t, gears, a] + hidden
    return history, True


@inner_kernel
def run_years_back(
    fisheries: Fisheries,
    history: History,
    mortality: Floats,
    selected: Floats,
    spawners_bar: Floats,
    vulnerable_bar: Floats,
    every_fishing_bar: Floats,
    log_recruits_bar: Floats,
    mortality_bar: Floats,
    selected_bar: Floats,
) -> Floats:
    """Returns the adjoint of the first year's numbers."""
    age_list, catch_t, weight_g, availability, shares, curve = fisheries
    numbers, available, survival, vulnerable, fishing, _ = history
    years, gears = catch_t.shape
    ages = len(age_list)
    numbers_bar, available_bar, hidden_bar = np.zeros(ages), np.empty(ages), np.empty(ages)
    mean_alive, mean_slope, total_bar = np.empty(ages), np.empty(ages), np.empty(ages)
    for years_left in range(years, 0, -1):
        t = np.uint64(years_left - 1)
        unfished_survival = exp(-mortality[t])
        natural_bar = 0.0
        for a in range(ages):
            next_bar = numbers_bar[min(a + 1, ages - 1)]
            available_bar[a] = next_bar + spawners_bar[t] * weight_g[t, a]
            hidden_bar[a] = next_bar * (1 - availability[a]) * unfished_survival
            natural_bar -= hidden_bar[a] * numbers[t, a]
        for gears_left in range(gears, 0, -1):
            g, after = np.uint64(gears_left - 1), np.uint64(gears_left)
            k, rate, natural = np.uint64(curve[t, g]), fishing[t, g], shares[g] * mortality[t]
            if curve[t, g] < 0:
                for a in range(ages):
                    natural_bar -= shares[g] * available_bar[a] * available[t, after, a]
                    available_bar[a] *= survival[t, g, a]
                continue
            fishing_bar, catch_slope = every_fishing_bar[t, g], 0.0
            for a in range(ages):
                inverse_z = 1 / (natural + selected[k, a] * rate)
                mean_alive[a] = (1 - survival[t, g, a]) * inverse_z
                slope = (survival[t, g, a] - mean_alive[a]) * inverse_z
                mean_slope[a] = slope * available[t, g, a] * selected[k, a]
                total_bar[a] = vulnerable_bar[t, g, a] * mean_slope[a]
                total_bar[a] -= available_bar[a] * available[t, after, a]
                fishing_bar += total_bar[a] * selected[k, a]
                per_f = vulnerable[t, g, a] + rate * selected[k, a] * mean_slope[a]
                catch_slope += weight_g[t, a] * per_f
            # The implicit function theorem: F moves so as to keep the catch as observed.
            through_f = -rate * fishing_bar / catch_slope if rate > 0 else 0.0
            for a in range(ages):
                z_bar = total_bar[a] + through_f * weight_g[t, a] * mean_slope[a]
                pull = (vulnerable_bar[t, g, a] + through_f * weight_g[t, a]) * mean_alive[a]
                selected_bar[k, a] += pull * available[t, g, a] + z_bar * rate
                available_bar[a] = available_bar[a] * survival[t, g, a] + pull * selected[k, a]
                natural_bar += shares[g] * z_bar
        mortality_bar[t] += natural_bar
        for a in range(ages):
            numbers_bar[a] = available_bar[a] * availability[a] + hidden_bar[a]
        log_recruits_bar[t] += numbers_bar[0] * numbers[t, 0]
    return numbers_bar
