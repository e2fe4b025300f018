import ctypes
import os
import subprocess
import sys

import numpy as np
import pytest

from clupea.models.registry import build_model
from tests.outside_data import ROOT
from tests.stocks import simulated_stock

GRADIENT = """
import numpy as np
from clupea.models.registry import build_model
from tests.stocks import simulated_stock

model = build_model("sca_am2", simulated_stock(1, in_periods=False).data)
gradient = np.empty(model.layout.size)
print(model.objective(model.start(), gradient), *gradient)
"""


def printed_by(script, cache):
    return subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | {"NUMBA_CACHE_DIR": str(cache)},
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    ).stdout.split()


def test_a_model_just_compiled_gives_the_same_bits_as_from_the_cache(tmp_path):
    just_compiled = printed_by(GRADIENT, tmp_path)
    assert list(tmp_path.rglob("run-*.bin"))
    assert printed_by(GRADIENT, tmp_path) == just_compiled


def scatter_the_heap(rng):
    """Leave small gaps here and there, which the kernels' next arrays will fill."""
    libc = ctypes.CDLL(None)
    libc.malloc.restype, libc.free.argtypes = ctypes.c_void_p, [ctypes.c_void_p]
    blocks = rng.permutation([libc.malloc(int(size)) for size in rng.integers(16, 400, 300)])
    for block in blocks[rng.integers(150) :]:
        libc.free(int(block))


@pytest.mark.parametrize("name", ["hcam", "sca_am2"])
def test_no_bit_of_a_gradient_depends_on_where_arrays_lie_in_memory(name):
    model = build_model(name, simulated_stock(1, in_periods=name == "hcam").data)
    rng, gradient = np.random.default_rng(0), np.empty(model.layout.size)
    for point in model.start() + rng.normal(0, 0.03, (30, gradient.size)):
        seen = set()
        for _ in range(60):
            scatter_the_heap(rng)
            seen.add((model.objective(point, gradient), gradient.tobytes()))
        assert len(seen) == 1
