"""Writes the simulated three-area stock as the standard tables.

python -m clupea.examples.areas_folder raw_data/simulated-areas
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from clupea.arrays import Floats
from clupea.examples import areas as simulated
from clupea.examples.areas import AreaTruth, simulate_areas
from clupea.models.sisca.observations import observations_of
from clupea.stock.data import SURVEYS

SEED = 1


def write_simulated_areas(folder: Path) -> None:
    data, truth = simulate_areas(SEED)
    seen, years, ages = observations_of(data), data.years.tolist(), data.ages.tolist()
    where = {"year": years, "area": [*seen.names, ""]}
    index = _rows("tonnes", seen.index_t, **where)
    method = dict(zip(years, np.take(SURVEYS, data.index_survey), strict=True))
    tables = {
        "spawn_index": index.assign(method=index["year"].map(method)),
        "catch": _rows("tonnes", seen.catch_t, **where, gear=data.gears),
        "age_composition": _rows("count", seen.age_counts, **where, gear=data.gears, age=ages),
        "weight_at_age": _rows("grams", data.observed_weight_g, year=years, age=ages),
        "spawn_on_kelp": _rows("product_kg", seen.spawn_on_kelp_kg, **where),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        rows.insert(0, "stock", data.stock)
        rows.to_csv(folder / f"{name}.csv", index=False, float_format="%.7g", lineterminator="\n")
    (folder / "README.md").write_text(_readme(years, truth), encoding="utf-8")


def _rows(amount: str, grid: Floats, **axes: Sequence[Any]) -> pd.DataFrame:
    cells = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    rows = pd.DataFrame({amount: grid.ravel().round(1)}, cells).reset_index()
    return rows[rows[amount] > 0]


def _readme(years: list[int], truth: AreaTruth) -> str:
    by_row = np.vstack([truth.unfished_biomass_t, truth.spawning_biomass_t])
    rows = "".join(
        f"| {label} | {' | '.join(f'{one:.0f}' for one in (*tonnes, tonnes.sum()))} |\n"
        for label, tonnes in zip(["B0", *years], by_row, strict=True)
    )
    return f"""# A simulated stock of three areas

Every value in this folder is simulated. The stock {simulated.STOCK} does not exist.
To write it again:

    python -m clupea.examples.areas_folder raw_data/simulated-areas

The population follows the defaults of `sisca`, without movement. The index, the roe fisheries and
spawn on kelp are by area. The `other` fishery and its ages have no area, so they are mixed-stock.

- The surface survey, to {simulated.FIRST_DIVE_YEAR - 1}, sees {simulated.SURFACE_Q:.0%} of the
  spawners, and the dive survey all of them. Both have a log-scale SD of {simulated.INDEX_SD}.
- South misses a survey every ninth year.
- All fisheries close for four years in mid-record.

True spawning biomass in tonnes, to compare with `tables/biomass.csv` in the results:

| year | {" | ".join(simulated.NAMES)} | stock |
|---|---|---|---|---|
{rows}"""


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write the simulated three-area stock.")
    parser.add_argument("folder", type=Path)
    write_simulated_areas(parser.parse_args().folder)
