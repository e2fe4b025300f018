import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.running import clupea

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if chromium is None:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("chromium is not on PATH")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def french_results(build_once, example_results):
    """The example, rerun from a copy of its store with `language: fr`."""

    def fill(folder):
        shutil.copytree(example_results.parent, folder, symlinks=True, dirs_exist_ok=True)
        clupea("run", "diagnostics", "--", "--config", "language=fr", cwd=folder)

    return build_once("example_in_french", fill) / "results"
