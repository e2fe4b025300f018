import pytest

from tests.prepare.folders import found, read

FILE = """# Region(s): Central Coast
1 1 1  # areas, groups, sexes
2001 2003 2 4 5
0 1 0 0 0
27 0.48 0 4.5e-06 3.127 2.055 0.05
1 0.3 0.9 1.
0 0 0 0
1
2002, 2, 1, 1, 0, 1, 42.458
2 1 1 3 3
2001 15.39 4 1 1 0 1 1
2003 10.295 5 1 1 0 2 1
1 1 2 4 100 1 # ages
2002 3 1 1 0 5 60 7
1 1
2001 1 1 1 0 0.048 0.0842 0.1138
1 0
999
"""


def test_blocks_become_tables_in_tonnes_and_grams(tmp_path):
    raw = read(tmp_path, {"a.dat": FILE}, oldest_age=4)
    rows = {table: frame.iloc[:, :4].to_numpy().tolist() for table, frame in raw.frames.items()}
    assert rows["catch"] == [
        ["CC", 2002, "roe_seine", 42458],
        ["CC", 2001, "other", 0],
        ["CC", 2003, "other", 0],
    ]
    assert rows["spawn_index"] == [["CC", 2001, "surface", 15390], ["CC", 2003, "dive", 10295]]
    assert [row[3] for row in rows["weight_at_age"]] == [48, 84.2, 113.8]
    assert raw.frames["age_composition"][["gear", "count", "line"]].iloc[1].tolist() == [
        "roe_gillnet",
        60,
        14,
    ]


def test_the_stock_comes_from_the_config_or_the_file_name(tmp_path):
    bare = FILE.split("\n", 1)[1]
    files = {"HerringSoG2019.dat": bare, "b.dat": FILE, "c.dat": bare}
    raw = read(tmp_path, files, oldest_age=4, iscam_stocks={"b.dat": "PRD"})
    assert raw.frames["catch"]["stock"].unique().tolist() == ["SOG", "PRD"]
    assert found(raw) == [("iscam_stock", "c.dat", None, None)]


@pytest.mark.parametrize(
    ("old", "new", "words", "line"),
    [
        ("1 1 1  #", "1 1 2 #", "two sexes", 2),
        ("1 1 1  #", "3 1 1 #", "several areas", 2),
        ("100 1 #", "100 2 #", "length compositions", 13),
        ("2003 2 4 5", "2003 2 9 5", "data.oldest_age", 3),
        ("0\n1\n2002,", "0\n2\n2002,", "number of rows", 10),
        ("15.39", "l5.39", "found l5.39", 11),
        ("1 0\n999\n", "1 0\n", "cut short", 17),
    ],
)
def test_what_is_unsupported_or_malformed_is_refused_by_name(tmp_path, old, new, words, line):
    [problem] = read(tmp_path, {"a.dat": FILE.replace(old, new)}, oldest_age=4).problems
    assert words in problem.message
    assert (problem.severity, problem.line) == ("error", line)


OLDER = """2001 2002 2 4 5
0 1 0 0 0
{types}
0.334 27.0, 0.48, 0 4.5e-6, 3.127 3 0.5
2001 2.847 0 0 0 0
2002 0 0.5 0 0 0
2 1 1 {surveys}
2001 4.213 4 1 {timing}
2002 2.578 5 1 {timing}
1 1 2 4
2002 2 5 60 7
1
2001 0.058 0.0673 0.0849
999
"""


@pytest.mark.parametrize("later", [("1 1 1 1 1", "3 3", "1"), ("", "3 3", "1"), ("", "", "")])
def test_the_older_layout_with_or_without_its_later_additions(tmp_path, later):
    text = OLDER.format(**dict(zip(("types", "surveys", "timing"), later, strict=True)))
    raw = read(tmp_path, {"qciherring2012.dat": text}, oldest_age=4)
    assert raw.frames["catch"].iloc[:, :4].to_numpy().tolist() == [
        ["HG", 2001, "other", 2847],
        ["HG", 2002, "roe_seine", 500],
    ]
    assert raw.frames["spawn_index"]["tonnes"].tolist() == [4213, 2578]
    assert raw.frames["weight_at_age"]["grams"].tolist() == [58, 67.3, 84.9]
    assert raw.maturity[0].tolist() == [0.1192, 0.5, 0.8808]  # 1 / (1 + e^2), and so on
