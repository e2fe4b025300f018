"""Tonnes of spawners from surface observations."""

import numpy as np
import pandas as pd

from clupea.ingest.wording import say
from clupea.prepare.reduction import SPAWN, Reduction, summed
from clupea.prepare.spawn.egg_density import (
    COEFFICIENT_SETS,
    FIRST_YEAR_OF_LAYERS,
    adjusted_width_1988,
    layers_from_intensity,
    spawners_t,
)


def surface_tonnes(spawns: pd.DataFrame, samples: pd.DataFrame, work: Reduction) -> pd.Series:
    """By spawn, for those with samples. `spawns` is indexed by spawn."""
    covers = samples.filter(like="_percent").fillna(0).to_numpy() / 100
    on_substrates = (samples.filter(like="_layers").fillna(0).to_numpy() * covers).sum(axis=1)
    year = samples["year"].to_numpy()
    graded = layers_from_intensity(samples["intensity"].to_numpy(), year)
    layers = np.where(year < FIRST_YEAR_OF_LAYERS, graded, on_substrates)
    work.problems += work.raw.errors_at(
        samples[~(layers > 0)],
        None,
        "no_egg_layers",
        say("error.no_egg_layers"),
        say("allowed.egg_layers"),
    )
    density = COEFFICIENT_SETS[work.settings.coefficients].surface_density(layers)
    sums = summed(samples.assign(density=density, samples=1), SPAWN, ["density", "samples"])
    sums = sums.set_index(SPAWN)
    sampled = spawns.loc[sums.index]
    return spawners_t(sums["density"] / sums["samples"], sampled["length"], _width_m(sampled, work))


def _width_m(spawns: pd.DataFrame, work: Reduction) -> np.ndarray:
    observed = spawns["width"].to_numpy()
    if work.settings.coefficients == "1988":
        return adjusted_width_1988(observed, spawns["statistical_area"].to_numpy())
    width = np.full(len(spawns), np.nan)
    if (medians := work.frames.get("spawn_widths")) is not None:
        place = ["stock", "section", "bed"]
        for depth in (3, 2, 1):
            stated = medians[place].notna().eq([level < depth for level in range(3)]).all(axis=1)
            found = spawns[place[:depth]].merge(medians[stated], "left", place[:depth])
            width = np.where(np.isnan(width), found["width"], width)
    work.count(spawns[np.isnan(width)], "spawn_widths", "filled", say("reason.no_median_width"))
    return np.where(np.isnan(width), observed, width)
