"""SISCA's year, as the Season that projections share."""

import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.errors import CannotFitError
from clupea.models.pieces.instants import PRODUCT_PER_SPAWNER, instant_season
from clupea.models.season import Ponding, Season
from clupea.models.sisca.settings import SiscaSettings
from clupea.stock.data import StockData


def sisca_season(data: StockData, names: tuple[str, ...], settings: SiscaSettings) -> Season:
    season = instant_season(data, settings)
    product = PRODUCT_PER_SPAWNER * settings.pond_spawning_share
    return replace(
        season,
        ponding=Ponding(product, settings.ponding_mortality, beside_m=False),
        movement=movement_by_age(season.ages, names, settings.movement)
        if settings.movement
        else None,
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
