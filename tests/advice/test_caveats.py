"""Slips in the data that would change a harvest must be said beside it."""

from dataclasses import asdict

import pytest

from clupea.advice.caveats import warning_caveats
from tests.prepare.folders import AGES, CATCH, INDEX, found, prepare

FORECAST = "stock,year,recruitment\n"


def files_with(index_t=None, **more):
    years = range(1995, 2010)
    index_t = dict.fromkeys(years, 9000) | (index_t or {})
    return {
        "catch.csv": CATCH + "".join(f"SOG,{year},other,900\n" for year in years),
        "index.csv": INDEX + "".join(f"SOG,{year},dive,{index_t[year]}\n" for year in years),
    } | {f"{name}.csv": text for name, text in more.items()}


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (files_with(), []),
        (files_with({2009: 99_000}), ["doubtful_values"]),
        (files_with({1997: 99_000}), []),
        (files_with({1997: 9_000_000}), ["doubtful_values"]),
        (files_with(other=INDEX + "HG,1997,dive,9000000\n"), []),
        (
            files_with(ages=AGES + "SOG,2009,other,3,0.4\nSOG,2009,other,4,0.6\n"),
            ["doubtful_values"],
        ),
        (files_with(ages=AGES + "SOG,2009,other,3,40\nSOG,2009,other,4,60\n"), []),
        (files_with(more=CATCH + "SGO,2009,roe_seine,5000\n"), ["stray_stock"]),
        (files_with(forecast=FORECAST + "SOG,2009,poor\n"), ["forecast_not_used"]),
        (files_with(forecast=FORECAST + "SOG,2009,poor\nSOG,2010,poor\n"), []),
        (files_with(forecast=FORECAST + "SOG,2012,poor\n"), []),
    ],
)
def test_warnings_that_bear_on_the_harvest_become_caveats(tmp_path, files, expected):
    prepared = prepare(tmp_path, files, stocks=["SOG"])
    assert list(prepared.stocks) == ["SOG"]
    assert warning_caveats(map(asdict, prepared.problems), "SOG", 2009) == expected


def test_a_forecast_for_a_misspelt_stock_is_an_error(tmp_path):
    prepared = prepare(tmp_path, files_with(forecast=FORECAST + "HG,2010,poor\nSGO,2010,poor\n"))
    assert found(prepared) == [("unknown_stock", "forecast.csv", 3, "stock")]
