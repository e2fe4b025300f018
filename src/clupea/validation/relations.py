"""Checks that span several rows, columns or tables."""

from collections.abc import Iterator, Mapping
from itertools import permutations

import numpy as np
import pandas as pd

from clupea.ingest.problems import Problem, error, shown, warning, year_spans
from clupea.ingest.recognise import table_named
from clupea.ingest.schema import Schema, load_schemas, plain
from clupea.ingest.tables import RawTables
from clupea.ingest.wording import say
from clupea.validation.totals import total_problems

SEINE_CODE, GILLNET_CODE = 29, 19
ROE_DISPOSALS = (7, 8)
_COPIED_SHARE = 0.8
_PERCENT_SLACK = 2


def relation_problems(
    table: str, frames: Mapping[str, pd.DataFrame], raw: RawTables
) -> Iterator[Problem]:
    schema, frame = load_schemas()[table], frames[table]
    # A row that does not say whose it is has its error already.
    frame = frame.dropna(subset=[name for name in schema.identity if frame[name].isna().any()])
    if frame.empty:
        return
    if schema.parent and schema.parent not in raw.unread:
        yield from _orphans(schema, frame, frames.get(schema.parent), raw)
    if not schema.key:
        yield from _overlaps(schema, frame, raw)
    if table in ("catch", "spawn_index", "age_composition", "spawn_on_kelp"):
        yield from total_problems(schema, frame, raw)
    if table == "relative_spawn_index":
        yield from _unused_index(frame, frames, raw)
    if table == "spawn_index":
        yield from _index_problems(frame, raw)
    if table == "landings":
        roe = frame[frame["disposal_code"].isin(ROE_DISPOSALS)].dropna(subset="gear_code")
        yield from raw.errors_at(
            roe[~roe["gear_code"].isin([SEINE_CODE, GILLNET_CODE])],
            "gear_code",
            "unknown_code",
            say("error.roe_gear"),
            f"{SEINE_CODE}, {GILLNET_CODE}",
        )
    if table == "catch_at_age":
        total = frame.filter(like="percent_age_").sum(axis=1, skipna=False)
        yield from raw.errors_at(
            frame.assign(total=total)[(total - 100).abs() > _PERCENT_SLACK],
            None,
            "percent_sum",
            lambda row: say("error.percent_sum", total=f"{row['total']:g}"),
            f"100 ± {_PERCENT_SLACK}",
        )


def misspelt_names(frames: Mapping[str, pd.DataFrame], raw: RawTables) -> Iterator[Problem]:
    """`SOG-N` beside `SOG_N` would make a second stock, and take its rows from the first."""
    for column in ("stock", "area"):
        spellings: dict[str, str] = {}
        for frame in frames.values():
            if column in frame:
                firsts = frame[[column, "part", "line"]].dropna().drop_duplicates(column)
                for row in firsts.to_dict("records"):
                    usual = spellings.setdefault(plain(row[column]), row[column])
                    # Areas 2.11 and 21.1 are not one area.
                    if usual != row[column] and not plain(usual).isdigit():
                        message = say("error.two_spellings", usual=shown(usual))
                        yield error("two_spellings", message, **raw.where(row, column))


def _orphans(
    schema: Schema, frame: pd.DataFrame, parents: pd.DataFrame | None, raw: RawTables
) -> Iterator[Problem]:
    assert schema.parent
    if parents is None:
        message = say("error.missing_table", table=schema.name, parent=schema.parent)
        yield Problem("blocks_fit", "missing_table", message, **raw.where(frame.iloc[0]))
        return
    key = load_schemas()[schema.parent].key
    joined = frame.dropna(subset=key).merge(parents[key].drop_duplicates(), "left", indicator=True)
    named = ", ".join(schema.columns[name].header for name in key)
    yield from raw.errors_at(
        joined[joined["_merge"] == "left_only"],
        key[-1],
        "orphan_row",
        say("error.orphan_row", parent=schema.parent, key=named),
        say("allowed.parent", parent=schema.parent, key=named),
    )


def _overlaps(schema: Schema, frame: pd.DataFrame, raw: RawTables) -> Iterator[Problem]:
    """Rows without a key add up, so a second copy of a file would double them unseen."""
    season = [name for name in ("stock", "year") if name in frame]
    frame = frame.dropna(subset=season)
    shared = frame[frame.groupby(season)["part"].transform("nunique") > 1]
    values = shared[[name for name in schema.columns if name not in ("season", "note")]]
    shared = shared.assign(content=pd.util.hash_pandas_object(values, index=False))
    copied: dict[tuple[int, int], list[pd.Series]] = {}
    added: dict[tuple[int, int], list[pd.Series]] = {}
    for _, rows in shared.groupby(season):
        for (part, own), (other, theirs) in permutations(list(rows.groupby("part")), 2):
            alike = np.isin(own["content"], theirs["content"]).mean()
            if alike >= _COPIED_SHARE and (len(own), -part) < (len(theirs), -other):
                copied.setdefault((part, other), []).append(own.iloc[0])
            elif part > other and schema.name == "landings":
                added.setdefault((part, other), []).append(own.iloc[0])
    for (_, other), firsts in copied.items():
        years = year_spans(row["year"] for row in firsts)
        message = say("error.copied_rows", years=years, other=raw.parts[other].name)
        yield error("two_sources", message, **raw.where(firsts[0]))
    for (_, other), firsts in added.items():
        shared_years, details = (
            [row["year"] for row in firsts],
            {"other_file": raw.parts[other].name},
        )
        yield warning("shared_seasons", details, years=shared_years, **raw.where(firsts[0]))


def _unused_index(
    frame: pd.DataFrame, frames: Mapping[str, pd.DataFrame], raw: RawTables
) -> Iterator[Problem]:
    """Its header is also that of a spawn index that lacks its method."""
    if "catch_at_age" in raw.unread:
        return
    stocks = frames["catch_at_age"]["stock"] if "catch_at_age" in frames else []
    for _, rows in frame[~frame["stock"].isin(stocks)].groupby("part"):
        where = raw.where(rows.iloc[0], "index")
        if table_named(where["sheet"] or where["file"]) == "relative_spawn_index":
            details = {"table": "relative_spawn_index", "absent": "catch_at_age"}
            yield warning("absent_table", details, **where)
        else:
            yield error("missing_column", say("error.index_without_method"), **where)


def _index_problems(frame: pd.DataFrame, raw: RawTables) -> Iterator[Problem]:
    unnamed = frame[frame["method"].isna() & frame["tonnes"].notna()]
    allowed = load_schemas()["spawn_index"].columns["method"].allowed
    yield from raw.errors_at(
        unnamed, "method", "missing_value", say("error.missing_value"), allowed
    )
    blank = frame["tonnes"].isna() & frame["area"].notna()
    frame = frame.assign(partial=blank.groupby([frame["stock"], frame["year"]]).transform("any"))
    frame = frame.dropna(subset=["stock", "year", "tonnes"])
    seasons = frame.groupby(["stock", "year"])
    yield from _rival_methods(frame, raw)
    by_area = seasons["area"].transform("count") > 0
    yield from raw.errors_at(
        frame[(seasons["tonnes"].transform("max") == 0) & ~frame["partial"].astype(bool)],
        "tonnes",
        "zero_index",
        say("error.zero_index"),
        say("allowed.index"),
    )
    yield from raw.errors_at(
        frame[by_area & frame["area"].isna()],
        "area",
        "total_row",
        say("error.index_twice"),
    )


def _rival_methods(frame: pd.DataFrame, raw: RawTables) -> list[Problem]:
    """Two files, or an iSCAM file's two series, each give a whole index and not a part of one."""
    place = ["stock", "year", "area"]
    frame = frame.drop_duplicates([*place, "method"])
    whole = frame["index_weight"].notna() if "index_weight" in frame else False
    rivals = frame.duplicated(place) & (whole | ~frame.duplicated([*place, "part"]))
    message = say("error.other_method")
    return raw.errors_at(frame[rivals], "method", "two_sources", message)
