import os
import subprocess
import sys

CALL = """
from typing import NamedTuple
import numpy as np
from clupea.models import links
from clupea.models.layout import Block, Layout

own = Layout([Block("share", 0.5, bounds=(0, 1))]).links
if {foreign}:
    Foreign = NamedTuple("Foreign", [(name, object) for name in own._fields])
    links.constrain(Foreign(*own), np.zeros(1))
print(links.constrain(own, np.zeros(1))[0][0], links.constrain.stats.cache_hits.total())
"""


def call_a_kernel(cache, foreign=False):
    """Its result, and how often it came from the cache."""
    return subprocess.run(
        [sys.executable, "-c", CALL.format(foreign=foreign)],
        env=os.environ | {"NUMBA_CACHE_DIR": str(cache)},
        capture_output=True,
        text=True,
        check=True,
    ).stdout.split()


def test_the_cache_survives_a_notebooks_own_types_and_any_damage(tmp_path):
    assert call_a_kernel(tmp_path, foreign=True) == ["0.5", "0"]
    assert call_a_kernel(tmp_path) == ["0.5", "1"]
    (index,) = tmp_path.rglob("links.constrain-*.nbi")
    index.write_bytes(index.read_bytes().replace(b"clupea.models.links", b"clupea.models.moved"))
    assert call_a_kernel(tmp_path) == ["0.5", "0"]
    assert call_a_kernel(tmp_path) == ["0.5", "1"]
