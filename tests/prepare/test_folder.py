import json
import random

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pydantic import ValidationError

from clupea.archive import digest_record, load_record
from clupea.prepare.output import write_prepared
from clupea.prepare.settings import DataSettings
from clupea.stock.data import StockData, fill_weights
from tests.outside_data import ROOT
from tests.prepare.folders import AGES, CATCH, INDEX, SLIPS, WEIGHTS, codes, found, prepare

SHIPPED = ROOT / "raw_data" / "bc-2009"


@pytest.fixture(scope="module")
def shipped(tmp_path_factory):
    prepared = prepare(SHIPPED)
    write_prepared(prepared, folder := tmp_path_factory.mktemp("prepared"))
    return prepared, folder


def test_the_shipped_record_is_written_with_its_lineage(shipped):
    prepared, folder = shipped
    index = json.loads((folder / "index.json").read_text())
    assert list(index["stocks"]) == ["HG", "PRD", "CC", "SOG", "WCVI"]
    assert (index["errors"], index["blocks_fit"]) == (0, 0)
    assert index["stocks"]["SOG"]["recruitment_forecast"] == {"2010": "poor"}
    data = load_record(StockData, folder / index["stocks"]["HG"]["file"])
    assert (data.index_t[0], data.catch_t[0, 0], data.age_counts[0, 0, 1]) == (4213, 2850, 226)
    assert index["stocks"]["HG"]["digests"]["2009"] == digest_record(data)
    for array in vars(prepared.stocks["HG"]).values():
        if isinstance(array, np.ndarray):
            assert array.flags.c_contiguous
            assert array.dtype in (np.float64, np.int64, np.bool_)
    sources = pd.read_parquet(folder / "sources.parquet").query("stock == 'HG' and year == 1951")
    assert sources[["file", "first_line", "last_line"]].to_numpy().tolist() == [
        ["age_composition.csv", 2, 10],
        ["catch.csv", 2, 2],
        ["spawn_index.csv", 2, 2],
        ["weight_at_age.csv", 2, 10],
    ]
    assert pd.read_parquet(folder / "inputs" / "spawn_index.parquet")["note"][0] == "published"


def test_an_earlier_last_year_equals_a_peel(shipped):
    early = prepare(SHIPPED, last_year=1969)
    for stock, data in shipped[0].stocks.items():
        assert digest_record(early.stocks[stock]) == digest_record(data.until(1969))
    assert early.tables["catch"]["year"].max() <= 1969
    assert early.recruitment_forecast["SOG"] == {}


def test_row_order_file_split_dialect_and_notes_change_no_byte(shipped, tmp_path):
    files = {}
    for path in SHIPPED.glob("*.csv"):
        rows = pd.read_csv(path, dtype=str).assign(note="édité").sample(frac=1, random_state=1)
        files[f"b/{path.name}"] = rows[::2].to_csv(index=False).encode("utf-16")
        files[f"a_{path.name}"] = rows[1::2].to_csv(index=False, sep=";").replace(".", ",")
    write_prepared(prepare(tmp_path, files), tmp_path / "out")
    for pattern in ("data/*", "stocks/*", "iscam/*", "index.json"):
        paths = list(shipped[1].glob(pattern))
        assert paths
        for path in paths:
            assert (
                path.read_bytes() == (tmp_path / "out" / path.relative_to(shipped[1])).read_bytes()
            )


def test_an_exported_iscam_file_reads_back_to_the_same_inputs(shipped):
    again = prepare(shipped[1] / "iscam")
    for stock, data in shipped[0].stocks.items():
        for name in ("years", "catch_t", "index_t", "index_survey", "age_counts", "weight_g"):
            assert_array_equal(getattr(again.stocks[stock], name), getattr(data, name))
        assert again.stocks[stock].maturity is again.stocks[stock].index_weight is None


def test_sums_of_slips_do_not_depend_on_their_order(tmp_path):
    draw = random.Random(2)
    rows = [f"2001,CC,29,3,{draw.lognormvariate(0, 3)!r}\n" for _ in range(500)]
    first, second = (
        prepare(tmp_path, {"a.csv": SLIPS + "".join(one)}) for one in (rows, rows[::-1])
    )
    assert digest_record(first.stocks["CC"]) == digest_record(second.stocks["CC"])


def test_years_and_stocks_are_selected(tmp_path):
    rows = "".join(
        f"{stock},{year},other,5\n"
        for stock in ("ZZ", "A27", "CC", "HG")
        for year in (1940, 1960, 1990)
    )
    files = {"catch.csv": CATCH + rows}

    def starts(**selection):
        return [
            (stock, data.years[0])
            for stock, data in prepare(tmp_path, files, **selection).stocks.items()
        ]

    assert starts() == [("HG", 1960), ("CC", 1960), ("A27", 1990), ("ZZ", 1940)]
    chosen = {"stocks": ["a27", "QCI"], "first_year": 1930, "first_years": {"Haida Gwaii": 1970}}
    assert starts(**chosen) == [("HG", 1990), ("A27", 1940)]
    [problem] = prepare(tmp_path, files, stocks=["SOG"]).problems
    assert (problem.code, problem.allowed) == ("unknown_stock", "HG, CC, A27, ZZ")
    assert codes(prepare(tmp_path, {"catch.csv": CATCH}), "blocks_fit") == ["no_stocks"]


def test_missing_catch_does_not_pass_for_a_closure(tmp_path):
    files = {
        "catch.csv": CATCH + "HG,2001,other,50\n",
        "index.csv": INDEX + "HG,2001,dive,900\nHG,2003,dive,900\n",
    }
    assert codes(prepare(tmp_path, files), "blocks_fit") == ["index_past_catch"]
    assert codes(prepare(tmp_path, files, last_year=2001), "blocks_fit") == []
    closed = {**files, "closed.csv": CATCH + "CC,2003,other,0\n"}
    assert codes(prepare(tmp_path, closed), "blocks_fit") == []


def test_two_sources_are_an_error_until_they_are_ranked(tmp_path):
    files = {
        "catch.csv": CATCH + "CC,2001,other,7\nCC,2001,roe_seine,100\nCC,2002,other,1\n",
        "slips.csv": SLIPS + "2001,CC,29,7,60\n2001,CC,29,7,50\n",
    }
    [problem] = prepare(tmp_path, files).problems
    assert (problem.code, problem.file, problem.line) == ("two_sources", "slips.csv", 2)
    assert "catch.csv, line 3" in problem.message
    files["revised.csv"] = CATCH + "CC,2002,other,2\n"
    ranked = prepare(tmp_path, files, {"source_ranking": ["landings", "rev*"]})
    assert ranked.stocks["CC"].catch_t.tolist() == [[7, 110, 0], [2, 0, 0]]
    assert ranked.counts["count"].tolist() == [1, 1]
    misranked = prepare(tmp_path, files, {"source_ranking": ["slip.csv"]})
    assert [row[:2] for row in found(misranked)] == [
        ("unknown_source", None),
        ("two_sources", "revised.csv"),
    ]


def test_old_fish_join_the_plus_group_and_young_ones_are_left_out(tmp_path):
    files = {
        "ages.csv": AGES
        + "HG,2001,other,1,9\nHG,2001,other,10,30\n"
        + "HG,2001,other,12,10\nHG,2002,other,10+,4\n",
        "weights.csv": WEIGHTS + "HG,2001,10,200\nHG,2001,12,240\n",
    }
    prepared = prepare(tmp_path, files)
    data = prepared.stocks["HG"]
    assert (
        data.age_counts.sum(axis=(1, 2)).tolist() == data.age_counts[:, 0, -1].tolist() == [40, 4]
    )
    assert data.observed_weight_g[0, -1] == 210
    assert prepared.counts[["action", "count"]].to_numpy().tolist() == [
        ["dropped", 1],
        ["filled", 1],
    ]


def test_areas_are_kept_beside_the_totals_and_kelp_can_join_the_index(tmp_path):
    files = {
        "catch.csv": "stock,year,gear,tonnes,area\nCC,2001,other,5,North\nCC,2001,other,7,\n",
        "index.csv": INDEX.replace("\n", ",area\n")
        + "CC,2001,dive,900,north\nCC,2001,dive,0,south\n",
        "kelp.csv": "stock,year,product_kg\nCC,2001,85213.6\nCC,2002,1000\n",
    }
    data = prepare(tmp_path, files, {"add_spawn_on_kelp": True}).stocks["CC"]
    assert_allclose(data.index_t, [900 + 278.34, np.nan], atol=0.005)
    assert data.areas.names == ("NORTH", "SOUTH")
    assert_array_equal(data.areas.index_t[0], [900, np.nan])
    assert (data.catch_t[0, 0], data.areas.catch_t[0, 0, 0], data.areas.mixed_catch_t[0, 0]) == (
        12,
        5,
        7,
    )


def test_a_weight_gap_takes_the_mean_of_five_earlier_years():
    observed = np.array([[np.nan, 100, 100, 100, 100, 150, np.nan, np.nan]]).T
    assert fill_weights(observed).ravel().tolist() == [100, 100, 100, 100, 100, 150, 110, 112]


def test_settings_take_any_name_of_a_stock_and_refuse_nonsense():
    settings = DataSettings(first_dive_year={"QCI": 1990}, coefficients=1988)
    assert [settings.dive_start(stock) for stock in ("HG", "CC", "A2W")] == [1990, 1988, None]
    for wrong in ({"encoding": "zip"}, {"section_areas": {"HG": {"a": [1], "b": [1]}}}):
        with pytest.raises(ValidationError):
            DataSettings(**wrong)
