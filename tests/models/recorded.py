"""The cases of `recorded.npz`: what the hand-derived kernels of version 0.1.0 gave.

Each has five points: two posterior draws, then three far from the posterior. The objective and
gradient include the Jacobian at the second and fourth. Never remake the file from today's code.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from clupea.examples.areas import MOVEMENT, simulate_areas
from clupea.models.sisca.observations import observations_of, with_observations
from tests.outside_data import ROOT
from tests.stocks import changed, simulated_stock, stocks_in

FIXTURE = Path(__file__).with_suffix(".npz")


def published(stock, folder="bc-2009"):
    return lambda: stocks_in(ROOT / "raw_data" / folder)[stock]


def awkward():
    """A closed year with samples, empty age classes, a missed survey and an unsampled year."""
    data = changed(simulated_stock(1, in_periods=True, years=20).data, "catch_t", 7, 0)
    data = changed(data, "age_counts", (slice(None), 0, slice(6, None)), 0)
    data = changed(data, "age_counts", (slice(None), 2, 0), 0)
    data = changed(data, "age_counts", 12, 0)
    return changed(data, "index_t", [3, 15], np.nan)


def every_kind_of_row():
    """Three areas, with an index and spawn on kelp that have no area."""
    data, _ = simulate_areas(5, years=16)
    seen = observations_of(data)
    index_t, product_kg = seen.index_t.copy(), seen.spawn_on_kelp_kg.copy()
    index_t[[2, 4, 12]] = [np.nan, np.nan, np.nan, 9e4]
    index_t[2, -1] = 6e4
    product_kg[:, -1] = 5e4
    return with_observations(data, replace(seen, index_t=index_t, spawn_on_kelp_kg=product_kg))


CASES = {
    "hcam": ("hcam", published("SOG"), {}),
    "hcam robust": (
        "hcam",
        awkward,
        {"age_likelihood": "robust_normal", "gillnet_full_from_age": 8},
    ),
    "hcam held": (
        "hcam",
        awkward,
        {"constant_m": True, "fixed_steepness": 0.74, "high_f_from": 0.05},
    ),
    "sca_am2": ("sca_am2", published("HG"), {}),
    "sca_am1": ("sca_am1", awkward, {"m_nodes": 5, "min_age_proportion": 0}),
    "sca_am2 held": (
        "sca_am2",
        awkward,
        {"age_weight": 0.5, "constant_m": True, "fixed_steepness": 0.6},
    ),
    "age1987": ("age1987", published("HG", "bc-1987"), {}),
    "age1987 standard": ("age1987", awkward, {"pool_ages_from": 9, "max_sample_weight": 100}),
    "sisca": ("sisca", published("HG"), {"surface_q_prior": None}),
    "sisca moving": (
        "sisca",
        every_kind_of_row,
        {"movement": {**MOVEMENT, 1: {"South": {"North": 0.3}}}, "timing": {"other": 0.78}},
    ),
    "sisca bent": ("sisca", every_kind_of_row, {"exact_harvest_rate": 0.05}),
}
