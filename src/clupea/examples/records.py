"""A complete raw-data folder of simulated records: quadrats, fish and sales slips."""

import csv
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from clupea.errors import ClupeaError
from clupea.examples import population as truth
from clupea.examples.population import AGES, Population, simulate_population
from clupea.examples.records_survey import STOCK, SURFACE_Q, Row, survey_tables
from clupea.ingest.schema import load_schemas

FIRST_YEAR = 1976
# By gear: DFO's gear code, disposal code and source code, and the month of the fishery.
_CODES = ((29, 3, 6, 11), (29, 7, 0, 3), (19, 7, 0, 3))
_TEST_FISHERY_SOURCE = 5
_ROE_SEINE = 1
_FISH_PER_SAMPLE = 50
_SLIPS_PER_FISHERY = 8
_UNAGED_SHARE = 0.03


def write_simulated_records(
    folder: Path,
    seed: int,
    *,
    years: int = 40,
    samples_per_gear: int = 4,
    survey_sd: float = 0.15,
) -> dict[int, float]:
    """Write the records and a README, and return the true spawning biomass (t) by year."""
    random = np.random.default_rng(seed)
    population = simulate_population(np.arange(FIRST_YEAR, FIRST_YEAR + years), random)
    tables = {
        **survey_tables(population, random, survey_sd),
        "biosamples": list(_fish(population, samples_per_gear, random)),
        "landings": list(_slips(population, random)),
    }
    names = [f"{table}.csv" for table in tables] + ["README.md"]
    if taken := [name for name in names if (folder / name).exists()]:
        raise ClupeaError(f"{folder} already holds {', '.join(taken)}; choose an empty folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for table, rows in tables.items():
        _write_table(table, rows, folder)
    biomass_t = dict(
        zip(population.years.tolist(), population.spawning_biomass_t.tolist(), strict=True)
    )
    (folder / "README.md").write_text(_readme(seed, biomass_t), encoding="utf-8")
    return biomass_t


def _fish(population: Population, samples: int, random: np.random.Generator) -> Iterator[Row]:
    """A closed year has only roe-seine samples, from the test fishery."""
    for step, year in enumerate(population.years):
        for gear, (gear_code, _, source, month) in enumerate(_CODES):
            fished = population.catch_t[step, gear] > 0
            for number in range(samples if fished or gear == _ROE_SEINE else 0):
                sample = {
                    "year": year,
                    "month": month,
                    "stock": STOCK,
                    "sample": gear * samples + number + 1,
                    "source_code": source if fished else _TEST_FISHERY_SOURCE,
                    "gear_code": gear_code,
                }
                # Fish school by age, so samples differ by more than chance alone would give.
                school = random.dirichlet(200 * population.selected_share[step, gear] + 1e-3)
                ages = random.choice(AGES.size, _FISH_PER_SAMPLE, p=school)
                grams = population.weight_g[step, ages] * random.gamma(70, 1 / 70, ages.size)
                aged = random.random(ages.size) > _UNAGED_SHARE
                for fish in range(ages.size):
                    age = AGES[ages[fish]] if aged[fish] else None
                    yield {**sample, "fish": fish + 1, "age": age, "grams": round(grams[fish])}


def _slips(population: Population, random: np.random.Generator) -> Iterator[Row]:
    for year, catch_t in zip(population.years.tolist(), population.catch_t, strict=True):
        for tonnes, (gear_code, disposal, _, month) in zip(catch_t, _CODES, strict=True):
            opening = date(year - (month > 6), month, 1)
            landed_t = tonnes * random.dirichlet(np.full(_SLIPS_PER_FISHERY, 3))
            for day, slip_t in enumerate(landed_t[landed_t > 0]):
                yield {
                    "date": opening + timedelta(days=day),
                    "stock": STOCK,
                    "gear_code": gear_code,
                    "disposal_code": disposal,
                    "tonnes": round(slip_t, 3),
                }


def _write_table(table: str, rows: list[Row], folder: Path) -> None:
    used = set().union(*rows)
    columns = {
        name: column.header
        for name, column in load_schemas()[table].columns.items()
        if name in used or not column.optional
    }
    with (folder / f"{table}.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns.values())
        writer.writerows([row.get(name) for name in columns] for row in rows)


def _readme(seed: int, biomass_t: dict[int, float]) -> str:
    rows = "".join(f"| {year} | {tonnes:.0f} |\n" for year, tonnes in biomass_t.items())
    return f"""# Simulated records

Every value in this folder is simulated (seed {seed}). The stock {STOCK} does not exist.

- Unfished spawning biomass: {truth.UNFISHED_BIOMASS_T:,.0f} t.
- Natural mortality: {truth.NATURAL_MORTALITY}, constant.
- Beverton-Holt recruitment: steepness {truth.STEEPNESS}, log-scale SD {truth.RECRUITMENT_SD}.
- Maturity: 0.25 at age 2, 0.9 at age 3, then 1.
- The surface survey sees {SURFACE_Q:.0%} of the spawners, and the dive survey all of them.
- The fishery closes for three years in mid-record.

Compare the true spawning biomass with `tables/biomass.csv` in the results:

| year | true spawning biomass (t) |
|---|---|
{rows}"""
