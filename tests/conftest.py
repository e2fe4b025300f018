import gc
import os
import shutil

import pytest
from filelock import FileLock
from hypothesis import settings

from clupea.workflow.environment import limit_threads
from tests.running import AWKWARD_STOCK, BC_2009, QUICK, clupea, copy_stocks, write_config

limit_threads()
gc.set_threshold(200_000)  # as in a job: compiling makes many objects and little garbage
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def build_once(tmp_path_factory):
    """Fill a folder once for the whole test run, however many workers share it."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def build(name, fill):
        folder, finished = base / name, base / f"{name}.done"
        with FileLock(base / f"{name}.lock"):
            if not finished.exists():
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                fill(folder)
                finished.touch()
        return folder

    return build


@pytest.fixture(scope="session")
def example_results(build_once):
    """A finished `diagnostics` run of two stocks with the default models. Do not change it."""

    def fill(folder):
        names = {"SOG": "SOG", "PRD": AWKWARD_STOCK}
        copy_stocks(BC_2009, folder / "raw_data", names, first_year=1975)
        diagnostics = {"jitter_starts": 2, "profile_points": 2, "self_test_replicates": 4}
        write_config(folder, **QUICK, diagnostics=diagnostics)
        (folder / "terminal.txt").write_text(clupea("run", "diagnostics", cwd=folder).stdout)

    return build_once("example", fill) / "results"
