"""What is wrong with the input files must be said beside the harvest, with its place."""

from dataclasses import asdict

import pytest

from clupea.report.caveat_table import with_caveats
from clupea.results.frames import frame_of
from tests.prepare.folders import AGES, CATCH, INDEX, found, prepare
from tests.report.made_up import advised

FORECAST = "stock,year,recruitment\n"


def files_with(index_t=None, **more):
    years = range(1995, 2010)
    index_t = dict.fromkeys(years, 9000) | (index_t or {})
    return {
        "catch.csv": CATCH + "".join(f"SOG,{year},other,900\n" for year in years),
        "index.csv": INDEX + "".join(f"SOG,{year},dive,{index_t[year]}\n" for year in years),
    } | {f"{name}.csv": text for name, text in more.items()}


def tables_of(prepared, rows):
    frames = [frame_of(table, rows.blocks[table]) for table in ("advice", "caveats")]
    return with_caveats(*frames, list(map(asdict, prepared.problems)), prepared.sources)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (files_with(), ""),
        (files_with({2009: 99_000}), "doubtful_values"),
        (files_with({1997: 99_000}), ""),
        (files_with({1997: 9_000_000}), "doubtful_values"),
        (files_with(other=INDEX + "HG,1997,dive,9000000\n"), ""),
        (files_with(ages=AGES + "SOG,2009,other,3,0.4\nSOG,2009,other,4,0.6\n"), "doubtful_values"),
        (files_with(ages=AGES + "SOG,2009,other,3,40\nSOG,2009,other,4,60\n"), ""),
        (files_with(more=CATCH + "SGO,2009,roe_seine,5000\n"), "stray_stock"),
        (files_with(forecast=FORECAST + "SOG,2009,poor\n"), "forecast_not_used"),
        (files_with(forecast=FORECAST + "SOG,2009,poor\nSOG,2010,poor\n"), ""),
        (files_with(forecast=FORECAST + "SOG,2012,poor\n"), ""),
    ],
)
def test_warnings_that_bear_on_the_harvest_become_caveats(tmp_path, files, expected):
    prepared = prepare(tmp_path, files, stocks=["SOG"])
    assert tables_of(prepared, advised("SOG"))["advice"].caveat_codes.item() == expected


def test_caveats_are_placed_ordered_by_weight_and_said_once(tmp_path):
    rows, which = advised("SOG"), {"recruitment": "average", "selected": True}
    rows.add("caveats", **which, code="no_catch", details="{}")
    slip = '{"index": 99000, "usual": 9000}'
    rows.add(
        "caveats", **which, code="index_slip", details=slip, input_table="spawn_index", year=2009
    )
    tables = tables_of(prepare(tmp_path, files_with({2009: 99_000})), rows)
    assert tables["advice"].caveats.item() == (
        "CHECK THE DATA: the 2009 spawn index is 99,000, where the years around it have about "
        "9,000 (index.csv, line 16); no catch in any year, so check the catch table"
    )
    assert "; ".join(tables["caveats"].message) == tables["advice"].caveats.item()


def test_a_forecast_for_a_misspelt_stock_is_an_error(tmp_path):
    prepared = prepare(tmp_path, files_with(forecast=FORECAST + "HG,2010,poor\nSGO,2010,poor\n"))
    assert found(prepared) == [("unknown_stock", "forecast.csv", 3, "stock")]
