"""Age compositions and weights at age from individual fish."""

import numpy as np
import pandas as pd

from clupea.ingest.wording import say
from clupea.prepare.ages import within_ages
from clupea.prepare.reduction import SEASON, Reduction, Source, among, source, summed
from clupea.stock.data import GEARS
from clupea.validation.relations import GILLNET_CODE, SEINE_CODE

FIRST_YEAR_OF_REPRESENTATIVE = 2014
_OTHER_SOURCES = (1, 6, 7)
_ROE_FISHERY, _RESEARCH, _TEST_FISHERY = 0, 4, 5
_SPAWNING_MONTHS = (3, 4)
_TABLE = "biosamples"


def from_biosamples(work: Reduction) -> list[Source]:
    fish = work.within_stocks(_TABLE).drop(columns=["season", "fish", "section"])
    fish = fish.assign(gear=_gear(fish))
    fish = work.keep(fish, fish["gear"].notna(), _TABLE, say("reason.no_fishery"))
    doubted = (fish["representative"] == "no") & (fish["year"] >= FIRST_YEAR_OF_REPRESENTATIVE)
    fish = work.keep(fish, ~doubted, _TABLE, say("reason.not_representative"))
    fish = fish[[*SEASON, "gear", "area", "sample", "age", "grams", "part", "line", "rank"]]
    fish = within_ages(
        work.keep(fish, fish["age"].notna(), _TABLE, say("reason.not_aged")), _TABLE, work
    )

    keys = [*SEASON, "gear", "area", "age"]
    samples = fish.groupby([*keys, "sample"]).size().astype(float).rename("count").reset_index()
    seasons = work.frames[_TABLE][[*SEASON, "part", "line"]].drop_duplicates(SEASON)
    lost = seasons[~among(seasons, samples, SEASON)].dropna(subset="stock")
    work.warn("season_set_aside", lost)
    ages = source("age_composition", summed(samples, keys, ["count"]), fish, age_samples=samples)

    # Gillnets select for size, so their fish say nothing of the stock's weight at age.
    seined = fish[fish["gear"] != "roe_gillnet"]
    weighed = work.keep(seined, seined["grams"].notna(), _TABLE, say("reason.not_weighed"))
    weights = summed(weighed.assign(fish=1.0), [*SEASON, "age"], ["grams", "fish"])
    weights["grams"] /= weights.pop("fish")
    return [ages, source("weight_at_age", weights, weighed)]


def _gear(fish: pd.DataFrame) -> pd.Series:
    seine, origin = fish["gear_code"] == SEINE_CODE, fish["source_code"]
    on_grounds = origin.isin([_ROE_FISHERY, _TEST_FISHERY]) | (
        (origin == _RESEARCH) & fish["month"].isin(_SPAWNING_MONTHS)
    )
    fisheries = [
        seine & origin.isin(_OTHER_SOURCES),
        seine & on_grounds,
        (fish["gear_code"] == GILLNET_CODE) & (origin == _ROE_FISHERY),
    ]
    positions = np.select(fisheries, range(len(GEARS)), len(GEARS))
    return pd.Series(pd.array([*GEARS, None], dtype="str").take(positions), fish.index)
