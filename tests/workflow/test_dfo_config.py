"""config/dfo-2024.yaml, shrunk, on the shipped record: a closed loop, and the year after it."""

import pytest
import yaml

from clupea.config.files import configured_values, merge
from clupea.config.resolve import parse_config, stock_config
from clupea.errors import ClupeaError
from tests.outside_data import ROOT
from tests.running import BC_2009, QUICK, clupea, read_table

DFO = configured_values(ROOT, ROOT / "config" / "dfo-2024.yaml")
TWO = {"low": {"weight": 3, "settings": {"m_base": 0.5}}, "high": {"settings": {"m_base": 0.6}}}
LOOP = {"years": 2, "replicates": 3}
LOOP |= {"procedures": {"dfo": {"estimate": "siscah_dim", "tuned_rates": [0, 0.14]}}}
SMALL = QUICK | {
    "raw_data": str(BC_2009),
    "stocks": ["SOG"],
    "reference_points": {"simulation": {"draws": 20, "years": 20}},
    "per_stock": {"SOG": {"ensemble": {"members": TWO}, "closed_loop": LOOP}},
}


def run(folder, target, name, changes):
    config = merge(merge(DFO, SMALL), changes | {"results": name})
    (folder / f"{name}.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    clupea("run", target, "--configfile", f"{name}.yaml", "--cores", 1, cwd=folder)
    return lambda table: read_table(folder / name / "tables" / f"{table}.csv")


@pytest.mark.scenario
def test_the_ensemble_is_pooled_and_the_next_year_is_judged_against_it(tmp_path):
    first = run(tmp_path, "simulate", "first", {"last_year": 2008, "language": "fr"})
    for table, column in {"status": "depletion", "closed_loop": "mean_catch_t"}.items():
        value = {row["model"]: float(row[column]) for row in first(table)}
        assert value["ensemble"] == pytest.approx(0.75 * value["low"] + 0.25 * value["high"])
    bases = {row["model"]: row["b0_basis"] for row in first("status")}
    assert (bases["siscah_dim"], bases["ensemble"]) == ("parameter", "simulated")
    assert [row["m_base"] for row in first("ensemble")] == ["0.5", "0.6", "0.525"]
    assert "Membres de l’ensemble" in (tmp_path / "first" / "report.html").read_text()  # noqa: RUF001

    earlier = {"projections": "first", "procedure": "dfo_at_0"}
    own = {"ensemble": {"members": {}}, "exceptional_circumstances": earlier}
    own["options"] = {"half": {"harvest_rate": 0.07}, "shut": {"kind": "closed"}}
    second = run(
        tmp_path,
        "advice",
        "second",
        {"per_stock": {"SOG": own, "HG": {"models": []}}, "stocks": ["SOG", "HG"]},
    )
    (advice,) = (
        r for r in read_table(tmp_path / "second" / "advice.csv") if r["selected"] == "true"
    )
    assert "exceptional_catch" in advice["caveat_codes"]
    judged = {row["quantity"]: row for row in second("exceptional_circumstances")}
    assert (judged["catch"]["year"], judged["catch"]["position"]) == ("2009", "above")
    harvests_t = [float(row["harvest_t"]) for row in second("harvest_options")]
    assert harvests_t == pytest.approx([float(advice["harvest_t"]) / 2, 0])


def test_a_later_list_of_models_replaces_each_stocks_own():
    assert stock_config(parse_config(DFO), "SOG").models == ["siscah_dim"]
    assert stock_config(parse_config(merge(DFO, {"models": "hcam"})), "SOG").models == ["hcam"]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"ensemble": {"members": {"hcam": {}}}}, "has the name of a model"),
        ({"ensemble": {"members": {"a": {"settings": {"mbase": 1}}}}}, "Did you mean `m_base`"),
        ({"ensemble": {"model": "escapement", "members": {"a": {}}}}, "ensemble.model"),
        ({"closed_loop": {"operating_model": "ensemble"}}, "operating_model"),
        ({"options": {"a": {"escapement_b0_share": 0.5}}}, "not used by the cutoff rule"),
        ({"per_stock": {"HG": {"models": ["hcma"]}}}, "per_stock.HG.models"),
        ({"siscah_dim": {"mean_recruitment_prior": False}}, "recruitment_tilt must be 0"),
        ({"models": []}, "at least one"),
    ],
)
def test_faults_are_named(values, words):
    with pytest.raises(ClupeaError, match=words):
        parse_config(values)
