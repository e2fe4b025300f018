"""Installed as a stranger would, in a clean environment outside the checkout.

CLUPEA_RELEASE_PYTHON names another interpreter to try.
"""

import os
import subprocess
import sys

import pytest
import yaml

from clupea.provenance.hashing import folder_sha256
from tests.outside_data import ROOT
from tests.running import QUICK, selected

pytestmark = pytest.mark.release


def call(*command, cwd):
    dropped = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    environment = {name: value for name, value in os.environ.items() if name not in dropped}
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr


def wheel(folder):
    call(sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT, cwd=folder)
    return next(folder.glob("*.whl"))


@pytest.mark.parametrize(
    ("source", "model"),
    [(wheel, "escapement"), (lambda _: f"git+{ROOT.as_uri()}", "hcam")],
    ids=["wheel", "git"],
)
def test_an_install_gives_advice_and_is_never_written_to(tmp_path, source, model):
    python, scripts = os.environ.get("CLUPEA_RELEASE_PYTHON", sys.executable), tmp_path / "env/bin"
    call(python, "-m", "venv", "env", cwd=tmp_path)
    locked = ("--constraint", ROOT / "requirements.lock")
    # pip would spend minutes on the bytecode of library modules that are never imported.
    call(scripts / "pip", "install", "--no-compile", *locked, source(tmp_path), cwd=tmp_path)
    (package,) = tmp_path.glob("env/lib/*/site-packages/clupea")
    call(scripts / "python", "-m", "compileall", "-q", package, cwd=tmp_path)
    call("chmod", "-R", "a-w", package, cwd=tmp_path)
    installed = folder_sha256(package)

    project = tmp_path / "project"
    call(scripts / "clupea", "init", project, "--example", "bc-2009", cwd=tmp_path)
    (project / "quick.yaml").write_text(yaml.safe_dump(QUICK))
    options = ("--stocks", "SOG", "--models", model, "--configfile", "quick.yaml")
    call(scripts / "clupea", "run", *options, cwd=project)
    assert float(selected(project / "results")["SOG"]["harvest_t"]) > 0
    assert "Strait of Georgia" in (project / "results/report.html").read_text()
    assert folder_sha256(package) == installed
    call("chmod", "-R", "u+w", package, cwd=tmp_path)
