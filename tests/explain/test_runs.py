"""The bridge and the influence of observations, as a user meets them."""

import shutil
import tarfile

import numpy as np
import pytest

from clupea import api
from clupea.config.files import folders_of
from clupea.config.resolve import parse_config
from clupea.errors import ClupeaError
from clupea.models.registry import build_model
from clupea.planning.published import Earlier
from tests.explain.test_rows import changed
from tests.outside_data import ROOT
from tests.running import (
    clupea,
    computed,
    read_table,
    selected,
    write_config,
    write_table,
)
from tests.stocks import stocks_in

FIGURES = ("forecast", "harvest", "spawning_biomass", "unfished_biomass")


def assert_adds_up(lines, old, new):
    for name in FIGURES:
        change_t = float(new[f"{name}_t"]) - float(old[f"{name}_t"])
        summed_t = sum(float(line[f"{name}_change_t"]) for line in lines)
        assert summed_t == pytest.approx(change_t, abs=1e-3)


def run_at_mode_t(data, level):
    fit = build_model("hcam", data).reconstruct(api.fit(data)._mode.point[None]).forecast
    return fit.age4plus_t[0] + fit.recruit_t[0, ["poor", "average", "good"].index(level)]


def test_a_run_is_bridged_from_its_data_less_the_last_year(example_results):
    lines = [
        row for row in read_table(example_results / "tables/bridge.csv") if row["stock"] == "SOG"
    ]
    tables = ["catch", "spawn_index", "age_composition", "weight_at_age"]
    assert [row["cause"] for row in lines] == ["year", *tables, "recruitment_forecast", "posterior"]
    data, first = stocks_in(example_results.parent / "raw_data")["SOG"], lines[0]
    old_t = run_at_mode_t(data.until(2008), first["old_recruitment"])
    new_t = float(selected(example_results)["SOG"]["forecast_t"])
    changes_t = [float(row["forecast_change_t"]) for row in lines]
    assert old_t + sum(changes_t) == pytest.approx(new_t)
    assert changes_t[-1] == pytest.approx(new_t - run_at_mode_t(data, "poor"), abs=0.01)
    page = (example_results / "report.html").read_text()
    assert f"the forecast run goes from {old_t:,.0f}\u00a0t to {new_t:,.0f}\u00a0t" in page
    for name in ("bridge", "bridge_biomass", "influence"):
        assert (example_results / f"figures/SOG/{name}.svg").exists()


def test_influence_is_the_fit_without_that_line(example_results):
    rows = read_table(example_results / "tables/influence.csv")
    rows = {(r["input_table"], int(r["year"]), r["gear"]): r for r in rows if r["stock"] == "SOG"}
    data = stocks_in(example_results.parent / "raw_data")["SOG"]
    assert len(rows) == 5 + 5 + data.age_counts[-5:].any(axis=2).sum()
    row = rows["spawn_index", 2008, ""]
    line = read_table(example_results.parent / "raw_data" / row["file"])[int(row["lines"]) - 2]
    assert (line["stock"], line["year"]) == ("SOG", "2008")
    expected_t = run_at_mode_t(changed(data, "index_t", -2, np.nan), "poor")
    assert float(row["forecast_t"]) == pytest.approx(expected_t)
    assert float(row["harvest_t"]) == pytest.approx(0.2 * expected_t)
    change_t = expected_t - run_at_mode_t(data, "poor")
    assert float(row["forecast_change_t"]) == pytest.approx(change_t, abs=0.1)
    assert f"spawn_index.csv, line {row['lines']}<" in (
        (example_results / "figures/SOG/influence.svg").read_text()
    )
    assert "decisive" not in selected(example_results)["SOG"]["caveat_codes"]


@pytest.mark.parametrize(
    ("folder", "said"),
    [("results/previous", "this run replaces"), ("x", "holds no clupea results")],
)
def test_a_run_refuses_a_folder_that_it_cannot_bridge_from(tmp_path, folder, said):
    config = parse_config({"bridge_from": folder})
    with pytest.raises(ClupeaError, match=f"`bridge_from`: .*{said}"):
        Earlier.named_by(config, folders_of(config, tmp_path), None)


@pytest.mark.scenario
def test_a_released_folder_is_bridged_by_the_command_and_by_a_run(tmp_path):
    with tarfile.open(ROOT / "tests/release/format-1.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    old, new, path = tmp_path / "results", tmp_path / "new", tmp_path / "raw_data/spawn_index.csv"
    rows = read_table(path)
    rows[-1]["tonnes"] = 6 * float(rows[-1]["tonnes"])
    write_table(path, rows)
    settings = {"models": ["hcam"], "results": "new", "bridge_from": "results", "first_year": 1997}
    write_config(tmp_path, **settings)
    clupea("run", cwd=tmp_path)
    advice = selected(new)["SOG"]
    assert "decisive_index" in advice["caveat_codes"].split()
    assert "the harvest rests on the 2009 spawn index" in advice["caveats"]

    said = clupea("bridge", old, new, "--out", "bridge.csv", cwd=tmp_path).stdout
    assert "revised spawn index (2009)" in said
    lines = read_table(tmp_path / "bridge.csv")
    assert [row["cause"] for row in lines] == ["spawn_index", "first_year", "code", "posterior"]
    assert_adds_up(lines, selected(old)["SOG"], advice)
    for line, in_run in zip(lines, read_table(new / "tables/bridge.csv"), strict=True):
        assert float(line["harvest_change_t"]) == pytest.approx(
            float(in_run["harvest_change_t"]), abs=1e-3
        )
    entries = set(new.glob("store/entries/*"))
    assert clupea("bridge", old, new, "--out", "bridge.csv", cwd=tmp_path).stdout == said
    assert set(new.glob("store/entries/*")) == entries

    write_table(path, rows[::-1])
    write_config(tmp_path, **settings, control_rule={"harvest_rate": 0.1})
    clupea("run", cwd=tmp_path)
    steps = {step for step, _ in computed(new)}
    assert "bridge" in steps and not steps & {"fit", "bridge_fits", "influence_fits"}
    shutil.rmtree(old)
    clupea("audit", "--recompute", cwd=tmp_path)
