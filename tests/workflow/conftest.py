import shutil

import pytest

from tests.running import BC_2009, clupea, copy_stocks, write_config

BASE_SETTINGS = {"models": ["hcam"]}


@pytest.fixture(scope="session")
def finished_project(build_once):
    def fill(folder):
        copy_stocks(BC_2009, folder / "raw_data", {"PRD": "PRD", "SOG": "SOG"}, first_year=1975)
        write_config(folder, **BASE_SETTINGS)
        clupea("run", "advice", "--cores", 1, "--", "retrospective", cwd=folder)

    return build_once("finished", fill)


@pytest.fixture
def project(finished_project, tmp_path):
    """A copy of a folder in which `advice` and `retrospective` have been run for two stocks."""
    folder = tmp_path / 'it\'s a "folder" {x} $(y) [z]'
    shutil.copytree(finished_project, folder, symlinks=True)
    return folder
