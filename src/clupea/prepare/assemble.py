"""One stock's rows of the summary tables, as the arrays that models see."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from clupea.arrays import Floats, Ints
from clupea.ingest.iscam.conventions import USUAL_INDEX_WEIGHT, usual_maturity
from clupea.ingest.problems import error
from clupea.ingest.wording import say
from clupea.prepare.haist1988 import catch_at_age
from clupea.prepare.reduction import NO_AREA, Reduction
from clupea.prepare.spawn.series import METHOD_PARTS, whole_stock
from clupea.stock.data import GEARS, SURVEYS, AgeSamples, AreaData, StockData

DATED_TABLES = ("catch", "spawn_index", "age_composition", "weight_at_age", "spawn_on_kelp")


def assemble(stock: str, tables: Mapping[str, pd.DataFrame], work: Reduction) -> StockData:
    """`tables` hold this stock's rows alone."""
    dated = np.concatenate([tables[name]["year"] for name in DATED_TABLES])
    years = np.arange(dated.min(), dated.max() + 1, dtype=np.int64)
    ages = np.arange(work.settings.youngest_age, work.settings.oldest_age + 1, dtype=np.int64)
    catch, index, counts = tables["catch"], tables["spawn_index"], tables["age_composition"]
    surveys = index.drop_duplicates("year")
    surveys = surveys.assign(series=pd.Index(SURVEYS).get_indexer(surveys["method"]))
    data = StockData(
        stock=stock,
        years=years,
        ages=ages,
        gears=GEARS,
        catch_t=_grid(catch, "tonnes", year=years, gear=GEARS),
        catch_withheld=_grid(catch, "withheld", year=years) > 0,
        index_t=_grid(whole_stock(index), "tonnes", np.nan, year=years),
        index_survey=_grid(surveys, "series", year=years).astype(np.int64),
        age_counts=_grid(counts, "count", year=years, gear=GEARS, age=ages),
        observed_weight_g=_grid(tables["weight_at_age"], "grams", np.nan, year=years, age=ages),
        spawn_on_kelp_kg=_grid(tables["spawn_on_kelp"], "product_kg", year=years),
        index_weight=_index_weight(surveys, years),
        index_unit=work.settings.index_units.get(stock),
        ages_as_proportions=work.settings.ages_as_proportions or None,
        maturity=_maturity(stock, ages, work),
        age_samples=_age_samples(tables["age_samples"], ages),
        areas=_areas(tables, years, ages),
        catch_at_age=catch_at_age(stock, years, counts[counts["origin"] == "catch_at_age"], work),
    )
    surface_t, dive_t = (_grid(whole_stock(index), part, year=years) for part in METHOD_PARTS)
    return data.with_surface_share(surface_t / np.where(surface_t > 0, surface_t + dive_t, 1))


def stated_settings(stock: str, work: Reduction) -> list[dict[str, Any]]:
    """What the stock's iSCAM model folder sets, unless its data are all outranked."""
    index = work.frames.get("spawn_index")
    used = set() if index is None else {work.raw.parts[at].file for at in index["part"].unique()}
    own = {
        file: stated
        for file, (owner, stated) in work.raw.stated_settings.items()
        if owner == stock and (file in used or len(work.raw.stated_settings) == 1)
    }
    if len(own) > 1:
        message = say("error.two_model_folders", files=", ".join(own))
        work.problems.append(error("two_sources", message, stock=stock))
    return next(iter(own.values()), [])


def _grid(
    rows: pd.DataFrame, amount: str, empty: float = 0.0, **axes: Sequence[Any] | Ints
) -> Floats:
    """Sums of `amount` with one axis for each named column. The rows come in a fixed order."""
    amounts = rows[amount].to_numpy(float)
    known = ~np.isnan(amounts)
    cells = tuple(pd.Index(labels).get_indexer(rows[name])[known] for name, labels in axes.items())
    assert all((positions >= 0).all() for positions in cells)
    grid = np.full([len(labels) for labels in axes.values()], empty)
    grid[cells] = 0.0
    np.add.at(grid, cells, amounts[known])
    return grid


def _index_weight(surveys: pd.DataFrame, years: Ints) -> Floats | None:
    usual = surveys["method"].map(USUAL_INDEX_WEIGHT).astype(float)
    stated = surveys["index_weight"].fillna(usual)
    if (stated == usual).all():
        return None
    return _grid(surveys.assign(stated=stated), "stated", 1.0, year=years)


def _maturity(stock: str, ages: Ints, work: Reduction) -> Floats | None:
    catch = work.frames.get("catch")
    parts = [] if catch is None else catch.loc[catch["stock"] == stock, "part"].unique()
    stated = {part: work.raw.maturity[part] for part in parts if part in work.raw.maturity}
    if len({tuple(shares) for shares in stated.values()}) > 1:
        files = ", ".join(work.raw.parts[part].file for part in stated)
        work.problems.append(
            error("two_sources", say("error.two_maturities", files=files), stock=stock)
        )
    return next((one for one in stated.values() if (one != usual_maturity(ages)).any()), None)


def _age_samples(rows: pd.DataFrame, ages: Ints) -> AgeSamples | None:
    if rows.empty:
        return None
    rows = rows.assign(
        gear=pd.Index(GEARS).get_indexer(rows["gear"]),
        number=rows.groupby(["year", "gear", "sample"]).ngroup(),
    )
    samples = rows.drop_duplicates("number").sort_values("number")
    year, gear = samples["year"].to_numpy(np.int64), samples["gear"].to_numpy(np.int64)
    counts = _grid(rows, "count", number=np.arange(len(samples)), age=ages)
    # Ordered by content, so that renumbering the samples changes nothing.
    order = np.lexsort([*counts.T, gear, year])
    return AgeSamples(year[order], gear[order], counts[order])


def _areas(tables: Mapping[str, pd.DataFrame], years: Ints, ages: Ints) -> AreaData | None:
    divided = [name for name in DATED_TABLES if "area" in tables[name]]
    names = tuple(sorted({area for name in divided for area in tables[name]["area"]} - {NO_AREA}))
    if not names:
        return None
    own = {name: tables[name][tables[name]["area"] != NO_AREA] for name in divided}
    mixed = {name: tables[name][tables[name]["area"] == NO_AREA] for name in divided}
    index_t = _grid(own["spawn_index"], "tonnes", year=years, area=names)
    return AreaData(
        names=names,
        index_t=np.where(index_t > 0, index_t, np.nan),
        catch_t=_grid(own["catch"], "tonnes", year=years, area=names, gear=GEARS),
        age_counts=_grid(
            own["age_composition"], "count", year=years, area=names, gear=GEARS, age=ages
        ),
        spawn_on_kelp_kg=_grid(own["spawn_on_kelp"], "product_kg", year=years, area=names),
        mixed_catch_t=_grid(mixed["catch"], "tonnes", year=years, gear=GEARS),
        mixed_age_counts=_grid(mixed["age_composition"], "count", year=years, gear=GEARS, age=ages),
        mixed_spawn_on_kelp_kg=_grid(mixed["spawn_on_kelp"], "product_kg", year=years),
    )
