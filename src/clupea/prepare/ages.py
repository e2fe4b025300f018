"""The modelled range of ages, and the least size of an age sample."""

import pandas as pd

from clupea.ingest.wording import say
from clupea.prepare.reduction import SEASON, Reduction, among


def within_ages(rows: pd.DataFrame, table: str, work: Reduction) -> pd.DataFrame:
    """Leave out the young, and move the old into the plus group."""
    youngest, oldest = work.settings.youngest_age, work.settings.oldest_age
    rows = work.keep(rows, rows["age"] >= youngest, table, say("reason.too_young", age=youngest))
    return rows.assign(age=rows["age"].clip(upper=oldest))


def without_small_samples(
    tables: dict[str, pd.DataFrame], work: Reduction
) -> dict[str, pd.DataFrame]:
    """A sample is all the fish of a stock, year and gear. The 1987 tables weight their own."""
    least, unit = work.settings.min_fish_aged, [*SEASON, "gear"]
    if not least:
        return tables
    ages, lines = tables["age_composition"], tables["lines"]
    fish = ages[ages["origin"] != "catch_at_age"].groupby(unit)["count"].sum().reset_index()
    small = fish[(fish["count"] > 0) & (fish["count"] < least)]
    behind = among(lines, small, unit) & (lines["table"] == "age_composition")
    work.count(lines[behind], "age_composition", "dropped", say("reason.small_sample", least=least))
    for _, own in work.by_stock(lines[behind].drop_duplicates(unit).sort_values(unit)):
        named = ", ".join(own["year"].astype(str) + " " + own["gear"])
        work.warn("samples_set_aside", own, least=least, samples=named)
    kept = {
        name: tables[name][~among(tables[name], small, unit)]
        for name in ("age_composition", "age_samples")
    }
    return {**tables, **kept, "lines": lines[~behind]}
