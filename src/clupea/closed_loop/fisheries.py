"""How a catch limit is taken: by which gears, from which areas, and how much of it in ponds."""

from dataclasses import dataclass, replace

import numpy as np

from clupea.advice.year import MAX_F, Conditions, Year, take_catch
from clupea.arrays import Floats
from clupea.errors import CannotFitError
from clupea.models.pieces.instants import PONDING_GEAR
from clupea.stock.data import GEARS


@dataclass(frozen=True)
class Ponds:
    """Tonnes (R, P)."""

    ponded_t: Floats
    product_t: Floats
    dead_t: Floats  # of ponding, beyond those that would have died anyway


def take_limit(
    conditions: Conditions, numbers: Floats, limit_t: Floats, shares: Floats, ponded_share: float
) -> tuple[Year, Ponds]:
    """`limit_t` is (R, 1) for the mixed stock, or (R, P) for each area's own fish."""
    season, shape = conditions.season, numbers.shape[:2]
    if limit_t.shape[1] == 1:
        year = take_catch(conditions, numbers, (1 - ponded_share) * limit_t[:, 0], shares)
        return _pond(conditions, year, ponded_share * limit_t)
    if season.movement is not None:
        numbers = np.einsum("dpa,apq->dqa", numbers, season.movement)

    def apart(by_area: Floats) -> Floats:
        return by_area.reshape(-1, 1, *by_area.shape[2:])

    youngest = conditions.youngest_mortality
    each = Conditions(
        replace(season, movement=None),
        apart(conditions.natural_mortality),
        apart(conditions.selectivity),
        conditions.weight_g,
        None if youngest is None else apart(youngest),
    )
    year = take_catch(each, apart(numbers), (1 - ponded_share) * limit_t.ravel(), shares)
    year = Year(*(part.reshape(*shape, *part.shape[2:]) for part in vars(year).values()))
    return _pond(conditions, year, ponded_share * limit_t)


def _pond(conditions: Conditions, year: Year, asked_t: Floats) -> tuple[Year, Ponds]:
    """Ponding comes after every gear, and so only changes the spawners and the survivors."""
    season, weight_g = conditions.season, conditions.weight_g
    if not asked_t.any():
        return year, Ponds(*np.zeros((3, *year.spawners_t.shape)))
    if (ponding := season.ponding) is None:
        raise CannotFitError("settings", "the operating model has no spawn-on-kelp fishery")
    later_share = season.mortality_shares[season.spawning_period + 1 :].sum()
    later = np.exp(-later_share * conditions.natural_mortality)[..., None]
    exposed = year.survivors / later * conditions.selectivity[:, :, GEARS.index(PONDING_GEAR)]
    exposed_t = exposed @ weight_g
    if asked_t.shape[1] == 1:
        exposed_t = exposed_t.sum(axis=1, keepdims=True)
    ponded = exposed * np.minimum(asked_t / exposed_t, -np.expm1(-MAX_F))[..., None]
    mature_t = ponded @ (season.spawner_share * weight_g)
    lost = ponded * (later - np.exp(-ponding.mortality) * (later if ponding.beside_m else 1))
    year = replace(year, survivors=year.survivors - lost, spawners_t=year.spawners_t - mature_t)
    return year, Ponds(ponded @ weight_g, ponding.product_share * mature_t, lost @ weight_g)
