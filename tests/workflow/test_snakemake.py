"""What a Snakemake user expects of any workflow."""

import json
import re
import zipfile

import pytest

from tests.outside_data import ROOT
from tests.running import clupea, command, computed, reproducible_bytes, selected, write_config
from tests.workflow.conftest import BASE_SETTINGS

pytestmark = pytest.mark.scenario


def snakemake(*arguments, cwd, **options):
    defined = ("--snakefile", ROOT / "Snakefile", "--configfile", "config.yaml", "--cores", 1)
    return command("snakemake", *defined, *arguments, cwd=cwd, **options)


def rule_edges(dot):
    names = dict(re.findall(r'(\d+)\[label = "(\w+)', dot))
    return {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", dot)}


def test_the_rule_graph_is_the_one_in_the_docs(project):
    write_config(project, models=["hcam", "escapement"])
    drawn = rule_edges(snakemake("--rulegraph", cwd=project).stdout)
    assert {("fit_model", "sample_chain"), ("summarise_posterior", "give_advice")} <= drawn
    page = (ROOT / "docs" / "workflow.md").read_text()
    documented = {
        (before, after)
        for left, right in re.findall(r"(?m)^ +(\w.*) --> (.*)", page)
        for before in left.split(" & ")
        for after in right.split(" & ")
    }
    assert documented == drawn


def test_every_step_that_a_job_reads_comes_before_it_in_the_rules(example_results):
    """Keys need the graph before Snakemake has it, so the two must agree."""
    edges = rule_edges(snakemake("diagnostics", "--rulegraph", cwd=example_results.parent).stdout)

    def upstream(rule):
        direct = {before for before, after in edges if after == rule != before}
        return direct.union(*map(upstream, direct))

    tasks = json.loads((example_results / "run.json").read_text())["tasks"]
    keys = json.loads((example_results / "run.json").read_text())["entry_sha256"]
    refits = {"retrospective": "fit_peel", "sensitivity": "fit_case"}
    refits["surprising"] = "refit_without_surprises"
    made_by = {
        key: refits.get(task["label"])
        or refits.get(task["detail"], task["recipe"]["modules"][0].split(".")[-1])
        for key, task in zip(keys, tasks, strict=True)
    }
    for key, task in zip(keys, tasks, strict=True):
        for used in task["recipe"]["inputs"].values():
            assert made_by[used] in upstream(made_by[key]), task["label"]


def test_a_file_is_a_target(project):
    results, before = project / "results", selected(project / "results")
    write_config(project, **BASE_SETTINGS, seed=1, control_rule={"harvest_rate": 0.1})
    said = snakemake("results/steps/chains/SOG/hcam/1-2", cwd=project).output
    assert (results / "steps/chains/SOG/hcam/1-2/2/chain.npz").is_file()
    assert not (results / "steps/chains/PRD/hcam/1-2").exists()
    assert "Nothing was published" in said
    assert selected(results) == before
    snakemake("results/advice.csv", cwd=project)
    assert selected(results)["SOG"]["harvest_rate"] == "0.1"
    assert ("chain", "SOG") not in computed(results)
    said = snakemake("results/tables/no_such.csv", cwd=project, status=1).output
    assert "This run gives no results/tables/no_such.csv" in said


def test_stopping_early_prints_no_advice(project):
    write_config(project, **BASE_SETTINGS, hcam={"recruitment_sd": 0.6})
    done = clupea("run", "advice", "--", "--until", "fit_model", cwd=project)
    assert "Harvest" not in done.output
    assert "Nothing was published" in done.output
    assert (project / "results/steps/fits/SOG/hcam/mode.npz").exists()
    said = clupea("run", "advice", "--", "--until", "fit_models", cwd=project, status=1).output
    assert "Did you mean `fit_model`?" in said
    assert "`--touch` cannot" in clupea("run", "--", "--touch", cwd=project, status=1).output


def test_a_forced_rule_is_computed_again_with_all_that_follows_it(project):
    before = reproducible_bytes(project / "results")
    clupea("run", "advice", "--", "--forcerun", "results/steps/chains/SOG/hcam/1-2", cwd=project)
    steps = computed(project / "results")
    assert {("chain", "SOG"), ("advice", "SOG"), ("tables", "")} <= steps
    assert not {("fit", "SOG"), ("chain", "PRD")} & steps
    assert reproducible_bytes(project / "results") == before


def test_the_summary_the_report_and_the_lint(project):
    assert "Nothing to be done" in snakemake("-n", "advice", cwd=project).output
    clupea("run", "advice", "--", "--report", "steps.zip", cwd=project)
    assert any("advice" in name for name in zipfile.ZipFile(project / "steps.zip").namelist())
    write_config(project, **BASE_SETTINGS, seed=1)
    lines = snakemake("--summary", "--", "advice", cwd=project).stdout.splitlines()
    plans = {line.split("\t")[0]: line.split("\t")[-1] for line in lines}
    assert plans["results/steps/fits/SOG/hcam"] == "no update"
    assert plans["results/steps/chains/SOG/hcam/1-2"] == "update pending"
    lints = snakemake("--lint", cwd=project, status=None).output
    assert set(re.findall(r"\* (.*):", lints)) <= {
        "Specify a conda environment or container for each rule."
    }


def test_the_cluster_profile_is_the_same_by_either_path():
    """Snakemake finds `--profile cluster` only at the root, and Windows has no links."""
    own, other = (ROOT / folder / "config.yaml" for folder in ("cluster", "profiles/cluster"))
    assert own.read_text() == other.read_text()
