"""What released versions stored must still open. Add fixtures; never remake one."""

import tarfile
from pathlib import Path

import pytest

from clupea import api
from tests.running import clupea, selected

FIXTURES = sorted(Path(__file__).parent.glob("format-*.tar.gz"))


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.name)
def test_a_released_folder_opens_whole_and_runs_again(fixture, tmp_path):
    with tarfile.open(fixture) as archive:
        archive.extractall(tmp_path, filter="data")
    results = tmp_path / "results"
    before = selected(results)["SOG"]

    assert "intact" in clupea("audit", cwd=tmp_path).stdout
    assert "catch.csv -> catch: lines" in clupea("lineage", "SOG", cwd=tmp_path).stdout
    advice = api.read_results(results)["advice"]
    assert advice[advice.selected].harvest_t.item() == pytest.approx(float(before["harvest_t"]))
    assert api.read_posterior(results, "SOG").posterior.sizes["draw"] == 20

    clupea("run", "fit", "--models", "escapement", cwd=tmp_path)
    assert (
        "Data values: no change"
        in clupea("diff", "results/previous", "results", cwd=tmp_path).stdout
    )
    assert selected(results / "previous")["SOG"] == before
    assert not [path for path in results.rglob("*") if path.is_symlink()]
    for folder in ("results", "results/previous"):
        clupea("audit", "--results", folder, cwd=tmp_path)
