"""Simulated spawn surveys.

Each spawn is as long as its eggs need at the mean density of a large pool of transects. The survey
then draws a few transects from the pool, so the index has true sampling error.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from clupea.examples.population import Population
from clupea.ingest.schema import load_schemas
from clupea.prepare.settings import FIRST_DIVE_YEAR
from clupea.prepare.spawn import egg_density

STOCK = "SIM"
SURFACE_Q = 0.6
_SECTIONS = (901, 902, 903)
_LOCATIONS = range(9901, 9913)
_BED_WIDTH_M = 60
_KELP_SHARE = 0.15  # of the eggs, at every third location
_POOL_SIZE = 400
_DRAWN = 4
_COEFFICIENTS = egg_density.COEFFICIENT_SETS["current"]

Row = dict[str, Any]
Tables = dict[str, list[Row]]


@dataclass(frozen=True)
class _Unit:
    """A transect or a surface sample: its rows, and what it implies per metre of shore."""

    rows: Tables
    tonnes_per_m: float


def survey_tables(population: Population, random: np.random.Generator, yearly_sd: float) -> Tables:
    """`yearly_sd` is the error, on the log scale, that all the spawns of a year share."""
    tables: Tables = defaultdict(list)
    for location in _LOCATIONS:
        section = _SECTIONS[location % len(_SECTIONS)]
        place = {"stock": STOCK, "statistical_area": 90, "section": section, "bed": 1}
        tables["locations"].append({"location": location, **place})
    tables["spawn_widths"].append({"stock": STOCK, "width": _BED_WIDTH_M})
    graded, layered, understory, kelp = (
        [make(random) for _ in range(_POOL_SIZE)]
        for make in (_graded_sample, _layered_sample, _understory_transect, _kelp_transect)
    )
    for year, biomass_t in zip(population.years, population.spawning_biomass_t, strict=True):
        shares = random.dirichlet(np.full(len(_LOCATIONS), 4))
        seen_t = biomass_t * random.lognormal(0, yearly_sd) * shares
        for location, tonnes in zip(_LOCATIONS, seen_t, strict=True):
            spawn = {"year": year, "location": location, "spawn_number": 1}
            if year < FIRST_DIVE_YEAR:
                pool = graded if year < egg_density.FIRST_YEAR_OF_LAYERS else layered
                length = _survey(SURFACE_Q * tonnes, pool, spawn, tables, random)
                event = {"method": "Surface", "length": length, "width": random.integers(10, 50)}
            else:
                on_kelp_t = _KELP_SHARE * tonnes * (location % 3 == 0)
                length = _survey(tonnes - on_kelp_t, understory, spawn, tables, random)
                event = {"method": "Dive", "length": length, "length_vegetation": length}
                if on_kelp_t:
                    event["length_macrocystis"] = _survey(on_kelp_t, kelp, spawn, tables, random)
            tables["spawn_events"].append({**spawn, **event})
    return tables


def _survey(
    tonnes: float, pool: list[_Unit], spawn: Row, tables: Tables, random: np.random.Generator
) -> int:
    """Add the rows of one spawn's survey, and return the spawn's length in metres."""
    for transect, drawn in enumerate(random.integers(len(pool), size=_DRAWN), 1):
        for table, rows in pool[drawn].rows.items():
            tables[table] += [{**spawn, "transect": transect, **row} for row in rows]
    return max(1, round(tonnes * len(pool) / sum(unit.tonnes_per_m for unit in pool)))


def _surface_unit(row: Row, layers: float) -> _Unit:
    density = _COEFFICIENTS.surface_density(layers)
    return _Unit({"spawn_surface": [row]}, egg_density.spawners_t(density, 1, _BED_WIDTH_M))


def _graded_sample(random: np.random.Generator) -> _Unit:
    intensity = random.integers(2, 8)
    layers = egg_density.layers_from_intensity(np.array(intensity), np.array(1970))
    return _surface_unit({"intensity": intensity}, float(layers))


def _layered_sample(random: np.random.Generator) -> _Unit:
    row: Row = {}
    mean_layers = 0.0
    for substrate in ("grass", "rockweed", "rock"):
        layers, percent = round(random.uniform(0.5, 5), 1), random.integers(15, 34)
        row |= {f"{substrate}_layers": layers, f"{substrate}_percent": percent}
        mean_layers += layers * percent / 100
    return _surface_unit(row, mean_layers)


def _understory_transect(random: np.random.Generator) -> _Unit:
    width_m, richness = random.integers(30, 120), random.lognormal(0, 0.3)
    quadrats, algae, densities = [], [], []
    for station in range(1, 5):
        layers = np.round(richness * random.uniform(0.1, [1, 3]), 2)
        percent = random.integers(5, [50, 100])
        alga = str(random.choice(list(load_schemas()["spawn_algae"].columns["alga"].codes)))
        quadrats.append(
            {"station": station, "bottom_layers": layers[0], "bottom_percent": percent[0]}
        )
        algae.append({"station": station, "alga": alga, "layers": layers[1], "percent": percent[1]})
        factor = _COEFFICIENTS.alga_factors[alga] * _COEFFICIENTS.quadrat_factors[0.5]
        on_algae = _COEFFICIENTS.algae_density(layers[1], percent[1] / 100, factor)
        densities.append(egg_density.bottom_density(layers[0], percent[0] / 100) + on_algae)
    rows: Tables = {
        "spawn_transects": [{"width": width_m, "quadrat_size": 0.5}],
        "spawn_quadrats": quadrats,
        "spawn_algae": algae,
    }
    return _Unit(rows, egg_density.spawners_t(np.mean(densities), 1, width_m))


def _kelp_transect(random: np.random.Generator) -> _Unit:
    stalks = random.integers(2, 9, size=random.integers(4, 14))
    height_m, layers = round(random.uniform(4, 8), 1), round(random.uniform(1.5, 3), 1)
    width_m = random.integers(10, 40)
    eggs = stalks.size * egg_density.thousand_eggs_per_plant(layers, height_m, stalks.mean())
    rows: Tables = {
        "spawn_kelp_transects": [{"width": width_m, "height": height_m, "layers": layers}],
        "spawn_kelp_plants": [{"stalks": count} for count in stalks],
    }
    density = eggs / (egg_density.KELP_SWATH_M * width_m)
    return _Unit(rows, egg_density.spawners_t(density, 1, width_m))
