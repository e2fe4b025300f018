"""Tonnes of spawners on the understory and on giant kelp, with their sampling variance.

Transects are the first stage of the design, and cover a negligible share of a spawn. The spread of
their totals then holds the variance of both stages (transects, then quadrats).
"""

import numpy as np
import pandas as pd

from clupea.ingest.wording import say
from clupea.prepare.reduction import SEASON, SPAWN, Reduction, summed
from clupea.prepare.spawn.egg_density import (
    COEFFICIENT_SETS,
    KELP_SWATH_M,
    bottom_density,
    shrinkage_factor,
    spawners_t,
    thousand_eggs_per_plant,
)

TRANSECT = [*SPAWN, "transect"]
QUADRAT = [*TRANSECT, "station"]


def understory_tonnes(
    spawns: pd.DataFrame, records: dict[str, pd.DataFrame], work: Reduction
) -> tuple[pd.Series, pd.Series]:
    """Tonnes and their variance, by spawn. `records` are sorted, and hold each row's stock."""
    transects = records["spawn_transects"]
    densities = _quadrat_densities(records, work).groupby(TRANSECT)["density"]
    transects = transects.join(densities.agg(["mean", "var", "count"]), on=TRANSECT)
    width = transects["width"] * shrinkage_factor(transects["stock"], transects["year"])
    unsampled = transects["mean"].isna() & (width > 0)
    work.warn("empty_transects", transects[unsampled])
    transects = transects.assign(
        width=width,
        sampled_width=width.mask(unsampled),
        eggs=(width * transects["mean"].fillna(0)).mask(unsampled),
        quadrat_variance=width**2 * transects["var"] / transects["count"],
    )
    groups = transects.groupby(SPAWN)
    eggs, sampled_width = groups["eggs"].sum(), groups["sampled_width"].sum()
    mean_width = groups["width"].mean()
    density = (eggs / sampled_width).mask(mean_width == 0, 0.0)
    length = spawns["length_vegetation"].fillna(spawns["length"]).loc[eggs.index]
    tonnes = spawners_t(density, length, mean_width)
    quadrat_stage = groups["quadrat_variance"].sum() / eggs**2
    return tonnes, tonnes**2 * _relative_variance(transects, quadrat_stage)


def _quadrat_densities(records: dict[str, pd.DataFrame], work: Reduction) -> pd.DataFrame:
    coefficients = COEFFICIENT_SETS[work.settings.coefficients]
    transects, quadrats = records["spawn_transects"], records["spawn_quadrats"]
    work.problems += work.raw.errors_at(
        transects[~transects["quadrat_size"].isin(list(coefficients.quadrat_factors))],
        "quadrat_size",
        "quadrat_size",
        say("error.quadrat_size", coefficients=work.settings.coefficients),
        ", ".join(map(str, coefficients.quadrat_factors)),
    )
    algae = records["spawn_algae"].merge(transects[[*TRANSECT, "quadrat_size"]], on=TRANSECT)
    overgrown = algae[(algae["percent"] > 100) & work.selection.holds(algae)]
    work.warn("cover_capped", overgrown, "percent")
    work.count(overgrown, "spawn_algae", "filled", say("reason.cover_capped"))
    blank = algae[["layers", "percent"]].isna().any(axis=1)
    work.count(algae[blank], "spawn_algae", "filled", say("reason.blank_cover"))
    cover = algae["percent"].fillna(0).clip(upper=100) / 100
    factor = algae["alga"].map(coefficients.alga_factors).astype(float)
    factor *= algae["quadrat_size"].map(coefficients.quadrat_factors)
    algae["on_algae"] = coefficients.algae_density(algae["layers"].fillna(0), cover, factor)
    quadrats = quadrats.join(algae.groupby(QUADRAT)["on_algae"].sum(), on=QUADRAT)
    on_bottom = bottom_density(quadrats["bottom_layers"], quadrats["bottom_percent"] / 100)
    work.count(quadrats[on_bottom.isna()], "spawn_quadrats", "filled", say("reason.blank_bottom"))
    return quadrats.assign(density=on_bottom.fillna(0) + quadrats["on_algae"].fillna(0))


def kelp_tonnes(
    spawns: pd.DataFrame, records: dict[str, pd.DataFrame], work: Reduction
) -> tuple[pd.Series, pd.Series]:
    """As `understory_tonnes`, for Macrocystis."""
    plants = records["spawn_kelp_plants"]
    plants = work.keep(plants, plants["stalks"] > 0, "spawn_kelp_plants", say("reason.no_stalks"))
    counted = summed(plants.assign(plants=1.0), TRANSECT, ["stalks", "plants"]).set_index(TRANSECT)
    transects = records["spawn_kelp_transects"].join(counted, on=TRANSECT)
    grown = transects["plants"] > 0
    for column in ("layers", "height"):
        blank = transects[grown & transects[column].isna()]
        message = say("error.kelp_value")
        work.problems += work.raw.errors_at(blank, column, "missing_value", message)
        transects[column] = transects[column].where(grown)
    transects["eggs"] = transects["plants"] * thousand_eggs_per_plant(
        transects["layers"], transects["height"], transects["stalks"] / transects["plants"]
    )
    transects = transects.fillna({"eggs": 0.0})
    groups = transects.groupby(SPAWN)
    means, sums = (
        groups[["layers", "height", "width"]].mean(),
        groups[["stalks", "plants", "width"]].sum(),
    )
    per_plant = thousand_eggs_per_plant(
        means["layers"], means["height"], sums["stalks"] / sums["plants"]
    )
    swept_m2 = (KELP_SWATH_M * sums["width"]).where(sums["width"] > 0)
    density = (per_plant * sums["plants"] / swept_m2).mask(sums["plants"] == 0, 0.0)
    length = spawns["length_macrocystis"].fillna(spawns["length"]).loc[sums.index]
    tonnes = spawners_t(density, length, means["width"])
    return tonnes, tonnes**2 * _relative_variance(transects, pd.Series(0.0, sums.index))


def _relative_variance(transects: pd.DataFrame, least: pd.Series) -> pd.Series:
    """The squared coefficient of variation of each spawn's mean of `eggs`.

    A spawn with one transect shows no spread. It takes the pooled spread of its stock and year, or
    a coefficient of 1 if there is none, but no less than `least`, which its own quadrats show.
    """
    groups = transects.groupby(SPAWN)
    eggs = groups["eggs"].agg(["mean", "var", "count"])
    spread = eggs["var"] / eggs["mean"] ** 2
    freedom = (eggs["count"] - 1).where(spread.notna(), 0)
    seasons = pd.DataFrame({"squares": spread * freedom, "freedom": freedom})
    seasons = seasons.assign(stock=groups["stock"].first()).groupby(SEASON).transform("sum")
    borrowed = np.fmax((seasons["squares"] / seasons["freedom"]).fillna(1.0), least)
    return (spread / eggs["count"]).fillna(borrowed)
