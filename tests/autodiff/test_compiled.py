"""The kernels' cache, and a CPU with no more than its architecture promises."""

import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from clupea.models.registry import build_model
from tests.inference.known_model import SDS
from tests.outside_data import ROOT
from tests.stocks import simulated_stock

SCRIPT = """
import json, sys
import llvmlite.binding as llvm

setters, set_option = [], llvm.set_option
def watched(*option):
    setters.append(sys._getframe(1).f_globals["__name__"])
    set_option(*option)
llvm.set_option = watched

from clupea.autodiff.compiled import cpu_target
from clupea.inference.chain import sample_chains
from clupea.inference.mode import find_mode
from clupea.inference.nuts import NUTS
from clupea.inference.settings import ChainSettings
from clupea.models.registry import build_model
from tests.inference.known_model import KnownModel
from tests.stocks import simulated_stock

hcam, known = build_model("hcam", simulated_stock(1, in_periods=True).data), KnownModel()
value, gradient = hcam.density().at(hcam.start())
chains = sample_chains(known, find_mode(known, jacobian=True), NUTS, ChainSettings(), range(4))
print(json.dumps({
    "numbers": [value, *gradient],
    "sds": [chain.points[:, :3].std(axis=0).tolist() for chain in chains],
    "target": cpu_target(),
    "compiled": "numba" in sys.modules,
    "setters": setters,
}))
"""


def on_a_generic_cpu(cache):
    generic = {"NUMBA_CACHE_DIR": str(cache), "NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    command = [sys.executable, "-c", SCRIPT]
    return json.loads(subprocess.check_output(command, env=os.environ | generic, cwd=ROOT))


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    cache = tmp_path_factory.mktemp("cache")
    return cache, on_a_generic_cpu(cache)


def test_a_generic_cpu_gives_the_same_gradient_and_the_known_posterior(first_run):
    _, found = first_run
    assert found["target"] == ["generic", ""]
    model = build_model("hcam", simulated_stock(1, in_periods=True).data)
    value, gradient = model.density().at(model.start())
    np.testing.assert_allclose(found["numbers"], [value, *gradient], rtol=1e-9, atol=1e-9)
    np.testing.assert_allclose(np.mean(found["sds"], axis=0), SDS, rtol=0.07)


def test_compiling_sets_no_option_of_llvm(first_run):
    """They hold for the whole process, and would change a user's own numba code."""
    _, found = first_run
    assert found["compiled"]
    assert not [module for module in found["setters"] if module.startswith("clupea")]


def test_the_cache_gives_the_same_bits_without_numba(first_run):
    cache, found = first_run
    again = on_a_generic_cpu(cache)
    assert not again["compiled"]
    assert (again["numbers"], again["sds"]) == (found["numbers"], found["sds"])


def test_a_damaged_file_is_compiled_again(first_run, tmp_path):
    cache, found = first_run
    (damaged,) = shutil.copytree(cache, tmp_path / "cache").rglob("write_code-*.bin")
    half = damaged.read_bytes()[:300]
    damaged.write_bytes(half)
    assert on_a_generic_cpu(tmp_path / "cache")["numbers"] == found["numbers"]
    assert damaged.read_bytes() != half
