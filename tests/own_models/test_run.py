"""A user's model through the whole pipeline, on data with no ages."""

import shutil

import pytest

from clupea.provenance.hashing import file_sha256
from tests.outside_data import ROOT
from tests.running import BC_2009, clupea, copy_stocks, read_table, selected, write_config

pytestmark = pytest.mark.scenario


def refitted(results):
    rows = read_table(results / "last_run.csv")
    return {row["model"] for row in rows if (row["step"], row["status"]) == ("fit", "computed")}


def test_a_users_model_gives_advice_and_is_keyed_by_its_source(tmp_path):
    copy_stocks(BC_2009, tmp_path / "raw_data", {"SOG": "SOG"}, first_year=1990)
    for table in ("age_composition", "weight_at_age"):
        (tmp_path / "raw_data" / f"{table}.csv").unlink()
    source, ran = tmp_path / "my model.py", tmp_path / "ran"
    text = (ROOT / "example_models" / "fox.py").read_text() + f"open({str(ran)!r}, 'w').close()\n"
    source.write_text(text)
    (tmp_path / "raw_data" / "fox.py").write_text("raise AssertionError")
    files = {"mine": source.name, "fox": "example_models/fox.py"}
    few = {"jitter_starts": 2, "profile_points": 1, "self_test_replicates": 2}
    config = {"models": [*files], "model_files": files, "advice_model": "mine", "diagnostics": few}
    write_config(tmp_path, **config, mine={"process_sd": 0.2})
    results = tmp_path / "results"

    clupea("run", "diagnostics", "--cores", 1, cwd=tmp_path)
    advice = selected(results)["SOG"]
    assert advice["model"] == "mine"
    assert "one_forecast" in advice["caveat_codes"]
    assert float(advice["harvest_t"]) == pytest.approx(0.2 * float(advice["forecast_t"]))
    for table in ("parameters", "retrospective", "jitter", "profiles", "self_test", "index_fit"):
        assert {row["model"] for row in read_table(results / "tables" / f"{table}.csv")} == {*files}
    assert "forecasts the whole run" in (results / "report.html").read_text()
    assert file_sha256(source)[:12] in clupea("lineage", "SOG", cwd=tmp_path).output

    source.write_text(text.replace("beta(x, 2, 3)", "beta(x, 3, 3)"))
    clupea("run", "fit", "--cores", 1, cwd=tmp_path)
    assert refitted(results) == {"mine"}
    assert (
        "my model.py (mine): changed"
        in clupea("diff", "results/previous", "results", cwd=tmp_path).output
    )
    assert "same bytes" in clupea("audit", "--recompute", cwd=tmp_path).output

    # Whoever is sent these results must name the model before it runs.
    ran.unlink()
    shutil.copytree(results, tmp_path / "sent" / "results", symlinks=True)
    refusal = clupea("audit", "--recompute", cwd=tmp_path / "sent", status=1)
    assert "stored code is never run" in refusal.output
    assert not ran.exists()
