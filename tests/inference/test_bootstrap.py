from dataclasses import replace

import numpy as np
import pytest

from clupea.inference.bootstrap import bootstrap
from clupea.inference.mode import find_mode
from clupea.models.registry import build_model
from clupea.models.resampling import resample_observations
from clupea.stock.data import AgeSamples
from tests.stocks import simulated_stock


def test_replicates_do_not_depend_on_batching_and_scatter_around_the_fit():
    model = build_model("hcam", simulated_stock(1, in_periods=True, years=25).data)
    point = find_mode(model).point
    last_t = [fit.spawning_biomass_t[0, -1] for fit in bootstrap(model, point, 7, range(12))]
    assert [fit.spawning_biomass_t[0, -1] for fit in bootstrap(model, point, 7, [5])] == [last_t[5]]
    errors = np.log(last_t / model.reconstruct(point[None]).spawning_biomass_t[0, -1])
    assert len(errors) == 12
    assert abs(errors.mean()) < 0.15
    assert 0.05 < errors.std() < 0.4


def test_samples_are_drawn_before_fish():
    data = simulated_stock(1, in_periods=True, years=10).data
    two_pure_samples = AgeSamples(np.array([1970, 1970]), np.array([0, 0]), 100 * np.eye(9)[:2])
    data, rng = replace(data, age_samples=two_pure_samples), np.random.default_rng(0)
    youngest = [
        resample_observations(data, np.zeros(10), rng).age_counts[0, 0, 0] for _ in range(400)
    ]
    assert set(youngest) == {0, 100, 200}
    assert youngest.count(100) / 400 == pytest.approx(0.5, abs=0.08)
