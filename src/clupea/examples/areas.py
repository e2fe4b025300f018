"""A simulated stock of three areas, with known truth, for testing SISCA.

It follows the same equations as the model and shares none of its dynamics.
"""

from dataclasses import dataclass

import numpy as np

from clupea.arrays import Floats
from clupea.models.resampling import proportions
from clupea.stock.data import DIVE, GEARS, SURFACE, AreaData, StockData

STOCK, NAMES = "SIMAREAS", ("Middle", "North", "South")
FIRST_YEAR, FIRST_DIVE_YEAR = 1978, 1988
AGES = np.arange(1, 11)
WEIGHT_G = np.array([14.0, 52, 84, 107, 126, 143, 156, 167, 175, 184])
MATURITY = np.array([0, 0.25, 0.9, *[1.0] * 7])
UNFISHED_RECRUITS = np.array([600.0, 300, 150])
STEEPNESS, RECRUITMENT_SD, FIRST_M, M_STEP_SD, CORRELATION, AREA_SD = (
    0.67,
    0.89,
    0.45,
    0.1,
    0.5,
    0.1,
)
A50, STEP = np.array([2.8, 3.3, 5.0]), np.array([1.0, 1.2, 1.0])
WAITS, AFTER_SPAWNING = (0.54, 0.226, 0.008, 0.016), 0.21
USUAL_RATES = np.array([0.04, 0.12, 0.15, 0.08])  # by gear, then of ponding
PRODUCT_KG_PER_MATURE_T, POND_SURVIVAL = 70.0, np.exp(-0.3)
SURFACE_Q, INDEX_SD, AGE_SD, AGE_CORRELATION, FISH_AGED = 0.5, 0.4, 0.4, 0.3, 600
MIXED, SEINE, PONDS = 0, 1, 3  # the food and bait fishery is not reported by area
MOVEMENT = {
    3: {
        "Middle": {"North": 0.05, "South": 0.03},
        "North": {"Middle": 0.15},
        "South": {"Middle": 0.1},
    }
}
"""In the form of SISCA's `movement` setting."""


@dataclass(frozen=True)
class AreaTruth:
    spawning_biomass_t: Floats  # (T, P)
    unfished_biomass_t: Floats  # (P,)
    natural_mortality: Floats  # (T, P)


def simulate_areas(
    seed: int, *, years: int = 40, movement: bool = False, spawn_on_kelp: bool = True
) -> tuple[StockData, AreaTruth]:
    """The stock starts from unfished recruitment, and is closed for four years in mid-record."""
    rng = np.random.default_rng(seed)
    moves = np.tile(np.eye(len(NAMES)), (AGES.size, 1, 1))
    for age, table in MOVEMENT.items() if movement else ():
        leaving = np.array([[table[one].get(to, 0) for to in NAMES] for one in NAMES])
        moves[age <= AGES] = leaving + np.diag(1 - leaving.sum(axis=1))
    steps = M_STEP_SD * _correlated(rng, years)
    steps[0] = AREA_SD * rng.standard_normal(len(NAMES))
    mortality = FIRST_M * np.exp(steps.cumsum(axis=0))
    a50, step = np.array([A50, STEP])[:, None] * np.exp(AREA_SD * rng.standard_normal((2, 3, 3)))
    selected = (AGES > 1) / (1 + 19 ** ((a50[..., None] - AGES) / step[..., None]))
    selected = np.concatenate([selected, selected[:, [SEINE]]], axis=1)
    rates = USUAL_RATES * rng.uniform(0.5, 1.5, (years, len(NAMES), USUAL_RATES.size))
    rates[..., MIXED] = rates[:, :1, MIXED]
    rates[..., PONDS] *= spawn_on_kelp
    rates[years // 2 : years // 2 + 4] = 0

    numbers = np.zeros((len(NAMES), AGES.size))
    for _ in range(300):
        numbers[:, 0] = UNFISHED_RECRUITS
        numbers, _, unfished_t = _year(
            numbers, moves, mortality.mean(axis=0), selected, 0 * rates[0]
        )
    errors = np.exp(RECRUITMENT_SD * _correlated(rng, AGES.size + years) - RECRUITMENT_SD**2 / 2)
    numbers *= errors[years:].T
    spawners_t, met, depletion = np.empty(mortality.shape), [], np.ones(len(NAMES))
    for t in range(years):
        crowding = 1 - STEEPNESS + (5 * STEEPNESS - 1) * depletion
        numbers[:, 0] = 4 * STEEPNESS * UNFISHED_RECRUITS * depletion / crowding * errors[t]
        numbers, vulnerable, spawners_t[t] = _year(numbers, moves, mortality[t], selected, rates[t])
        depletion = spawners_t[t] / unfished_t
        met.append(vulnerable)
    data = _observe(spawners_t, np.array(met), rates, rng)
    return data, AreaTruth(spawners_t, unfished_t, mortality)


def _correlated(rng: np.random.Generator, count: int) -> Floats:
    own, shared = rng.standard_normal((count, len(NAMES))), rng.standard_normal((count, 1))
    mixed: Floats = np.sqrt(1 - CORRELATION) * own + np.sqrt(CORRELATION) * shared
    return mixed


def _year(
    numbers: Floats, moves: Floats, mortality: Floats, selected: Floats, rates: Floats
) -> tuple[Floats, Floats, Floats]:
    """Next year's numbers (P, A), the fish open to each event (P, K, A), and the spawners (P,)."""
    numbers = np.einsum("pa,apq->qa", numbers, moves)
    vulnerable = np.empty(selected.shape)
    for k, wait in enumerate(WAITS):
        numbers = numbers * np.exp(-wait * mortality[:, None])
        vulnerable[:, k] = numbers * selected[:, k]
        numbers = numbers - rates[:, [k]] * vulnerable[:, k]
    survivors = numbers * np.exp(-AFTER_SPAWNING * mortality[:, None])
    survivors += POND_SURVIVAL * rates[:, [PONDS]] * vulnerable[:, PONDS]
    older = np.pad(survivors[:, :-1], ((0, 0), (1, 0)))
    older[:, -1] += survivors[:, -1]
    return older, vulnerable, numbers @ (MATURITY * WEIGHT_G)


def _observe(spawners_t: Floats, met: Floats, rates: Floats, rng: np.random.Generator) -> StockData:
    years = FIRST_YEAR + np.arange(len(met))
    survey = np.where(years < FIRST_DIVE_YEAR, SURFACE, DIVE)
    index_t = spawners_t * np.exp(INDEX_SD * rng.standard_normal(spawners_t.shape))
    index_t[survey == SURFACE] *= SURFACE_Q
    index_t[3::9, -1] = np.nan
    catch_t = (rates * (met @ WEIGHT_G))[..., :PONDS]
    product_kg = rates[..., PONDS] * (met[:, :, PONDS] @ (MATURITY * WEIGHT_G))
    product_kg *= PRODUCT_KG_PER_MATURE_T
    mixed = np.arange(len(GEARS)) == MIXED
    caught = met[:, :, :PONDS, 1:]
    lags = np.abs(AGES[1:, None] - AGES[1:])
    spread = AGE_SD * np.linalg.cholesky(AGE_CORRELATION**lags)

    def aged(numbers: Floats, sampled: Floats) -> Floats:
        errors = np.exp(rng.standard_normal(numbers.shape) @ spread.T)
        counts: Floats = np.round(FISH_AGED * proportions(numbers * errors)) * sampled[..., None]
        return counts

    # A test seine samples every area, open or closed.
    counts = aged(caught, ((catch_t > 0) | (np.arange(len(GEARS)) == SEINE)) * ~mixed)
    mixed_counts = aged(caught.sum(axis=1), catch_t.any(axis=1) * mixed)
    return StockData(
        stock=STOCK,
        years=years,
        ages=AGES[1:],
        gears=GEARS,
        catch_t=catch_t.sum(axis=1),
        catch_withheld=np.zeros(years.size, dtype=bool),
        index_t=np.nansum(index_t, axis=1),
        index_survey=survey,
        age_counts=counts.sum(axis=1) + mixed_counts,
        observed_weight_g=np.tile(WEIGHT_G[1:], (years.size, 1)),
        spawn_on_kelp_kg=product_kg.sum(axis=1),
        areas=AreaData(
            names=NAMES,
            index_t=index_t,
            catch_t=catch_t * ~mixed,
            age_counts=counts,
            spawn_on_kelp_kg=product_kg,
            mixed_catch_t=catch_t.sum(axis=1) * mixed,
            mixed_age_counts=mixed_counts,
            mixed_spawn_on_kelp_kg=np.zeros(years.size),
        ),
    )
