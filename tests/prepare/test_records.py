"""Fish and slips, against totals worked by hand."""

from clupea.archive import digest_record
from tests.prepare.folders import SLIPS, codes, prepare

FISH = """Year,Month,Region,Sample,Fish,SourceCode,GearCode,Age,Weight,Representative,Section
2013,11,HG,1,1,6,29,3,80,no,21
2014,11,HG,1,1,1,29,3,70,yes,6
2014,11,HG,1,2,1,29,,500,yes,6
2014,11,HG,1,3,1,29,1,20,yes,6
2014,3,HG,2,1,0,29,3,90,,
2014,3,HG,3,1,5,29,12,200,,
2014,April,HG,4,1,4,29,3,,,
2014,5,HG,5,1,4,29,3,400,,
2014,3,HG,6,1,0,19,3,130,,
2014,3,HG,7,1,5,19,3,400,,
2014,3,HG,8,1,0,29,3,400,0,
2014,3,NA,9,1,0,29,3,400,,
"""


def test_fish_become_ages_by_fishery_and_seine_weights(tmp_path):
    prepared = prepare(tmp_path, {"fish.csv": FISH})
    data = prepared.stocks["HG"]
    assert data.age_counts[:, :, 1].tolist() == [[1, 0, 0], [1, 2, 1]]
    assert (data.age_counts[1, 1, -1], data.age_counts.sum()) == (1, 6)
    assert data.observed_weight_g[1, [1, -1]].tolist() == [80, 200]
    assert data.age_samples.gear.tolist() == [0, 0, 1, 1, 1, 2]
    assert data.areas.names == ("JUAN PEREZ/SKINCUTTLE", "LOUSCOONE")
    assert data.areas.age_counts[:, :, 0, 1].tolist() == [[1, 0], [0, 1]]
    dropped = prepared.counts.query("action == 'dropped'").set_index("reason")["count"].to_dict()
    assert dropped == {
        "outside every stock": 1,
        "gear and source of no fishery": 2,
        "not representative": 1,
        "not aged": 1,
        "younger than 2": 1,
        "not weighed (age still counts)": 1,
    }
    early = prepare(tmp_path, {"fish.csv": FISH}, last_year=2013).stocks["HG"]
    assert digest_record(early) == digest_record(data.until(2013))


def test_slips_become_catch_by_gear_and_withheld_is_not_zero(tmp_path):
    slips = [f"20001,CC,59,{disposal},1\n" for disposal in (1, 2, 3, 4, 5, 6)]
    slips += [
        "20001,CC,29,7,10\n",
        "20001,CC,29,8,10\n",
        "20001,CC,19,7,300\n",
        "20012,CC,19,7,WP\n",
    ]
    prepared = prepare(tmp_path, {"slips.csv": SLIPS + "".join(slips)})
    data = prepared.stocks["CC"]
    assert data.catch_t[0].tolist() == [5, 20, 300]
    assert data.catch_withheld.tolist() == [False, True]
    assert prepared.tables["catch"]["tonnes"].isna().tolist() == [False, False, False, True]
    assert "catch_withheld" in codes(prepared, "warning")
