import math

import numpy as np
import pytest

from clupea.diagnostics.profiles import profile
from clupea.diagnostics.recovery import SelfTest, bias_and_coverage, log_quantities
from clupea.diagnostics.residuals import index_residuals, pearson_residuals, runs_test
from clupea.diagnostics.retrospective import relative_errors, scaled_error
from clupea.diagnostics.self_test import self_test
from clupea.inference.mode import find_mode, jittered_mode
from clupea.models.reconstruction import Predictions
from clupea.models.registry import build_model
from tests.stocks import simulated_stock


@pytest.fixture(scope="module", params=["hcam", "sca_am2"])
def fitted(request):
    model = build_model(request.param, simulated_stock(3, request.param == "hcam", years=30).data)
    return model, find_mode(model)


def test_mohns_rho_and_mase_by_hand():
    assert relative_errors(
        np.array([120, 45, 130.0]), np.array([100, 50, 100.0])
    ).mean() == pytest.approx(0.4 / 3)
    observed = np.array([100, 100, np.nan])
    count, mase = scaled_error(np.array([200, 50, 1.0]), observed, np.array([400, 25, 1.0]))
    assert (count, mase) == (2, pytest.approx(0.5))


def test_residuals_by_hand():
    one = np.ones(1)
    fit = Predictions(
        math.e * one,
        one,
        0.5 * one,
        np.array([[[0.6, 0.4]]]),
        np.full((1, 1, 2), 0.5),
        np.array([[100]]),
    )
    assert index_residuals(fit) == pytest.approx([2])
    assert pearson_residuals(fit).ravel() == pytest.approx([2, -2])


def test_runs_test_by_hand():
    # Five of each sign: mean 6 runs, variance 20/9, so 2 runs is z = 2.683.
    assert runs_test(np.repeat([1, -1], 5)) == (2, pytest.approx(0.00729, abs=1e-5))
    assert math.isnan(runs_test(np.ones(6))[1])


def test_bias_and_coverage_by_hand():
    test = SelfTest(np.log([[1.1], [1.2], [0.5]]), np.full((3, 1), 0.1))
    assert np.ravel(bias_and_coverage(test, np.zeros(1))) == pytest.approx([0.1, 1 / 3])


def test_jittered_starts_return_to_the_mode(fitted):
    model, mode = fitted
    again = [jittered_mode(model, 0.1, np.random.default_rng(seed)) for seed in range(3)]
    assert [other.objective for other in again] == pytest.approx([mode.objective] * 3, abs=1e-6)


def test_a_profile_has_the_curvature_that_the_hessian_implies(fitted, monkeypatch):
    model, mode = fitted
    monkeypatch.setattr(model, "profiled", {"log_r0": (0.02, 0.02)})
    rise = [
        held.objective - mode.objective for _, _, held in profile(model, mode.point, "log_r0", 1)
    ]
    slope = (model.layout.values(mode.point + 1e-6) - model.layout.values(mode.point))[0] / 1e-6
    variance = np.linalg.inv(mode.hessian)[0, 0] * slope**2
    assert rise[0] == pytest.approx(0, abs=1e-8)
    assert rise[1] + rise[2] == pytest.approx(0.02**2 / variance, rel=0.02)


@pytest.mark.parametrize(
    ("name", "settings", "tolerance"),
    [
        # With precise observations the priors cannot pull the refits away from the truth.
        ("hcam", {"surface_sd": 0.05, "dive_sd": 0.05, "age_process_error": 0}, 0.05),
        ("sca_am2", {}, 0.15),
    ],
)
def test_self_test_recovers_the_fit(name, settings, tolerance):
    model = build_model(name, simulated_stock(3, name == "hcam", years=30).data, settings)
    point = find_mode(model).point
    test = self_test(model, point, 1, range(20))
    bias, coverage = bias_and_coverage(test, log_quantities(model.reconstruct(point[None]))[0])
    assert len(test.log_estimate) == 20
    assert np.abs(bias).max() < tolerance
    assert coverage.min() >= 0.7
