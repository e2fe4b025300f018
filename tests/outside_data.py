"""Data that belong to DFO and its programs, read from beside the checkout and never committed."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
OUTSIDE_DATA = Path(os.environ.get("CLUPEA_REFERENCE_DATA", ROOT.parent / "shared" / "data"))


def outside(relative):
    """The path of a reference file. Skips the test without it, or fails it in CI."""
    path = OUTSIDE_DATA / relative
    if not path.exists():
        reason = f"reference data {relative} not found; set CLUPEA_REFERENCE_DATA"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return path
