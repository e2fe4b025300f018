"""Reduce every input table, and settle which source gives each stock and year."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from clupea.ingest.problems import error, year_spans
from clupea.ingest.wording import say
from clupea.prepare import biosamples, haist1988, landings, summaries
from clupea.prepare.ages import without_small_samples
from clupea.prepare.ledger import row_keys
from clupea.prepare.reduction import NO_AREA, SEASON, UNITS, Reduction, Source, among
from clupea.prepare.spawn.egg_density import spawn_on_kelp_spawners_t
from clupea.prepare.spawn.index import from_open_file, from_survey_records
from clupea.prepare.spawn.series import in_two_series, with_parts
from clupea.validation.ranking import best_ranked

_REDUCERS: dict[str, Callable[[Reduction], list[Source]]] = {
    "catch": landings.from_catch_table,
    "spawn_index": summaries.from_index_table,
    "age_composition": summaries.from_age_table,
    "weight_at_age": summaries.from_weight_table,
    "spawn_on_kelp": summaries.from_kelp_table,
    "recruitment_forecast": summaries.from_forecast_table,
    "spawn_events": from_survey_records,
    "open_spawn_index": from_open_file,
    "biosamples": biosamples.from_biosamples,
    "landings": landings.from_landings,
    "open_roe_catch": landings.from_open_roe_catch,
    "catch_at_age": haist1988.from_catch_at_age,
    "escapement": haist1988.from_escapement,
    "mean_weight_at_age": haist1988.from_mean_weights,
}
_COLUMNS = {
    "catch": "stock year gear area tonnes withheld origin",
    "spawn_index": "stock year area method tonnes variance surface_t dive_t index_weight partial "
    "part line origin",
    "age_composition": "stock year gear area age count origin",
    "weight_at_age": "stock year age grams origin",
    "spawn_on_kelp": "stock year area product_kg origin",
    "recruitment_forecast": "stock year recruitment origin",
    "spawns": "stock year location spawn_number statistical_area section area "
    "surface_t kelp_t understory_t tonnes variance longitude latitude",
    "age_samples": "stock year gear area sample age count",
    "lines": "stock year table gear part line",
}
_TEXT = ("stock", "gear", "area", "method", "recruitment", "sample", "origin", "table")
_WHOLE = ("year", "age", "location", "spawn_number", "statistical_area", "section", "line")
_TYPES = {**dict.fromkeys(_TEXT, "str"), **dict.fromkeys(_WHOLE, "int64"), "withheld": "bool"}


@dataclass(frozen=True)
class _Offer:
    origin: str
    source: Source


def summary_tables(work: Reduction) -> dict[str, pd.DataFrame]:
    """The tables of `_COLUMNS`, for all stocks and years. `origin` is the input table."""
    offers = [
        _Offer(origin, given)
        for origin, reducer in _REDUCERS.items()
        if origin in work.frames
        for given in reducer(work)
    ]
    pieces: dict[str, list[pd.DataFrame]] = {name: [] for name in _COLUMNS}
    for table, unit in UNITS.items():
        rivals = [offer for offer in offers if offer.source.table == table]
        winners = _winners(rivals, unit, work) if len(rivals) > 1 else None
        for offer in rivals:
            given = offer.source
            parts = {table: given.rows, "lines": given.lines, **given.detail}
            for name, rows in parts.items():
                if winners is not None:
                    won = among(rows, winners[winners["origin"] == offer.origin], unit)
                    outranked = say("reason.outranked_as", table=table)
                    if name == table:
                        work.count(rows.loc[~won, ["stock"]], offer.origin, "dropped", outranked)
                    elif name == "lines":
                        work.dropped.append((outranked, row_keys(rows, ~won)))
                    rows = rows[won]
                if name == "lines":
                    rows = rows.assign(table=table, gear=rows.get("gear", ""))
                pieces[name].append(rows.assign(origin=offer.origin) if name == table else rows)
    tables = {name: _joined(name, pieces[name]) for name in _COLUMNS}
    index = in_two_series(with_parts(tables["spawn_index"]), work)
    tables["spawn_index"] = _joined("spawn_index", [index])
    tables = without_small_samples(tables, work)
    if work.settings.add_spawn_on_kelp:
        tables["spawn_index"] = _with_spawn_on_kelp(tables["spawn_index"], tables["spawn_on_kelp"])
    return tables


def _winners(rivals: list[_Offer], unit: list[str], work: Reduction) -> pd.DataFrame:
    """The origin of each unit. A tie within the selection is an error."""
    claims = pd.concat(
        offer.source.lines.sort_values("rank", kind="stable")
        .drop_duplicates(unit)
        .assign(origin=offer.origin)
        for offer in rivals
    )
    claims = best_ranked(claims.reset_index(drop=True), unit)
    winners = claims.drop_duplicates(unit)
    ties = claims[claims.duplicated(unit)].merge(winners, on=unit, suffixes=("", "_other"))
    for stock, tied in work.by_stock(ties):
        for (_, other), rows in tied.groupby(["part", "part_other"]):
            message = say(
                "error.two_sources",
                key=f"{rivals[0].source.table} ({year_spans(rows['year'])})",
                other=work.raw.parts[other].name,
                line=rows["line_other"].iloc[0],
            )
            where = work.raw.where(rows.iloc[0])
            work.problems.append(error("two_sources", message, stock=stock, **where))
    return winners


def _joined(name: str, pieces: list[pd.DataFrame]) -> pd.DataFrame:
    types = {column: _TYPES.get(column, "float64") for column in _COLUMNS[name].split()}
    typed = [rows.reindex(columns=list(types)).astype(types) for rows in pieces or [pd.DataFrame()]]
    joined = pd.concat(typed, ignore_index=True)
    return joined if name == "lines" else joined.sort_values(list(types), ignore_index=True)


def _with_spawn_on_kelp(index: pd.DataFrame, kelp: pd.DataFrame) -> pd.DataFrame:
    """Only in surveyed years: the ponds alone are no index of the stock."""
    methods = index.drop_duplicates(SEASON)[[*SEASON, "method", "index_weight", "part", "line"]]
    ponds = kelp.merge(methods, on=SEASON)
    ponds["tonnes"] = spawn_on_kelp_spawners_t(ponds["product_kg"])
    # Nor are they an index of an area in which no spawn was recorded.
    ponds.loc[~among(ponds, index, [*SEASON, "area"]), "area"] = NO_AREA
    return _joined("spawn_index", [index, ponds])
