"""The shipped examples and DFO's files, run as the docs give them."""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from clupea import api
from tests.outside_data import ROOT, outside
from tests.running import QUICK, clupea, computed, read_table, selected, write_config


@pytest.mark.release
def test_a_new_folder_says_what_it_lacks_and_is_never_overwritten(tmp_path):
    clupea("init", "mine", cwd=tmp_path)
    assert (tmp_path / "mine/raw_data/catch.csv").read_text().startswith("stock,year,gear,tonnes")
    assert "already exists" in clupea("init", "mine", cwd=tmp_path, status=1).stderr
    assert "Nothing was fitted" in clupea("run", cwd=tmp_path / "mine", status=1).stderr


@pytest.mark.release
def test_simulated_records_run_to_an_estimate_near_the_truth(tmp_path):
    clupea("init", tmp_path, "--example", "simulated", cwd=tmp_path)
    clupea("run", "fit", cwd=tmp_path)
    readme = (tmp_path / "raw_data/README.md").read_text()
    truth_t = {
        y: float(t.replace(",", "")) for y, t in re.findall(r"\| (\d{4}) \| ([\d,.]+)", readme)
    }
    rows = read_table(tmp_path / "results/tables/biomass.csv")
    for model in ("hcam", "sca_am2"):
        errors = [float(r["mode_t"]) / truth_t[r["year"]] - 1 for r in rows if r["model"] == model]
        assert len(errors) == 40
        assert np.median(np.abs(errors)) < 0.1
        assert abs(errors[-1]) < 0.25


@pytest.mark.scenario
def test_the_shipped_default_closes_three_stocks_and_flags_two(tmp_path):
    """At the size of the real run but for its chains, which only move the medians slightly."""
    clupea("init", tmp_path, "--example", "bc-2009", cwd=tmp_path)
    chains = {"posterior": {"chains": 2, "draws": 200, "warmup": 150, "max_thinning": 1}}
    (tmp_path / "short.yaml").write_text(yaml.safe_dump(chains))
    clupea("run", "advice", "--models", "hcam", "--configfile", "short.yaml", cwd=tmp_path)
    advice = selected(tmp_path / "results")
    assert [stock for stock, row in advice.items() if float(row["harvest_t"])] == ["PRD", "SOG"]
    assert float(advice["PRD"]["forecast_t"]) == pytest.approx(15_499, rel=0.2)
    assert float(advice["SOG"]["forecast_t"]) == pytest.approx(45_001, rel=0.2)
    assert [s for s, row in advice.items() if "no age samples" in row["caveats"]] == ["CC", "WCVI"]


def check_hindcast_in_relative_units(results):
    """WCVI_N had no catch in 1986, so the 1985 peel predicts its run times its own q."""
    tables = api.read_results(results)
    index = pd.read_csv(ROOT / "raw_data/bc-1987/relative_spawn_index.csv")
    index = index[index.region == "WCVI_N"].set_index("year")["index"]
    which = "stock == 'WCVI_N' and last_year == 1985"
    biomass_t = tables["retrospective"].query(which).set_index("year").mode_t
    catchability = np.exp(np.log(index[index > 0] / biomass_t).mean())
    (peel,) = tables["retrospective_peels"].query(which).itertuples()
    assert peel.observed_index == 741
    assert peel.predicted_index == pytest.approx(catchability * peel.aged_forecast_t, rel=1e-4)


@pytest.mark.scenario
def test_the_1987_assessment_is_advised_by_the_weighted_run(tmp_path):
    extra = ("--config", "bootstrap={replicates: 4, batch_size: 2}")
    options = ("--configfile", "config/bc-1987.yaml", "--stocks", "QCI,WCVI_N")
    clupea("run", *options, "--", *extra, "retrospective={peels: 3}", cwd=tmp_path)
    results = tmp_path / "results"
    advice = selected(results)
    assert [(row["model"], row["recruitment"]) for row in advice.values()] == [
        ("weighted", "poor_average"),
        ("weighted", "average"),
    ]
    check_hindcast_in_relative_units(results)
    rows = read_table(results / "tables/comparison.csv")
    run_t = {row["model"]: float(row["forecast_t"]) for row in rows if row["stock"] == "WCVI_N"}
    assert run_t["weighted"] == pytest.approx(0.2 * run_t["age1987"] + 0.8 * run_t["escapement"])
    assert {
        row["converged_replicates"] for row in read_table(results / "tables/bootstrap.csv")
    } == {"4"}


@pytest.mark.release
def test_an_index_past_the_catch_passes_validation_and_stops_a_fit(tmp_path):
    shutil.copytree(outside("external/bc-2011"), tmp_path / "raw", copy_function=shutil.copyfile)
    (tmp_path / "raw").chmod(0o755)
    spawns = outside("external/open-data/Pacific_herring_spawn_index_data_2025_EN.csv")
    shutil.copyfile(spawns, tmp_path / "raw/spawn_index.csv")
    options = ("--raw-data", "raw", "--models", "escapement", "--stocks", "SOG")
    clupea("run", "validate", *options, cwd=tmp_path)
    assert (tmp_path / "results/data/spawns.parquet").exists()
    assert "last_year" in clupea("run", *options, cwd=tmp_path, status=1).stderr
    clupea("run", "advice", *options, "--last-year", 2011, cwd=tmp_path)
    assert selected(tmp_path / "results")["SOG"]["forecast_year"] == "2012"


@pytest.mark.scenario
def test_more_procedures_or_replicates_compute_only_those(project):
    example = yaml.safe_load((ROOT / "config/closed-loop.yaml").read_text())["closed_loop"]
    loop = example | {"scenarios": ["recent_m"], "replicates": 4, "batch_size": 4, "years": 5}

    def batches_computed(procedures, **changes):
        chosen = {"procedures": {name: example["procedures"][name] for name in procedures}}
        settings = {**QUICK, "models": ["hcam"], "stocks": ["SOG"]}
        (project / "loop.yaml").write_text(
            yaml.safe_dump(settings | {"closed_loop": loop | chosen | changes})
        )
        clupea("run", "simulate", "--configfile", "loop.yaml", cwd=project)
        assert ("chain", "SOG") not in computed(project / "results")
        rows = read_table(project / "results/last_run.csv")
        return {
            r["detail"] for r in rows if (r["step"], r["status"]) == ("closed_loop", "computed")
        }

    own = {
        "control_rule": {"cutoff_t": 10_000_000},
        "closed_loop": loop
        | {"procedures": {"refit": {"estimate": "hcam"}}, "replicates": 2, "years": 2},
    }
    write_config(project, models=["hcam"], stocks=["SOG"], **own)
    clupea("run", "simulate", cwd=project)
    assert read_table(project / "results/tables/closed_loop.csv")[0]["mean_catch_t"] == "0"
    write_config(project, models=["hcam"])

    assert batches_computed(["cutoff"]) == {"recent_m cutoff 1-4"}
    assert batches_computed(["cutoff", "no_fishing"], replicates=6) == {
        "recent_m cutoff 5-6",
        "recent_m no_fishing 1-4",
        "recent_m no_fishing 5-6",
    }
    fished, unfished = read_table(project / "results/tables/closed_loop.csv")
    assert float(fished["mean_catch_t"]) > float(unfished["mean_catch_t"]) == 0


@pytest.mark.release
def test_a_workbook_is_traced_by_sheet_and_the_escapement_model_is_bootstrapped(project):
    catch = project / "raw_data" / "catch.csv"
    rows = pd.read_csv(catch)
    own = rows[rows["stock"] == "SOG"]
    sheets = {"early": own[own["year"] < 1990], "late": own[own["year"] >= 1990]}
    catch.unlink()
    with pd.ExcelWriter(catch.with_suffix(".xlsx")) as book:
        for name, part in sheets.items():
            part.to_excel(book, sheet_name=name, index=False)
    bootstrap = {"models": ["escapement"], "replicates": 400, "batch_size": 400}
    write_config(project, models=["escapement"], bootstrap=bootstrap, results="~/out")
    home = {"HOME": str(project), "XDG_CACHE_HOME": str(Path.home() / ".cache")}
    assert "* PRD: no catch in any year" in clupea("run", "advice", cwd=project, env=home).stdout

    said = clupea("lineage", "SOG", cwd=project, env=home).stdout
    for name, part in sheets.items():
        assert f"catch.xlsx (sheet {name}) -> catch: lines 2-{len(part) + 1}\n" in said
    # Spawners are the index, whose log is resampled with a variance of 0.05.
    spawners = read_table(project / "out/tables/bootstrap.csv")[0]
    variation = float(spawners["sd"]) / float(spawners["mean"])
    assert variation == pytest.approx(np.sqrt(np.expm1(0.05)), rel=0.12)
