"""The commands of docs/first-assessment.md, run as they stand in an empty folder."""

import os
import re
import subprocess

import pytest

from tests.outside_data import ROOT
from tests.running import BIN, selected

# The page's dive surveys saw 8,300 to 19,200 t.
PLAUSIBLE_RUN_T = (5_000, 25_000)


@pytest.mark.scenario
def test_the_page_goes_from_four_tables_to_advice_and_adds_a_season(tmp_path):
    page = (ROOT / "docs" / "first-assessment.md").read_text(encoding="utf-8")
    script = "\n".join(re.findall(r"```sh\n(.*?)```", page, re.S))
    path = {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        ["sh", "-ec", script], cwd=tmp_path, env=os.environ | path, capture_output=True, text=True
    )
    output = done.stdout + done.stderr
    assert done.returncode == 0, output
    assert "Four tables suffice" in output
    assert "CHECK THE DATA" not in output
    for folder, year in (("results-2023", "2024"), ("results", "2025")):
        advice = selected(tmp_path / "bay" / folder)["BAY"]
        assert (advice["forecast_year"], advice["converged"]) == (year, "true")
        assert PLAUSIBLE_RUN_T[0] < float(advice["forecast_t"]) < PLAUSIBLE_RUN_T[1]
        assert float(advice["harvest_t"]) > 0
