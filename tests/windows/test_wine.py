"""A Windows user's first assessment, under the Wine that with-wine.sh sets up."""

import os
import subprocess

import pytest
import yaml

from tests.release.test_install import wheel
from tests.running import QUICK, computed, selected

pytestmark = pytest.mark.windows
# As Excel opens a file: others may read it, but not write, move or delete it.
HOLD_OPEN = "import sys; file = open(sys.argv[1]); print('open', flush=True); sys.stdin.read()"


def wine(*command, cwd, status=0):
    done = subprocess.run(["wine", *command], cwd=cwd, input=b"", capture_output=True, check=False)
    said = (done.stdout + done.stderr).decode("cp1252", "replace")
    assert done.returncode == status, said
    assert "Traceback" not in said, said
    return said


def test_install_init_run_and_a_file_open_in_excel(tmp_path):
    home = tmp_path / "My Documents"
    home.mkdir()
    wine(os.environ["CLUPEA_WINDOWS_PYTHON"], "-m", "venv", "env", cwd=home)
    python, program = (home / "env/Scripts" / name for name in ("python.exe", "clupea.exe"))
    offline = ("--no-index", "--find-links", f"Z:{os.environ['CLUPEA_WINDOWS_WHEELS']}")
    wine(python, "-m", "pip", "install", "--no-compile", *offline, f"Z:{wheel(tmp_path)}", cwd=home)
    assert wine(program, "--version", cwd=home).startswith("clupea 0.")

    wine(program, "init", "Hareng d'été", "--example", "bc-2009", cwd=home)
    project = home / "Hareng d'été"
    results = project / "results"
    (project / "quick.yaml").write_text(yaml.safe_dump(QUICK | {"stocks": ["SOG"]}))
    run = (program, "run", "--configfile", "quick.yaml")
    assert "Harvest (t)" in wine(*run, cwd=project)
    assert "Strait of Georgia" in (results / "report.html").read_text()
    assert b"\r" not in (results / "advice.csv").read_bytes()
    assert not [path for path in results.rglob("*") if path.is_symlink()]
    assert "intact" in wine(program, "audit", cwd=project)

    run_t = float(selected(results)["SOG"]["forecast_t"])
    assert run_t == pytest.approx(45_001, rel=0.2)  # Cleary et al. 2010, table 5

    before = (results / "advice.csv").read_bytes()
    with (project / "quick.yaml").open("a") as file:
        file.write("control_rule: {harvest_rate: 0.1}\n")
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    holding = ["wine", python, "-c", HOLD_OPEN, "tables/biomass.csv"]
    with subprocess.Popen(holding, cwd=results, **pipes) as excel:
        assert excel.stdout.readline().startswith(b"open")
        assert "biomass.csv. If it is open in Excel" in wine(*run, cwd=project, status=1)
    assert (results / "advice.csv").read_bytes() == before
    wine(*run, cwd=project)
    assert computed(results) == set()
    assert float(selected(results)["SOG"]["harvest_t"]) == pytest.approx(0.1 * run_t)
    assert (results / "previous/advice.csv").read_bytes() == before
