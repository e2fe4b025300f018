"""SISCA's year, as the Season that projections share."""

import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.errors import CannotFitError
from clupea.models.requirements import maturity_of, schedule_at
from clupea.models.season import Season
from clupea.models.sisca.settings import SiscaSettings
from clupea.stock.data import StockData


def sisca_season(data: StockData, names: tuple[str, ...], settings: SiscaSettings) -> Season:
    """A period ends with each gear's fishery, one with spawning and one with the year."""
    ages = np.arange(1, data.ages[-1] + 1)
    caught = data.ages > 1
    weight_g = np.full((data.years.size, ages.size), settings.age1_weight_g)
    older = replace(
        data, ages=data.ages[caught], observed_weight_g=data.observed_weight_g[:, caught]
    )
    weight_g[:, older.ages - 1] = older.weight_g
    maturity = schedule_at(ages, settings.maturity) * (ages < 2) * (data.ages[0] <= 2)
    maturity[older.ages - 1] = maturity_of(data, settings, "maturity")[0][caught]
    if not maturity[1:].any():
        raise CannotFitError("settings", "no age from 2 up is mature")
    times = np.array([getattr(settings.timing, gear) for gear in data.gears])
    order = np.argsort(times, kind="stable")
    return Season(
        ages=ages,
        weight_g=weight_g,
        availability=np.ones(ages.size),
        spawner_share=maturity,
        mortality_shares=np.diff([0, *times[order], settings.timing.spawning, 1]),
        gear_period=np.argsort(order),
        spawning_period=times.size,
        discrete=True,
        movement=movement_by_age(ages, names, settings.movement) if settings.movement else None,
        recruitment_correlation=settings.recruitment_correlation,
    )


def movement_by_age(
    ages: Ints, names: tuple[str, ...], tables: Mapping[int, Mapping[str, Mapping[str, float]]]
) -> Floats:
    """(A, P, P), each row summing to 1."""
    movement = np.tile(np.eye(len(names)), (ages.size, 1, 1))
    for age, table in sorted(tables.items()):
        if age not in ages:
            message = f"movement is given for age {age}; the ages are 1 to {ages[-1]}"
            raise CannotFitError("settings", message)
        shares = np.zeros(movement.shape[1:])
        for origin, row in zip(_positions(table, names), table.values(), strict=True):
            shares[origin, _positions(row, names)] = list(row.values())
        shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1)  # rounding alone
        movement[ages >= age] = shares + np.diag(np.maximum(1 - shares.sum(axis=1), 0))
    return movement


def _positions(listed: Iterable[str], names: tuple[str, ...]) -> list[int]:
    """Case and spacing count for as little in the config as they do in the tables."""
    known, positions = [_plain(name) for name in names], []
    for area in listed:
        if _plain(area) not in known:
            message = f"movement names {area}; the areas are {', '.join(names)}"
            raise CannotFitError("settings", message)
        positions.append(known.index(_plain(area)))
    if len(set(positions)) < len(positions):
        raise CannotFitError("settings", "movement lists one area under two spellings")
    return positions


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).split()).upper()
