"""Only what changed is computed again."""

import os
import py_compile
import shutil

import pytest

from clupea.provenance.hashing import folder_sha256
from tests.outside_data import ROOT
from tests.running import (
    clupea,
    command,
    computed,
    copy_stocks,
    read_table,
    reproducible_bytes,
    selected,
    write_config,
    write_table,
)
from tests.workflow.conftest import BASE_SETTINGS

pytestmark = pytest.mark.scenario
COSTLY = {"fit", "chain", "retrospective"}


def costly(results):
    return {(step, stock) for step, stock in computed(results) if step in COSTLY}


def test_a_second_run_computes_nothing_even_after_a_touch(project):
    before = reproducible_bytes(project / "results")
    (project / "raw_data" / "catch.csv").touch()
    arguments = ("--snakefile", ROOT / "Snakefile", "--configfile", "config.yaml")
    done = command("snakemake", "advice", *arguments, cwd=project)
    assert computed(project / "results") == set()
    assert reproducible_bytes(project / "results") == before
    assert "Harvest (t)" in done.stdout


def test_saving_a_file_another_way_refits_nothing(project):
    before, path = selected(project / "results"), project / "raw_data" / "catch.csv"
    rows = [row | {"note": "vérifié"} for row in reversed(read_table(path))]
    write_table(path, rows, encoding="utf-16", delimiter=";")
    clupea("run", "advice", cwd=project)
    assert {step for step, _ in computed(project / "results")} <= {"prepare", "tables", "database"}
    assert selected(project / "results") == before


def test_one_stocks_change_refits_that_stock_and_equals_a_fresh_run(project):
    results, path = project / "results", project / "raw_data" / "spawn_index.csv"
    rows = [row | {"note": "x" * 16_000} for row in read_table(path)]
    write_table(path, rows)
    clupea("run", "advice", cwd=project)
    original, stat, before = path.read_bytes(), path.stat(), reproducible_bytes(results)
    shutil.copytree(results, project / "old", symlinks=True)

    changed = next(row for row in rows if (row["stock"], row["year"]) == ("SOG", "2009"))
    was, changed["tonnes"] = changed["tonnes"], "9" * len(changed["tonnes"])
    write_table(path, rows)
    os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    assert path.stat().st_size == stat.st_size > 1_000_000
    clupea("run", "advice", cwd=project)
    assert costly(results) == {("fit", "SOG"), ("chain", "SOG")}

    clupea("run", "advice", "--results", "fresh", "--cores", 2, cwd=project)
    assert {row["status"] for row in read_table(project / "fresh/last_run.csv")} == {"computed"}
    assert reproducible_bytes(results) == reproducible_bytes(project / "fresh") != before

    said = clupea("diff", "old", "results", cwd=project).stdout
    assert f"spawn_index SOG 2009 tonnes: {was} -> {changed['tonnes']}" in said
    assert "SOG harvest_t: " in said
    assert "SOG hcam 2009: " in said
    assert "PRD" not in said

    path.write_bytes(original)
    clupea("run", "advice", cwd=project)
    assert computed(results) == set()
    assert reproducible_bytes(results) == before


def test_a_new_season_reuses_last_years_fit_as_a_peel(project):
    results = project / "results"
    last_year = {r["key"] for r in read_table(results / "last_run.csv") if r["step"] == "fit"}
    old_fit = [(r["year"], r["mode_t"]) for r in read_table(results / "tables/biomass.csv")]
    seasons = project / "raw_data" / "seasons"
    copy_stocks(ROOT / "raw_data" / "seasons-2010-2016", seasons, {"PRD": "PRD", "SOG": "SOG"})
    write_config(project, **BASE_SETTINGS, retrospective={"peels": 9})
    clupea("run", "retrospective", cwd=project)

    peels = [row for row in read_table(results / "last_run.csv") if row["step"] == "retrospective"]
    assert {row["detail"] for row in peels if row["status"] == "reused"} == {"2007", "2008", "2009"}
    assert {row["key"] for row in peels if row["detail"] == "2009"} == last_year
    table = read_table(results / "tables/retrospective.csv")
    assert [(r["year"], r["mode_t"]) for r in table if r["last_year"] == "2009"] == old_fit

    clupea("run", "fit", "--last-year", 2012, "--results", "fresh", cwd=project)
    fresh = [row["mode_t"] for row in read_table(project / "fresh/tables/biomass.csv")]
    assert [row["mode_t"] for row in table if row["last_year"] == "2012"] == fresh

    sog = {(r["last_year"], r["year"]): float(r["mode_t"]) for r in table if r["stock"] == "SOG"}
    errors = [sog[year, year] / sog["2016", year] - 1 for year in map(str, range(2007, 2016))]
    summary = read_table(results / "tables/retrospective_summary.csv")[-1]
    assert abs(float(summary["mohns_rho"]) - sum(errors) / 9) < 1e-8


def test_a_new_rule_or_catch_option_reruns_no_fit_and_no_chain(project):
    results = project / "results"
    run_t = float(selected(results)["SOG"]["forecast_t"])
    write_config(project, **BASE_SETTINGS, projection={"catch_options_t": [1234]})
    clupea("run", "advice", cwd=project)
    assert {step for step, _ in computed(results)} == {"projection", "tables", "database"}
    options = {row["catch_t"] for row in read_table(results / "tables/decision_table.csv")}
    assert options == {"0", "1234"}

    write_config(
        project, **BASE_SETTINGS, control_rule={"kind": "fixed_rate", "harvest_rate": 0.05}
    )
    clupea("run", "advice", cwd=project)
    assert costly(results) == set()
    assert abs(float(selected(results)["SOG"]["harvest_t"]) - 0.05 * run_t) < 1e-4


def test_what_is_no_longer_asked_for_does_not_linger(project):
    clupea("run", "advice", "--stocks", "SOG", "--models", "escapement", cwd=project)
    results = project / "results"
    rows = [row for path in results.glob("tables/*.csv") for row in read_table(path)]
    assert {(row["stock"], row["model"]) for row in rows} == {("SOG", "escapement")}
    assert list(selected(results)) == ["SOG"]
    assert list(selected(results / "previous")) == ["PRD", "SOG"]


def test_edits_to_the_code_and_new_libraries(project, tmp_path):
    copy, results = tmp_path / "checkout", project / "results"
    for name in ("src", "rules", "schemas", "config", "profiles"):
        shutil.copytree(ROOT / name, copy / name)
    shutil.copy(ROOT / "Snakefile", copy)

    def steps_after(edited, target, stock_and_models=("--models", "escapement"), text="EDIT = 1"):
        if edited:
            with (copy / "src" / "clupea" / edited).open("a") as file:
                file.write(f"\n{text}\n")
        clupea("run", target, *stock_and_models, cwd=project, env={"PYTHONPATH": str(copy / "src")})
        return {step for step, _ in computed(results)}

    steps_after(None, "all")
    assert steps_after("steps/write_report.py", "all") == {"report"}
    assert steps_after("errors.py", "all", text="# A comment.") == set()
    assert "fit" not in steps_after("models/registry.py", "fit")
    assert "fit" in steps_after(
        "models/escapement/model.py", "fit", ("--models", "hcam,escapement")
    )
    refitted = {
        r["model"]
        for r in read_table(results / "last_run.csv")
        if (r["step"], r["status"]) == ("fit", "computed")
    }
    assert refitted == {"escapement"}

    step = copy / "src/clupea/steps/tabulate_estimates.py"
    py_compile.compile(step)
    stat, text = step.stat(), step.read_text()
    step.write_text(text.replace("CURVE_POINTS = 50", "CURVE_POINTS = 20"))
    os.utime(step, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    assert "estimates" in steps_after(None, "fit", ("--models", "hcam", "--stocks", "SOG"))
    assert [row["kind"] for row in read_table(results / "tables/stock_recruit.csv")].count(
        "curve"
    ) == 20

    newer = copy / "src" / "numba-99.dist-info"
    newer.mkdir()
    (newer / "METADATA").write_text("Metadata-Version: 2.1\nName: numba\nVersion: 99\n")
    assert "fit" in steps_after(None, "fit")
    assert "numba: " in clupea("diff", "results/previous", "results", cwd=project).stdout


def test_snakemake_alone_means_the_target_all(project):
    arguments = ("--snakefile", ROOT / "Snakefile", "--configfile", "config.yaml", "--dry-run")
    assert "write_report" in command("snakemake", *arguments, cwd=project).output


def test_snakemake_lays_config_files_over_each_other_as_clupea_run_does(project):
    write_config(
        project,
        **BASE_SETTINGS,
        control_rule={"kind": "fixed_rate", "harvest_rate": 0.07},
        weights={"no_such_model": 1},
    )
    (project / "later.yaml").write_text("control_rule:\nweights: {hcam: 1}\nresults: unused\n")
    arguments = ("--snakefile", ROOT / "Snakefile", "--configfile", "config.yaml", "later.yaml")
    command("snakemake", "advice", *arguments, "--config", "results=results", cwd=project)
    advice = [r for r in read_table(project / "results" / "advice.csv") if r["selected"] == "true"]
    assert [row["model"] for row in advice] == ["weighted", "weighted"]
    for row in advice:
        assert float(row["harvest_t"]) == pytest.approx(0.07 * float(row["forecast_t"]), abs=1)


def test_a_dry_run_lists_the_work_and_changes_nothing(project):
    write_config(project, **BASE_SETTINGS, seed=1)
    before = folder_sha256(project), sorted(project.rglob("*"))
    said = clupea("run", "advice", "--", "--dry-run", cwd=project).output
    assert "sample_chain" in said
    assert "fit_model" not in said
    clupea("run", "--results", "elsewhere", "--", "--dry-run", cwd=project)
    assert (folder_sha256(project), sorted(project.rglob("*"))) == before
