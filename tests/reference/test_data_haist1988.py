"""The shipped 1987 tables, against figures printed in Haist et al. 1988."""

import pandas as pd
import pytest
from pytest import approx

from tests.outside_data import ROOT
from tests.prepare.folders import codes, prepare

FOLDER = ROOT / "raw_data" / "bc-1987"


@pytest.fixture(scope="module")
def stocks():
    prepared = prepare(FOLDER)
    assert codes(prepared) == codes(prepared, "blocks_fit") == []
    return prepared.stocks


def test_the_printed_rows_reach_the_model(stocks):
    assert list(stocks) == ["HG", "PRD", "CC", "SOG_N", "SOG_S", "WCVI_N", "WCVI_S"]
    at_age = stocks["HG"].catch_at_age
    first = at_age.number_aged[0, 0], at_age.sample_weight[0, 0], at_age.catch_number[0, 0]
    assert (*first, at_age.relative_index[0]) == (1476, 1544, 31_744_000, 171)
    assert at_age.proportions[0, 0, 3] == approx(0.529)
    assert stocks["HG"].age_counts[0, 0, 2] == approx(0.529 * 1476)
    assert stocks["PRD"].index_t[-1] == 38_586
    assert set(stocks["HG"].weight_g[:, 1]) == {99.1}


def test_gaps_in_the_tables_are_filled(stocks):
    data = stocks["HG"]
    # 1954 has percentages that add up to 100.1, no fish count, and a sample weight of 25.
    assert data.age_counts[3, 0, 1] == approx(25 * 29.0 / 100.1)
    # No gillnet or roe-seine fish of age 1 was weighed; the other two fisheries gave 11.7 g.
    assert data.catch_at_age.weight_g[:, 0].tolist() == [11.7] * 3


def test_tonnes_are_split_among_gears_by_numbers_times_weight(stocks):
    printed = pd.read_csv(FOLDER / "escapement.csv").query("region == 'QCI'")
    data = stocks["HG"]
    assert data.catch_t.sum(axis=1) == approx(printed["catch_tonnes"].to_numpy())
    at_age, year = data.catch_at_age, 1981 - 1951
    roe = (at_age.catch_number[year] * (at_age.proportions[year] * at_age.weight_g).sum(axis=1))[1:]
    assert data.catch_t[year, 2] / data.catch_t[year, 1] == approx(roe[1] / roe[0])
