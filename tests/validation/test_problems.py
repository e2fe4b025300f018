import json

from clupea.ingest import tables
from clupea.ingest.wording import WARNING_DETAILS
from clupea.prepare.output import write_prepared
from tests.prepare.folders import AGES, CATCH, INDEX, SLIPS, WEIGHTS, codes, found, prepare

HOSTILE = "<script>alert(1)</script>"


def test_every_problem_is_reported_at_once_with_its_place(tmp_path):
    catch = [
        "Catch by gear\n\n" + CATCH.upper(),
        "HG,2001,other,-5\n",
        f"HG,2002,{HOSTILE},5\n",
        "HG,2003,other,lots\n",
        "HG,2004,other,\n",
        "HG,2005,other,5\nQCI,2004/05,Other,6\n",
    ]
    files = {
        "catch.csv": "".join(catch),
        "index.csv": INDEX
        + "HG,2001,dive,0\nHG,201,dive,9\nH-G.,2003,dive,9\nX1,2003,dive,9\nX-1,2004,dive,9\n",
        "weight_at_age.csv": "stock,year,age\nHG,2001,2\n",
    }
    prepared = prepare(tmp_path, files)
    assert found(prepared) == [
        ("out_of_range", "catch.csv", 4, "TONNES"),
        ("unknown_code", "catch.csv", 5, "GEAR"),
        ("unreadable_value", "catch.csv", 6, "TONNES"),
        ("missing_value", "catch.csv", 7, "TONNES"),
        ("duplicate_key", "catch.csv", 9, None),
        ("zero_index", "index.csv", 2, "tonnes"),
        ("out_of_range", "index.csv", 3, "year"),
        ("two_spellings", "index.csv", 6, "stock"),
        ("missing_column", "weight_at_age.csv", 1, "grams"),
    ]
    assert prepared.stocks == {}

    write_prepared(prepared, out := tmp_path / "out")
    names = sorted(path.name for path in out.iterdir())
    assert names == [
        "index.json",
        "problems.json",
        "problems.txt",
        "validation-fr.html",
        "validation.html",
        "warnings.txt",
    ]
    assert json.loads((out / "index.json").read_text())["errors"] == 9
    assert (out / "problems.txt").read_text().splitlines()[0] == (
        'error: catch.csv, line 4, column TONNES: "-5": out of range '
        "(allowed: a number, 0 or more, or WP)"
    )
    page = (out / "validation.html").read_text()
    assert "&lt;script&gt;" in page
    assert not any(text in page for text in ("<script", "http", "None<"))


def test_a_long_list_is_cut_and_the_rest_counted(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "MAX_LISTED", 250)
    rows = "".join(f"S{step},2001,other,-1\n" for step in range(300))
    problems = prepare(tmp_path, {"catch.csv": CATCH + rows}).problems
    assert [problem.line for problem in problems] == list(range(2, 253))
    assert "50 more" in problems[-1].message


def test_rows_that_would_be_counted_twice_or_lost_are_errors(tmp_path):
    slips = SLIPS + "2001,CC,29,7,5\n2001,CC,29,7,8\n"
    by_area = "HG,2001,other,5,north\nHG,2001,other,6,south\nHG,2001,other,11,\n"
    files = {
        "catch.csv": CATCH.replace("\n", ",area\n") + by_area,
        "slips (1).csv": slips,
        "slips.csv": slips + "2002,CC,59,7,5\n",
    }
    assert found(prepare(tmp_path, files)) == [
        ("total_row", "catch.csv", 4, "tonnes"),
        ("two_sources", "slips.csv", 2, None),
        ("unknown_code", "slips.csv", 4, "GearCode"),
    ]


def test_wrong_units_gaps_and_tiny_samples_are_warnings(tmp_path):
    files = {
        "catch.csv": CATCH + "HG,2001,other,9\nHG,2004,other,9000\n",
        "index.csv": INDEX + "HG,2001,dive,4.2\nHG,2002,dive,NA\nHG,2004,dive,50\n",
        "ages.csv": AGES + "HG,2001,other,3,0.4\nHG,2001,other,4,0.6\n",
        "weights.csv": WEIGHTS + "HG,2001,3,80\nHG,2002,3,82\nHG,2004,3,0.081\n",
    }
    prepared = prepare(tmp_path, files)
    assert codes(prepared) == []
    assert {problem.code: problem.details.get("years") for problem in prepared.problems} == {
        "index_gap": "2002-2003",
        "age_gap": "2002-2004",
        "small_samples": "2001",
        "ages_as_shares": "2001",
        "index_unit": None,
        "catch_unit": None,
        "index_jump": "2004",
        "gear_catch_unit": "2004",
        "weight_jump": "2004",
        "unusual_values": None,
    }
    assert ("unusual_values", "weights.csv", 4, "grams") in found(prepared, "warning")
    for problem in prepared.problems:
        assert set(json.loads(json.dumps(problem.details))) == set(WARNING_DETAILS[problem.code])
