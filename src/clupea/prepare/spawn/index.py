"""The spawn index from survey records, or from DFO's open file of spawns."""

import numpy as np
import pandas as pd

from clupea.ingest.problems import warning
from clupea.ingest.schema import load_schemas
from clupea.ingest.tables import table_frame
from clupea.ingest.wording import say
from clupea.prepare.reduction import (
    NO_AREA,
    SEASON,
    SPAWN,
    Reduction,
    Source,
    among,
    source,
    summed,
)
from clupea.prepare.spawn.dive_survey import kelp_tonnes, understory_tonnes
from clupea.prepare.spawn.places import COORDINATES, located
from clupea.prepare.spawn.series import METHOD_PARTS, survey_series
from clupea.prepare.spawn.surface_survey import surface_tonnes
from clupea.stock.data import SURVEYS

PARTS = ["surface_t", "kelp_t", "understory_t"]
_RECORD_TABLES = (
    "spawn_surface",
    "spawn_transects",
    "spawn_quadrats",
    "spawn_algae",
    "spawn_kelp_transects",
    "spawn_kelp_plants",
)
# Without the second table the first gives too few tonnes, and nothing else would show it.
_COMPANIONS = {
    "spawn_transects": "spawn_quadrats",
    "spawn_quadrats": "spawn_algae",
    "spawn_kelp_transects": "spawn_kelp_plants",
}
_PLACE = ["stock", "statistical_area", "section", "bed", *COORDINATES]


def from_survey_records(work: Reduction) -> list[Source]:
    locations = located(work.frames["locations"], work)
    work.warn("outside_stocks", locations[locations["stock"].isna()], "stock")
    events = work.frames["spawn_events"].merge(locations[["location", *_PLACE]], on="location")
    measured = pd.concat(
        [
            events[SPAWN][:0],
            *(work.frames[one][SPAWN] for one in _RECORD_TABLES if one in work.frames),
        ]
    )
    _warn_of_uncounted(events[events["method"].isna() & among(events, measured, SPAWN)], work)
    spawns = _counted(events, "spawn_events", work).set_index(SPAWN).sort_index()
    records = {table: _records(table, spawns, work) for table in _RECORD_TABLES}
    wanted = dict(_COMPANIONS)
    if work.settings.coefficients == "current":
        wanted["spawn_surface"] = "spawn_widths"
    for table, absent in wanted.items():
        if table in work.frames and absent not in work.frames:
            work.problems.append(warning("absent_table", {"table": table, "absent": absent}))
    _warn_of_forgotten_seasons(spawns.reset_index(), records, work)
    surface = surface_tonnes(spawns, records["spawn_surface"], work)
    kelp, kelp_variance = kelp_tonnes(spawns, records, work)
    understory, understory_variance = understory_tonnes(spawns, records, work)
    parts = dict(zip(PARTS, (surface, kelp, understory), strict=True))
    spawns = spawns.assign(**parts, variance=kelp_variance.add(understory_variance, fill_value=0))
    spawns["unmeasured"] = spawns[PARTS].isna().all(axis=1)
    for tonnes in parts.values():
        spawns["unmeasured"] |= tonnes.isna().reindex(spawns.index, fill_value=False)
    spawns = spawns.reset_index()
    used = [spawns, *records.values()]
    seasons = spawns[[*SEASON, "location"]].drop_duplicates()
    used.append(seasons.merge(locations.drop(columns="stock"), on="location"))
    if (widths := work.frames.get("spawn_widths")) is not None and "spawn_surface" in wanted:
        used.append(records["spawn_surface"][SEASON].drop_duplicates().merge(widths, on="stock"))
    # The spawns decide the rank of the whole survey.
    lines = pd.concat([rows[[*SEASON, "part", "line"]] for rows in used])
    lines = lines.join(spawns.groupby(SEASON)["rank"].min(), on=SEASON)
    return [_index(spawns, lines, "spawn_events", work)]


def from_open_file(work: Reduction) -> list[Source]:
    spawns = located(work.frames["open_spawn_index"], work)
    measured = spawns[spawns[PARTS].sum(axis=1) > 0]
    _warn_of_uncounted(measured[~measured["method"].isin(SURVEYS)], work)
    # DFO's NA marks a section outside every stock; a blank in any other is a slip.
    stocks = spawns.dropna(subset="stock").groupby("section")["stock"].first()
    blank = measured[measured["stock"].isna()]
    if stocks.empty:
        work.warn("outside_stocks", blank, "stock", "note")
    blank = blank.assign(stock=blank["section"].map(stocks).astype("str")).dropna(subset="stock")
    work.warn("spawn_without_region", blank, caveat="check_data")
    spawns = _counted(spawns, "open_spawn_index", work)
    spawns = spawns.assign(variance=np.nan, unmeasured=spawns[PARTS].isna().all(axis=1))
    return [_index(spawns, spawns, "open_spawn_index", work)]


def _warn_of_uncounted(spawns: pd.DataFrame, work: Reduction) -> None:
    work.warn("spawn_without_method", spawns.dropna(subset="stock"), "method", "check_data")


def _warn_of_forgotten_seasons(
    spawns: pd.DataFrame, records: dict[str, pd.DataFrame], work: Reduction
) -> None:
    """A season is added to six tables, and one of them is easily forgotten."""
    no_kelp_at_all = ~among(spawns, records["spawn_kelp_transects"], ["year"])
    needs = [
        (spawns[spawns["method"] == "surface"], "spawn_surface"),
        (
            spawns[
                (spawns["method"] == "dive")
                & ~among(spawns, records["spawn_kelp_transects"], SPAWN)
            ],
            "spawn_transects",
        ),
        (spawns[(spawns["length_macrocystis"] > 0) & no_kelp_at_all], "spawn_kelp_transects"),
        *((records[table], companion) for table, companion in _COMPANIONS.items()),
    ]
    for rows, table in needs:
        if table in work.frames or table not in _COMPANIONS.values():
            lacking = rows[~among(rows, records[table], SEASON)]
            work.warn("season_without_rows", lacking, caveat="check_data", table=table)


def _counted(spawns: pd.DataFrame, table: str, work: Reduction) -> pd.DataFrame:
    spawns = work.keep(spawns, spawns["stock"].notna(), table, say("reason.no_stock"))
    surveyed = spawns["method"].isin(SURVEYS)
    return work.keep(spawns, surveyed, table, say("reason.no_method"))


def _records(table: str, spawns: pd.DataFrame, work: Reduction) -> pd.DataFrame:
    """The rows of the spawns that count, in an order that the file's does not affect."""
    schema = load_schemas()[table]
    rows = work.frames.get(table, table_frame(schema, {}, [], 0))
    rows = rows.join(spawns["stock"], on=SPAWN)
    rows = work.keep(rows, rows["stock"].notna(), table, say("reason.spawn_not_counted"))
    return rows.sort_values(schema.key or SPAWN, ignore_index=True)


def _index(spawns: pd.DataFrame, lines: pd.DataFrame, table: str, work: Reduction) -> Source:
    spawns = work.with_areas(spawns.assign(tonnes=spawns[PARTS].sum(axis=1, min_count=1)))
    work.warn("unmeasured_spawns", spawns[spawns["unmeasured"]])
    spawns = work.keep(spawns, spawns["tonnes"].notna(), table, say("reason.nothing_measured"))
    for stock, rows in work.by_stock(spawns[spawns["area"] == NO_AREA]):
        if work.settings.section_areas.get(stock):
            sections = ", ".join(f"{section:.0f}" for section in sorted(set(rows["section"])))
            work.problems.append(warning("unmapped_sections", {"sections": sections}, stock=stock))
    parts = spawns[PARTS].fillna(0)
    split = spawns.assign(
        surface_t=parts["surface_t"], dive_t=parts["kelp_t"] + parts["understory_t"]
    )
    index = summed(split, [*SEASON, "area"], ["tonnes", "variance", *METHOD_PARTS])
    index = index[index.groupby(SEASON)["tonnes"].transform("max") > 0]
    index = index.assign(method=survey_series(index, work.settings))
    index = index.join(spawns.groupby(SEASON)[["part", "line"]].first(), on=SEASON)
    return source("spawn_index", index, lines[among(lines, index, SEASON)], spawns=spawns)
