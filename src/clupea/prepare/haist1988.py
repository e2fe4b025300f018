"""The four tables of Haist et al. 1988, as standard tables and as catch at age."""

import numpy as np
import pandas as pd

from clupea.arrays import Floats, Ints
from clupea.ingest.problems import warning
from clupea.ingest.wording import say
from clupea.prepare.ages import within_ages
from clupea.prepare.reduction import NO_AREA, SEASON, Reduction, Source, among, source, summed
from clupea.prepare.spawn.series import survey_series
from clupea.stock.data import GEARS, CatchAtAge

AGES = np.arange(1, 11, dtype=np.int64)
_PERCENTS = [f"percent_age_{age}" for age in AGES]
_GEAR_OF = {"REDUCTION": "other", "OTHER": "other", "ROE-SN": "roe_seine", "ROE-GN": "roe_gillnet"}


def from_catch_at_age(work: Reduction) -> list[Source]:
    """A sample with percentages but no fish count stands for as many fish as its weight."""
    samples = _samples(work)
    uncounted = samples["number_aged"] == 0
    work.count(samples[uncounted], "catch_at_age", "filled", say("reason.no_fish_count"))
    fish = samples["number_aged"].mask(uncounted, samples["sample_weight"])
    counts = samples.loc[samples.index.repeat(AGES.size), [*SEASON, "gear"]].assign(
        area=NO_AREA,
        age=np.tile(AGES, len(samples)).astype(float),
        count=(_proportions(samples) * fish.to_numpy()[:, None]).ravel(),
    )
    counts = within_ages(counts.reset_index(drop=True), "catch_at_age", work)
    counts = summed(counts, [*SEASON, "gear", "area", "age"], ["count"])
    if "mean_weight_at_age" not in work.frames:
        details = {"table": "catch_at_age", "absent": "mean_weight_at_age"}
        work.problems.append(warning("absent_table", details))
    return [source("age_composition", counts, samples)]


def from_escapement(work: Reduction) -> list[Source]:
    rows = work.frames["escapement"].assign(area=NO_AREA)
    surveyed = work.keep(rows, rows["spawners_tonnes"] > 0, "escapement", say("reason.no_spawners"))
    index = surveyed.assign(
        tonnes=surveyed["spawners_tonnes"], method=survey_series(surveyed, work.settings)
    )
    catch = rows.merge(_gear_shares(work), "left", SEASON)
    unsampled = catch[catch["gear"].isna() & (catch["catch_tonnes"] > 0)]
    work.count(unsampled, "escapement", "filled", say("reason.no_catch_numbers"))
    catch = catch.fillna({"gear": "other", "share": 1.0})
    catch = catch.assign(tonnes=catch["catch_tonnes"] * catch["share"], withheld=False)
    return [
        source("spawn_index", index, _with_lines_of("relative_spawn_index", index, work)),
        source("catch", catch, _with_lines_of("catch_at_age", catch, work)),
    ]


def _with_lines_of(table: str, rows: pd.DataFrame, work: Reduction) -> pd.DataFrame:
    """`rows`, and the rows again at the lines of another table that bear on the same years."""
    if table not in work.frames:
        return rows
    lines = work.frames[table][[*SEASON, "part", "line"]]
    return pd.concat([rows, rows.drop(columns=["part", "line"]).merge(lines, on=SEASON)])


def from_mean_weights(work: Reduction) -> list[Source]:
    """The roe-seine means, for every year that the stock has in the layout."""
    means = work.frames["mean_weight_at_age"]
    dated = [
        work.frames[name][SEASON] for name in ("escapement", "catch_at_age") if name in work.frames
    ]
    if not dated:
        details = {"table": "mean_weight_at_age", "absent": "escapement"}
        work.problems.append(warning("absent_table", details))
        return []
    seasons = pd.concat(dated).drop_duplicates()
    by_stock = [
        pd.DataFrame({"stock": stock, "age": AGES * 1.0, "grams": _weights_g(rows)["ROE-SN"]})
        for stock, rows in means.groupby("stock")
    ]
    weights = pd.concat(by_stock)
    weights = weights[weights["age"].between(work.settings.youngest_age, work.settings.oldest_age)]
    return [source("weight_at_age", seasons.merge(weights), seasons.merge(means, on="stock"))]


def catch_at_age(stock: str, years: Ints, used: pd.DataFrame, work: Reduction) -> CatchAtAge | None:
    """`used` has the stock's age rows that came from this layout and were not outranked."""
    means = work.frames.get("mean_weight_at_age")
    if used.empty or means is None or not (means["stock"] == stock).any():
        return None
    samples = _samples(work)
    samples = samples[among(samples, used, [*SEASON, "gear"])]
    cells = samples["year"].to_numpy(int) - years[0], samples["gear"].map(GEARS.index).to_numpy(int)
    totals = {}
    for name in ("number_aged", "sample_weight", "catch_number"):
        totals[name] = np.zeros((years.size, len(GEARS)))
        np.add.at(totals[name], cells, samples[name].to_numpy())
    # REDUCTION and OTHER in one year are pooled by their sample weights.
    proportions = np.zeros((years.size, len(GEARS), AGES.size))
    say = samples["sample_weight"].to_numpy() / totals["sample_weight"][cells]
    np.add.at(proportions, cells, _proportions(samples) * say[:, None])
    index = np.full(years.size, np.nan)
    if (relative := work.frames.get("relative_spawn_index")) is not None:
        own = relative[relative["stock"] == stock].set_index("year")["index"]
        index = own.reindex(years * 1.0).to_numpy(copy=True)
    by_fishery = _weights_g(means[means["stock"] == stock])
    other_g = (by_fishery["REDUCTION"] + by_fishery["OTHER"]) / 2
    weight_g = np.array([other_g, by_fishery["ROE-SN"], by_fishery["ROE-GN"]])
    return CatchAtAge(AGES, proportions, **totals, relative_index=index, weight_g=weight_g)


def _samples(work: Reduction) -> pd.DataFrame:
    rows = work.frames["catch_at_age"].sort_values([*SEASON, "fishery"], ignore_index=True)
    return rows.assign(gear=rows["fishery"].map(_GEAR_OF))


def _proportions(samples: pd.DataFrame) -> Floats:
    percents: Floats = np.ascontiguousarray(samples[_PERCENTS])
    shares: Floats = percents / percents.sum(axis=1, keepdims=True)
    return shares


def _weights_g(means: pd.DataFrame) -> dict[str, Floats]:
    """One stock's weights by fishery. A gap takes the seines' mean, else the nearest ages."""
    table = means.pivot(index="age", columns="fishery", values="grams")
    table = table.reindex(index=AGES * 1.0, columns=list(_GEAR_OF))
    typical = table.drop(columns="ROE-GN").mean(axis=1).fillna(table["ROE-GN"])
    typical = typical.interpolate(limit_direction="both")
    return {fishery: table[fishery].fillna(typical).to_numpy() for fishery in _GEAR_OF}


def _gear_shares(work: Reduction) -> pd.DataFrame:
    """Each gear's share of the year's tonnes: its catch in numbers times its mean weight."""
    if "catch_at_age" not in work.frames:
        return work.frames["escapement"][SEASON].assign(gear="other", share=1.0)
    samples = _samples(work)
    weight_g = np.ones((len(samples), AGES.size))
    if (means := work.frames.get("mean_weight_at_age")) is not None:
        for stock, rows in means.groupby("stock"):
            for fishery, grams in _weights_g(rows).items():
                weight_g[(samples["stock"] == stock) & (samples["fishery"] == fishery)] = grams
    samples["share"] = samples["catch_number"] * (_proportions(samples) * weight_g).sum(axis=1)
    shares = summed(samples[samples["share"] > 0], [*SEASON, "gear"], ["share"])
    return shares.assign(share=shares["share"] / shares.groupby(SEASON)["share"].transform("sum"))
