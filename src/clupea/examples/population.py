"""A known herring population, fished by three gears, from which records are simulated.

The dynamics are written out here, apart from the models', so that a fit to the records tests both.
"""

from dataclasses import dataclass

import numpy as np

from clupea.arrays import Floats, Ints

AGES = np.arange(2, 11)
MATURITY = np.array([0.25, 0.9, 1, 1, 1, 1, 1, 1, 1])
NATURAL_MORTALITY = 0.45
STEEPNESS = 0.7
UNFISHED_BIOMASS_T = 60_000.0
RECRUITMENT_SD = 0.6
_MEAN_WEIGHT_G = np.array([52, 82, 106, 127, 144, 158, 169, 177, 185.0])
# By gear, in the order in which they fish: other, roe seine, roe gillnet.
_MORTALITY_SHARE = (0.9, 0.05, 0.05)
_SELECTIVITY = 1 / (1 + np.exp((np.array([[2.5], [2.8], [4.4]]) - AGES) / [[0.5], [0.5], [0.45]]))
_FISHING_MORTALITY = np.array([0.06, 0.10, 0.14])
_RUN_IN_YEARS = 30


@dataclass(frozen=True)
class Population:
    """Shapes are in T years, G gears and A ages."""

    years: Ints  # (T,)
    spawning_biomass_t: Floats  # (T,)
    catch_t: Floats  # (T, G)
    selected_share: Floats  # (T, G, A), the age composition that each gear meets
    weight_g: Floats  # (T, A)


def simulate_population(years: Ints, random: np.random.Generator) -> Population:
    """Fishing is heavy at first, closes for three years in mid-record, and is light after."""
    effort = np.concatenate([np.full(_RUN_IN_YEARS, 1.5), np.linspace(2.0, 0.7, years.size)])
    effort[_RUN_IN_YEARS + years.size // 2 :][:3] = 0
    survivorship = np.exp(-NATURAL_MORTALITY * np.arange(AGES.size))
    survivorship[-1] /= 1 - np.exp(-NATURAL_MORTALITY)
    spawners_per_recruit_t = (
        survivorship * MATURITY @ _MEAN_WEIGHT_G * np.exp(-NATURAL_MORTALITY) / 1e6
    )
    unfished_recruits = UNFISHED_BIOMASS_T / spawners_per_recruit_t
    numbers = unfished_recruits * survivorship
    spawners_t = [UNFISHED_BIOMASS_T] * 2
    catches, shares, weights = [], [], []
    for yearly_effort in effort:
        deviation = random.normal(-(RECRUITMENT_SD**2) / 2, RECRUITMENT_SD)
        numbers[0] = unfished_recruits * _beverton_holt(spawners_t[-2]) * np.exp(deviation)
        weight_g = _MEAN_WEIGHT_G * random.lognormal(0, 0.03)
        fishing = yearly_effort * _FISHING_MORTALITY * random.lognormal(0, 0.2, 3)
        spawners, caught, share = _fish(numbers * MATURITY, fishing)
        spawners_t.append(spawners @ weight_g / 1e6)
        catches.append(caught @ weight_g / 1e6)
        shares.append(share)
        weights.append(weight_g)
        survivors = spawners + numbers * (1 - MATURITY) * np.exp(-NATURAL_MORTALITY)
        numbers = np.concatenate([[0], survivors[:-2], [survivors[-2:].sum()]])
    recorded = (
        np.array(series[-years.size :]) for series in (spawners_t, catches, shares, weights)
    )
    return Population(years, *recorded)


def _beverton_holt(spawners_t: float) -> float:
    """Recruits as a share of those of the unfished stock."""
    depletion = spawners_t / UNFISHED_BIOMASS_T
    return 4 * STEEPNESS * depletion / (1 - STEEPNESS + depletion * (5 * STEEPNESS - 1))


def _fish(mature: Floats, fishing: Floats) -> tuple[Floats, Floats, Floats]:
    """The spawners left after the three fisheries, and each one's catch and age composition."""
    caught, shares = [], []
    for rate, selectivity, share in zip(fishing, _SELECTIVITY, _MORTALITY_SHARE, strict=True):
        total = share * NATURAL_MORTALITY + rate * selectivity
        exposed = mature * selectivity * (1 - np.exp(-total)) / total
        caught.append(rate * exposed)
        shares.append(exposed / exposed.sum())
        mature = mature * np.exp(-total)
    return mature, np.array(caught), np.array(shares)
