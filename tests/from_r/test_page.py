"""docs/r.md, run by a real R."""

import os
import re
import shutil
import subprocess

import pytest
from matplotlib.image import imread

from tests.outside_data import ROOT
from tests.running import BC_2009, BIN, read_table, selected

pytestmark = pytest.mark.r
FOUND = """
write.csv(data.frame(harvest_t = advice$harvest_t, converged = isTRUE(advice$converged),
                     catch_t = sum(catch$tonnes), median_t = as.numeric(summaries$median[1]),
                     rhat = as.numeric(summaries$rhat[1]), p_below_lrp = p_below_lrp,
                     chains = posterior::nchains(draws)), "found.csv", row.names = FALSE)
"""


def test_the_page_runs_and_r_finds_clupeas_numbers(tmp_path):
    rscript = shutil.which("Rscript")
    assert rscript, "Rscript is not on PATH; conda-forge has r-base, r-duckdb and r-posterior"
    page = (ROOT / "docs" / "r.md").read_text(encoding="utf-8")
    folder = tmp_path / "my work"
    folder.mkdir()
    (folder / "page.R").write_text("".join(re.findall(r"```r\n(.*?)```", page, re.S)) + FOUND)
    path = os.pathsep.join([str(BIN), os.environ["PATH"]])
    done = subprocess.run(
        [rscript, "--vanilla", "page.R"],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Warning" not in done.stderr

    project = folder / "herring"
    (found,), advice = read_table(project / "found.csv"), selected(project / "results")["SOG"]
    (chains,) = read_table(project / "results/tables/convergence.csv")
    catch = [row for row in read_table(BC_2009 / "catch.csv") if row["stock"] == "SOG"]
    expected = {
        "harvest_t": advice["harvest_t"],
        "median_t": advice["spawning_biomass_t"],
        "p_below_lrp": advice["p_below_lrp"],
        "chains": chains["chains"],
        "catch_t": sum(float(row["tonnes"]) for row in catch),
    }
    for name, value in expected.items():
        assert float(found[name]) == pytest.approx(float(value), rel=1e-6), name
    assert found["converged"].lower() == advice["converged"] == "true"
    assert float(found["rhat"]) < 1.01
    picture = imread(project / "strait-of-georgia.png")[..., :3]
    line = (abs(picture * 255 - [0x00, 0x72, 0xB2]).max(axis=2) < 10).any(axis=0)
    assert line.mean() > 0.6, "the biomass is drawn across the plot"
