"""The data layer against DFO's own files and the output of its SpawnIndex package."""

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

from clupea.ingest.iscam.write_data import iscam_text
from clupea.prepare.folder import prepare_folder
from clupea.prepare.settings import DataSettings
from clupea.stock.data import fill_weights
from tests.outside_data import outside
from tests.prepare.folders import codes, prepare

OPEN_SPAWNS = "external/open-data/Pacific_herring_spawn_index_data_2025_EN.csv"


def alone(relative):
    prepared = prepare_folder({"download.csv": outside(relative)}, DataSettings())
    assert codes(prepared) == []
    return prepared


def test_spawns_equal_those_of_the_spawnindex_package():
    expected = pd.read_csv(outside("expected/simulated_survey_spawns.csv"))
    expected = expected.sort_values(list(expected.columns[:4]), ignore_index=True)
    spawns = (
        prepare(outside("simulated-survey"))
        .tables["spawns"]
        .drop(columns=["longitude", "latitude"])
    )
    pd.testing.assert_frame_equal(spawns, expected, rtol=1e-12, atol=0)


def test_fish_give_the_ages_and_weights_of_the_assessment():
    data = alone("external/open-data/BioSoG2019.csv").stocks["SOG"]
    ages = pd.read_csv(outside("external/sog-2024/age_composition.csv")).query("year == 2019")
    expected = ages.pivot(index="gear", columns="age", values="count").loc[list(data.gears)]
    assert_array_equal(data.age_counts[0], expected)
    weights = pd.read_csv(outside("external/sog-2024/weight_at_age.csv")).query("year == 2019")
    assert_allclose(data.observed_weight_g[0], weights["grams"], atol=0.05 + 1e-9, rtol=0)


def test_the_open_spawn_file_gives_the_indices_of_kronlund_2018():
    stocks = alone(OPEN_SPAWNS).stocks
    printed = {"HG": 6888.3, "PRD": 18984.8, "CC": 32507.7, "SOG": 129501.6, "WCVI": 20527.6}
    assert {stock: stocks[stock].until(2016).index_t[-1] for stock in printed} == approx(
        printed, abs=0.05
    )
    assert not stocks["A2W"].index_survey.any()
    assert len(stocks["HG"].areas.names) == 3
    assert_allclose(np.nansum(stocks["HG"].areas.index_t, axis=1), stocks["HG"].index_t)


def test_the_open_index_needs_a_last_year_beside_older_catch():
    tables = ("catch.csv", "age_composition.csv", "weight_at_age.csv")
    files = {name: outside(f"external/bc-2011/{name}") for name in tables}
    files["spawn.csv"] = outside(OPEN_SPAWNS)
    stopped = prepare_folder(files, DataSettings())
    assert codes(stopped, "blocks_fit") == ["index_past_catch"] * 7
    assert "set last_year to 2011" in stopped.problems[0].message
    cut = prepare_folder(files, DataSettings(), last_year=2011)
    assert codes(cut) == codes(cut, "blocks_fit") == []
    assert [data.last_year for data in cut.stocks.values()] == [2011] * 7


def test_withheld_roe_catch_stays_unknown():
    data = alone("external/open-data/Haida_Gwaii_roe_catch.csv").stocks["HG"]
    assert data.years[data.catch_withheld].tolist() == [1973, 1975, 1985, 1986, 1991, 1992, 1993]
    assert data.catch_t[0] == approx([0, 512.13 + 1351.55 + 1259.94, 0])


def test_an_iscam_file_as_dfo_wrote_it(tmp_path):
    data = prepare(outside("external/iscam-cc-2017")).stocks["CC"]
    assert (data.years[0], data.last_year, np.count_nonzero(data.catch_t)) == (1951, 2017, 99)
    assert np.bincount(data.index_survey).tolist() == [37, 30]
    assert data.age_counts.any(axis=2).sum(axis=0).tolist() == [16, 45, 32]
    assert data.maturity is data.index_weight is None

    # No fish were weighed in 1966-1970, and DFO filled those years by the rule used here.
    gapped = np.where(((data.years >= 1966) & (data.years <= 1970))[:, None], np.nan, data.weight_g)
    assert_allclose(fill_weights(gapped), data.weight_g, atol=0.1)

    edited = iscam_text(data).replace("0.24974", "0.3").replace("1.1666", "2")
    again = prepare(tmp_path, {"edited.dat": edited}).stocks["CC"]
    assert (again.maturity[0], again.index_weight[0], again.index_weight[-1]) == (0.3, 1, 2)
    assert iscam_text(again) == edited
