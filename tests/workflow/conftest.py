import shutil

import pytest

from tests.outside_data import ROOT
from tests.running import BC_2009, command, copy_stocks, write_config

BASE_SETTINGS = {"models": ["hcam"]}


@pytest.fixture(scope="session")
def finished_project(build_once):
    def fill(folder):
        copy_stocks(BC_2009, folder / "raw_data", {"PRD": "PRD", "SOG": "SOG"}, first_year=1975)
        write_config(folder, **BASE_SETTINGS)
        defined = ("--snakefile", ROOT / "Snakefile", "--configfile", "config.yaml")
        command("snakemake", "advice", "retrospective", *defined, "--cores", 1, cwd=folder)
        shutil.rmtree(folder / ".snakemake")

    return build_once("finished", fill)


@pytest.fixture
def project(finished_project, tmp_path):
    """A copy of a folder in which `advice` and `retrospective` have been run for two stocks."""
    folder = tmp_path / 'it\'s a "folder" {x} $(y) [z]'
    shutil.copytree(finished_project, folder, symlinks=True)
    return folder
