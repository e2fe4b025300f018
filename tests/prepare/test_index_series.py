"""A missing value is never summed as zero, and a series is never mixed."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from clupea.prepare.output import write_prepared
from tests.prepare.folders import AGES, CATCH, INDEX, found, prepare

BY_AREA = "stock,year,method,area,tonnes\n"
ZEROS = {"catch.csv": CATCH + "HG,2001,other,0\nHG,2003,other,0\n"}


def caveats(prepared):
    return [(one.code, one.caveat, one.line) for one in prepared.problems if one.caveat]


def two_areas(last_rows, south_t=400):
    rows = [f"HG,{y},dive,North,600\nHG,{y},dive,South,{south_t}\n" for y in (2001, 2002)]
    return {**ZEROS, "index.csv": BY_AREA + "".join(rows) + last_rows}


@pytest.mark.parametrize(("south", "line"), [("HG,2003,dive,South,\n", 7), ("", 6)])
def test_a_year_without_one_area_has_no_total(tmp_path, south, line):
    prepared = prepare(tmp_path, two_areas("HG,2003,dive,North,700\n" + south))
    data = prepared.stocks["HG"]
    assert_array_equal(data.index_t, [1000, 1000, np.nan])
    assert_array_equal(data.areas.index_t[-1], [700, np.nan])
    assert data.index_survey[-1] == 1
    assert prepared.tables["spawn_index"]["year"].tolist() == [2001, 2002]
    assert caveats(prepared) == [("area_unknown", "note", line)]
    write_prepared(prepared, tmp_path / "out")
    text = (tmp_path / "out" / "warnings.txt").read_text()
    assert f"note: index.csv, line {line}, stock HG: area SOUTH has no index in 2003" in text


@pytest.mark.parametrize(
    ("rows", "south_t", "total"),
    [
        ("HG,2003,dive,South,0\n", 400, 700),
        ("HG,2003,dive,Southern,300\n", 400, 1000),
        ("", 10, 700),
    ],
)
def test_no_spawn_a_new_name_or_a_minor_area_leave_the_total(tmp_path, rows, south_t, total):
    prepared = prepare(tmp_path, two_areas("HG,2003,dive,North,700\n" + rows, south_t))
    assert (prepared.stocks["HG"].index_t[-1], caveats(prepared)) == (total, [])


@pytest.mark.parametrize(
    ("methods", "series", "expected"),
    [
        ("surface dive surface", [1, 1, 1], [("series_by_year", "note", 4)]),
        ("surface surface dive", [0, 0, 1], []),
    ],
)
def test_interleaved_methods_go_by_the_first_dive_year(tmp_path, methods, series, expected):
    rows = "".join(f"HG,{year},{one},900\n" for year, one in enumerate(methods.split(), 2001))
    prepared = prepare(tmp_path, {**ZEROS, "index.csv": INDEX + rows})
    assert (prepared.stocks["HG"].index_survey.tolist(), caveats(prepared)) == (series, expected)


def test_samples_under_the_least_size_are_set_aside_and_named(tmp_path):
    rows = "HG,2003,roe_seine,3,80\nHG,2003,other,2,2\nHG,2003,other,3,1\n"
    files = {**ZEROS, "ages.csv": AGES + rows}
    assert prepare(tmp_path, files).stocks["HG"].age_counts.sum() == 83
    prepared = prepare(tmp_path, files, {"min_fish_aged": 4})
    assert prepared.stocks["HG"].age_counts.sum() == 80
    assert caveats(prepared) == [("samples_set_aside", "note", 3)]
    assert prepared.sources.query("table == 'age_composition'")["gear"].tolist() == ["roe_seine"]


def test_a_row_for_each_method_gives_the_sum_and_the_surface_share(tmp_path):
    rows = (
        "HG,1986,surface,500\nHG,1987,dive,300\nHG,1987,surface,100\nHG,1988,surface,900\n"
        "HG,1988,dive,100\nHG,1989,surface,\nHG,1989,dive,700\n"
    )
    catch = CATCH + "HG,1986,other,0\nHG,1989,other,0\n"
    prepared = prepare(tmp_path, {"catch.csv": catch, "index.csv": INDEX + rows})
    data = prepared.stocks["HG"]
    assert data.index_t.tolist() == [500, 400, 1000, 700]
    assert data.index_survey.tolist() == [0, 0, 1, 1]
    assert data.surface_share.tolist() == [1, 0.25, 0.9, 0]
    assert data.until(1987).surface_share.tolist() == [1, 0.25]
    assert data.until(1986).blend is None
    assert prepared.tables["spawn_index"]["dive_t"].tolist() == [0, 300, 100, 700]
    assert caveats(prepared) == []


def test_an_area_surveyed_by_one_method_is_not_missing(tmp_path):
    rows = "HG,2003,dive,North,500\nHG,2003,surface,North,100\nHG,2003,dive,South,400\n"
    prepared = prepare(tmp_path, two_areas(rows + "HG,2003,surface,South,\n"))
    data = prepared.stocks["HG"]
    assert data.areas.index_t[-1].tolist() == [600, 400]
    assert (data.index_t[-1], data.surface_share[-1], caveats(prepared)) == (1000, 0.1, [])


def test_two_files_that_differ_in_a_years_method_are_not_added(tmp_path):
    files = {"a.csv": INDEX + "HG,2001,surface,900\n", "b.csv": INDEX + "HG,2001,dive,900\n"}
    assert found(prepare(tmp_path, ZEROS | files)) == [("two_sources", "b.csv", 2, "method")]


def test_an_index_made_from_spawns_keeps_both_parts(tmp_path):
    spawns = (
        "Region,Year,StatisticalArea,Section,LocationCode,SpawnNumber,Method,Surface,Macrocystis,"
        "Understory\nHG,2001,2,21,1,1,Surface,200,,\nHG,2001,2,21,2,1,Dive,,100,500\n"
        "HG,2002,2,21,2,1,Dive,,,300\n"
    )
    data = prepare(tmp_path, {**ZEROS, "spawns.csv": spawns}).stocks["HG"]
    assert (data.index_t[0], *data.surface_share[:2]) == (800, 0.25, 0)
