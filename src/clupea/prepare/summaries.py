"""Summary tables that come ready made."""

import pandas as pd

from clupea.ingest.wording import say
from clupea.prepare.ages import within_ages
from clupea.prepare.reduction import NO_AREA, SEASON, Reduction, Source, source, summed
from clupea.prepare.spawn.series import blended, unknown_totals


def from_index_table(work: Reduction) -> list[Source]:
    rows = work.with_areas(work.frames["spawn_index"])
    index = blended(rows, work.settings)
    index = index.assign(partial=unknown_totals(index, work)).dropna(subset="tonnes")
    rows = work.keep(rows, rows["tonnes"].notna(), "spawn_index", say("reason.blank"))
    return [source("spawn_index", index, rows)]


def from_age_table(work: Reduction) -> list[Source]:
    rows = work.with_areas(work.frames["age_composition"])
    sampled = rows.groupby([*SEASON, "gear", "area"])["count"].transform("sum") > 0
    work.warn("blank_counts", rows[sampled & rows["count"].isna()], "count")
    rows = within_ages(_stated("age_composition", "count", work), "age_composition", work)
    counts = summed(rows, [*SEASON, "gear", "area", "age"], ["count"])
    return [source("age_composition", counts, rows)]


def from_weight_table(work: Reduction) -> list[Source]:
    """Ages that join the plus group, and areas, are averaged by the number of fish aged."""
    rows = _stated("weight_at_age", "grams", work)
    whole = rows["area"] == NO_AREA
    has_whole = whole.groupby([rows[name] for name in (*SEASON, "age")]).transform("any")
    rows = work.keep(rows, whole | ~has_whole, "weight_at_age", say("reason.whole_weight"))
    rows = within_ages(_with_fish_aged(rows, work), "weight_at_age", work)
    keys = [*SEASON, "age"]
    groups = rows.groupby(keys)["fish"]
    # One row must come through exactly, and ages with no count have an equal say.
    share = (rows["fish"] / groups.transform("sum")).fillna(1 / groups.transform("size"))
    weights = summed(rows.assign(grams=rows["grams"] * share), keys, ["grams"])
    return [source("weight_at_age", weights, rows)]


def from_kelp_table(work: Reduction) -> list[Source]:
    rows = work.with_areas(work.frames["spawn_on_kelp"])
    work.warn("kelp_withheld", rows[rows["withheld"]])
    return [source("spawn_on_kelp", rows, rows)]


def from_forecast_table(work: Reduction) -> list[Source]:
    rows = work.frames["recruitment_forecast"]
    return [source("recruitment_forecast", rows, rows)]


def _stated(table: str, amount: str, work: Reduction) -> pd.DataFrame:
    rows = work.with_areas(work.frames[table])
    return work.keep(rows, rows[amount].notna(), table, say("reason.blank"))


def _with_fish_aged(weights: pd.DataFrame, work: Reduction) -> pd.DataFrame:
    if "age_composition" not in work.frames:
        return weights.assign(fish=0.0)
    ages = work.with_areas(work.frames["age_composition"])
    keys = [*SEASON, "area", "age"]
    with_totals = pd.concat([ages[ages["area"] != NO_AREA], ages.assign(area=NO_AREA)])
    fish = summed(with_totals, keys, ["count"]).set_index(keys)["count"].rename("fish")
    return weights.join(fish, on=keys).fillna({"fish": 0.0}).sort_values(keys)
