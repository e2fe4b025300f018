"""Kills, full disks, damage and bad input lose nothing, and leave one whole set of results."""

import os
import resource
import shutil
import signal
import subprocess
import time

import pytest

from tests.running import (
    BIN,
    clupea,
    computed,
    read_table,
    reproducible_bytes,
    selected,
    write_config,
    write_table,
)
from tests.workflow.conftest import BASE_SETTINGS

pytestmark = pytest.mark.scenario


def start(*arguments, cwd, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen([BIN / "clupea", *arguments], cwd=cwd, **pipes, **options)


def key_of(results, step, stock):
    rows = read_table(results / "last_run.csv")
    return next(row["key"] for row in rows if (row["step"], row["stock"]) == (step, stock))


def test_a_run_killed_among_its_chains_is_finished_by_the_next(project):
    results = project / "results"
    before, entries = reproducible_bytes(results), set(results.glob("store/entries/*"))
    write_config(project, **BASE_SETTINGS, seed=1)
    with start("run", "advice", cwd=project, start_new_session=True) as process:
        while not (finished := set(results.glob("store/entries/*")) - entries):
            assert process.poll() is None, process.stdout.read()
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGKILL)
    assert reproducible_bytes(results) == before

    clupea("run", "advice", cwd=project)
    status = {row["key"]: row["status"] for row in read_table(results / "last_run.csv")}
    assert {status[path.name] for path in finished} == {"reused"}
    assert "chain" in {step for step, _ in computed(results)}
    clupea("audit", cwd=project)


def test_a_full_disk_is_one_line_and_leaves_the_old_results(project):
    results = project / "results"
    before = reproducible_bytes(results)
    write_config(project, **BASE_SETTINGS, control_rule={"harvest_rate": 0.1})

    def no_file_over_200_kb():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    with start("run", "advice", cwd=project, preexec_fn=no_file_over_200_kb) as process:
        said = process.stdout.read()
    assert process.returncode != 0
    assert "The disk is full" in said
    assert "Traceback" not in said
    assert reproducible_bytes(results) == before
    clupea("run", "advice", cwd=project)
    assert ("advice", "SOG") not in computed(results)


def test_damage_is_named_by_the_audit_and_mended_by_a_run(project):
    results = project / "results"
    before = reproducible_bytes(results)
    assert "intact" in clupea("audit", "--results", results, cwd=project).stdout
    chain = results / "store/entries" / key_of(results, "chain", "SOG") / "chain.npz"
    chain.write_bytes(chain.read_bytes()[:-1] + b"!")
    shutil.rmtree(results / "store/entries" / key_of(results, "fit", "PRD"))
    with (results / "advice.csv").open("a") as file:
        file.write("\n")
    (results / "tables/fits.csv").unlink()
    next(results.glob("store/raw/*")).write_text("")

    said = clupea("audit", "--results", results, cwd=project, status=1).stdout
    for fault in ("advice.csv is altered", "fits.csv is missing", "chain.npz is altered"):
        assert fault in said
    assert "(fit PRD hcam): is missing" in said
    assert "(the copy of " in said

    said = clupea("run", "advice", cwd=project).stderr
    assert f"are kept in {next(results.glob('replaced-*'))}" in said
    assert computed(results) == {("chain", "SOG"), ("fit", "PRD")}
    assert reproducible_bytes(results) == before
    shutil.rmtree(project / "raw_data")
    assert "same bytes" in clupea("audit", "--results", results, "--recompute", cwd=project).stdout


def test_two_runs_share_a_store_and_gc_keeps_both(project):
    write_config(project, **BASE_SETTINGS, seed=1, store="results/store")
    runs = [start("run", "advice", "--results", name, cwd=project) for name in ("one", "two")]
    for process in runs:
        with process:
            said = process.stdout.read()
        assert process.returncode == 0, said
    assert reproducible_bytes(project / "one") == reproducible_bytes(project / "two")
    assert "Nothing to free" in clupea("gc", "--results", "one", cwd=project).stdout

    old_chain = project / "results/store/entries" / key_of(project / "results", "chain", "SOG")
    clupea("run", "advice", cwd=project)
    listing = clupea("gc", "--dry-run", cwd=project).stdout
    assert f"{old_chain.name}  chain SOG hcam" in listing
    assert old_chain.exists()
    assert "Freed" in clupea("gc", cwd=project).stdout
    assert not old_chain.exists()
    for name in ("one", "two", "results"):
        clupea("audit", "--results", name, cwd=project)


def test_bad_input_stops_every_run_and_leaves_the_old_results(project):
    results, path = project / "results", project / "raw_data" / "catch.csv"
    before, rows = reproducible_bytes(results), read_table(path)
    rows[3]["tonnes"] = "-5"
    write_table(path, rows)
    for _ in range(2):  # the second run finds the verdict in the store
        said = clupea("run", cwd=project, status=1).stderr
        assert "catch.csv, line 5, column tonnes" in said
    assert "-5" in (results / "validation.html").read_text()
    assert reproducible_bytes(results) == before


def test_a_stock_with_too_little_data_does_not_cost_the_others_their_advice(project):
    before = selected(project / "results")
    rows = [
        {"stock": "NEW", "year": y, "method": "dive", "tonnes": 900} for y in (2007, 2008, 2009)
    ]
    write_table(project / "raw_data" / "spawn_index_new.csv", rows)
    said = clupea("run", cwd=project, status=1).stderr
    assert "NO ADVICE: NEW (hcam): too little data to fit: 3 years of data (needs 10)" in said
    assert selected(project / "results") == before
    assert "NEW" in (project / "results/report.html").read_text()


def test_mistakes_on_the_command_line_and_in_the_config(project):
    assert "Did you mean `advice`?" in clupea("run", "advise", cwd=project, status=1).stderr
    assert "does not exist" in clupea("run", "--raw-data", "nowhere", cwd=project, status=1).stderr
    assert (
        "holds no clupea results" in clupea("audit", "--results", ".", cwd=project, status=1).stderr
    )
    write_config(project, **BASE_SETTINGS, per_stock={"SGO": {"recruitment": "good"}})
    said = clupea("run", "--stocks", "SOG", cwd=project, status=1).stderr
    assert "names SGO, which is not in the data" in said


def test_a_wrong_unit_and_a_model_that_is_not_run_stand_beside_the_harvest(project):
    rows = read_table(index := project / "raw_data" / "spawn_index.csv")
    next(row for row in rows if (row["stock"], row["year"]) == ("SOG", "2009"))["tonnes"] += "000"
    write_table(index, rows)
    write_config(project, models=["escapement"], per_stock={"PRD": {"advice_model": "hcam"}})
    assert "* SOG: CHECK THE DATA" in clupea("run", "advice", cwd=project).stdout
    caveats = {stock: row["caveat_codes"] for stock, row in selected(project / "results").items()}
    assert caveats["PRD"] == "chosen_model_not_run"
    assert caveats["SOG"].startswith("index_slip")


def test_a_model_that_borrows_from_an_unconverged_fit_is_marked_too(project):
    m_at_its_bound = {"hcam": {"mean_m_prior": {"mean": 5, "sd": 0.001}}}
    write_config(
        project,
        models=["escapement"],
        escapement={"surface_q": "hcam"},
        per_stock={"PRD": m_at_its_bound},
    )
    assert "NOT CONVERGED (fit): PRD escapement\n" in clupea("run", "advice", cwd=project).stdout
    converged = {stock: row["converged"] for stock, row in selected(project / "results").items()}
    assert converged == {"PRD": "false", "SOG": "true"}


def test_moved_results_find_their_store_and_litter_is_ignored(project, tmp_path):
    clupea(
        "run", "fit", "--results", "shared", "--", "--config", "store=results/store", cwd=project
    )
    moved = (project / "shared").rename(tmp_path / "moved")
    for name in ("tables/.DS_Store", "data/Thumbs.db", "tables/~$fits.csv"):
        (moved / name).write_text("litter")
    clupea("audit", "--results", moved, cwd=project)
    store = (project / "results/store").rename(tmp_path / "store")
    assert "--store" in clupea("audit", "--results", moved, cwd=project, status=1).stdout
    assert (
        "catch.csv" in clupea("lineage", "--results", moved, "--store", store, cwd=project).stdout
    )
