"""Every value is used or named, none counts twice, and none that is missing passes for zero."""

import pandas as pd
import pytest

from clupea.ingest.folder import list_passed_over, list_raw_files
from clupea.prepare.folder import prepare_folder
from clupea.prepare.output import write_prepared
from clupea.prepare.settings import DataSettings
from tests.outside_data import ROOT, outside
from tests.prepare.folders import CATCH, INDEX, codes, prepare, write

SEINE = CATCH + "".join(f"SOG,{year},roe_seine,{year + 7000}\n" for year in (2006, 2007, 2008))
AREAS = "stock,year,gear,area,tonnes\n"
SPAWNS = (
    "Region,Year,StatArea,Section,LocationCode,SpawnNumber,Method,Surface,Macrocystis,Understory\n"
)
SPAWNS += "SoG,2021,14,142,800,1,Dive,,,20000\n"
DIVES = {
    "locations.csv": "Loc_Code,Region,StatArea,Section\n1,SOG,14,142\n",
    "events.csv": "Year,Loc_Code,Spawn_Number,Method,Length\n"
    "2020,1,1,Dive,9000\n2021,1,1,Dive,9000\n",
    "transects.csv": "Year,Loc_Code,Spawn_Number,Transect,Width_Recorded,Quadrat_Size\n"
    "2020,1,1,1,200,0.5\n2021,1,1,1,200,0.5\n",
    "quadrats.csv": "Year,Loc_Code,Spawn_Number,Transect,Station,Layers_Bottom,Percent_Bottom\n"
    "2020,1,1,1,1,1,40\n2021,1,1,1,1,1,40\n",
    "algae.csv": "Year,Loc_Code,Spawn_Number,Transect,Station,Type_Vegetation,Layers_Vegetation,"
    "Percent_Vegetation\n2020,1,1,1,1,GR,2,60\n",
}


def doubts(prepared):
    return [
        (problem.code, problem.file, problem.line)
        for problem in prepared.problems
        if problem.severity == "error" or problem.caveat == "check_data"
    ]


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        (SEINE + "SOG,2090,roe_seine,9000\n", "stray_year", 5),
        (SEINE + "SOG,2013,roe_seine,9000\n", "stray_year", 5),
        (SEINE + "SOG,1909,roe_seine,9000\n", "stray_year", 5),
        (SEINE + "SOG,2009,roe_seine,10.24\n", "gear_catch_unit", 5),
        (SEINE + "SOG,2009,roe_seine,10\n", "gear_catch_unit", 5),
        (
            AREAS
            + "".join(f"CC,2009,other,{row}\n" for row in ("A,900", "B,131", "AB,1031", "C,5")),
            "may_be_total",
            4,
        ),
        (SEINE + "SGO,2009,roe_seine,9000\n", "stray_stock", 5),
        (
            AREAS + "CC,2009,other,N,900\nCC,2009,other,S,150\nCC,2009,other,N+S,1050\n",
            "total_row",
            4,
        ),
        (INDEX + "CC,2009,,900\n", "missing_value", 2),
        ("Stock,Year,Index\nCC,2009,900\n", "missing_column", 2),
        ("stock,year,seine,gillnet\nCC,2008,900,500\nCC,2009,800,\n", "blank_catch", 3),
        (CATCH[:-1] + ",Spawn index (t)\nCC,2009,other,5,9000\n", "column_of_other_table", 1),
        (SPAWNS + "SoG,2021,14,142,801,1,,,,30000\n", "spawn_without_method", 3),
        (SPAWNS + ",2021,14,142,801,1,Dive,,,30000\n", "spawn_without_region", 3),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_slip_is_named_at_its_line(tmp_path, text, code, line):
    assert doubts(prepare(tmp_path, {"a.csv": text})) == [(code, "a.csv", line)]


def test_a_season_forgotten_in_one_survey_table_is_named(tmp_path):
    [problem] = [one for one in prepare(tmp_path, DIVES).problems if one.caveat]
    assert (problem.details, problem.line) == ({"years": "2021", "table": "spawn_algae"}, 3)


def test_early_years_are_kept_for_a_stock_of_ones_own_and_named_for_dfos(tmp_path):
    rows = [f"{stock},{year},other,5\n" for stock in ("CC", "OWN") for year in range(1947, 1953)]
    prepared = prepare(tmp_path, {"a.csv": CATCH + "".join(rows) + "OWN,1909,other,5\n"})
    assert [data.years[0] for data in prepared.stocks.values()] == [1951, 1947]
    assert [(one.code, one.line) for one in prepared.problems if one.caveat] == [
        ("before_first_year", 2),
        ("stray_year", 14),
    ]


def test_withheld_spawn_on_kelp_is_unknown(tmp_path):
    prepared = prepare(tmp_path, {"a.csv": "stock,year,product_kg\nPRD,2007,1000\nPRD,2008,WP\n"})
    assert prepared.tables["spawn_on_kelp"]["product_kg"].isna().tolist() == [False, True]
    assert "kelp_withheld" in codes(prepared, "warning")


@pytest.mark.parametrize(
    ("table", "edit", "code", "words"),
    [
        ("age_composition", "age <= 7", "ages_end_early", "data.oldest_age"),
        ("age_composition", "age <= 5 or year < 2009", "ages_end_early", "ages of 2009 end at 5"),
        ("catch", "gear != 'roe_gillnet'", "ages_without_catch", "roe_gillnet"),
        ("catch", "gear != 'roe_gillnet' or year < 2009", "ages_without_catch", "row in 2009,"),
    ],
)
def test_absent_ages_and_gears_do_not_pass_for_zeros(tmp_path, table, edit, code, words):
    files = {}
    for name in ("catch", "age_composition"):
        rows = pd.read_csv(ROOT / "raw_data" / "bc-2009" / f"{name}.csv").query("stock == 'PRD'")
        files[f"{name}.csv"] = (rows.query(edit) if name == table else rows).to_csv(index=False)
    [problem] = [one for one in prepare(tmp_path, files).problems if one.caveat]
    assert (problem.code, problem.caveat) == (code, "check_data")
    assert words in problem.message


def test_the_page_accounts_for_every_file_row_and_column_in_both_languages(tmp_path):
    catch = "Herring\nstock,year,gear,tonnes,boats\nSOG,2008,other,5,1\nSOG,2009,other,6,2\n"
    catch += "SOG,2010,other,7,1\nCC,2009,other,8,1\n\nTotal,,,26,5\nSource: DFO\n"
    files = {"catch.csv": catch, "Licence holders.csv": CATCH + "SOG,2009,roe_seine,9\n"}
    write(raw := tmp_path / "raw", files | {"README.md": "x", "catch.csv~": catch, "map.png": "\0"})
    selection = {"stocks": ["SOG"], "last_year": 2009, "passed_over": list_passed_over(raw)}
    prepared = prepare_folder(list_raw_files(raw), DataSettings(), **selection)
    assert prepared.stocks["SOG"].catch_t.sum() == 20
    write_prepared(prepared, out := tmp_path / "out")
    page = (out / "validation.html").read_text(encoding="utf-8")
    for words in (
        "8 rows read = 3 used + 5 set aside",
        "1: above the header (line 1)",
        "1: before first_year or after last_year (line 5)",
        "1: of a stock that is not in `stocks` (line 6)",
        "1: a total or average of other values (line 8)",
        "1: a remark (line 9)",
        "<td>boats<td>the table has no such column",
        "<td>README.md<td>not opened",
        "<td>catch.csv~<td>not opened",
        "<td>map.png<td>not read",
    ):
        assert words in page
    french = (out / "validation-fr.html").read_text(encoding="utf-8")
    assert "8 lignes lues = 3 utilisées + 5 écartées" in french
    assert " the " not in french


def test_errors_are_in_french_too(tmp_path):
    write_prepared(prepare(tmp_path, {"a.csv": CATCH + "CC,2009,other,lots\n"}), tmp_path / "out")
    page = (tmp_path / "out" / "validation-fr.html").read_text(encoding="utf-8")
    assert "ce n’est pas un nombre fini<td>un nombre, 0 ou plus, ou WP" in page  # noqa: RUF001


@pytest.mark.parametrize(
    "folder", ["bc-2009", "bc-1987", "external/bc-2011", "external/iscam-cc-2017"]
)
def test_good_data_draw_no_doubt_and_leave_no_row_unexplained(folder):
    prepared = prepare(outside(folder) if "/" in folder else ROOT / "raw_data" / folder)
    assert doubts(prepared) == []
    reasons = {one.reason for account in prepared.accounts for one in account.set_aside}
    assert reasons <= {"before first_year or after last_year"}
