from dataclasses import replace

import numpy as np
import pytest

from clupea.inference.coordinates import Coordinates
from clupea.inference.mode import find_mode
from clupea.models.registry import build_model
from tests.stocks import simulated_stock

STOCK = simulated_stock(1, in_periods=False, years=16).data
CASES = {
    "sca": ("sca_am2", STOCK),
    "sca with no dive survey": ("sca_am1", replace(STOCK, index_survey=0 * STOCK.index_survey)),
    "sca with no catch": ("sca_am2", replace(STOCK, catch_t=0 * STOCK.catch_t)),
    "hcam": ("hcam", STOCK),
}


def differences(function, position):
    steps = 1e-6 * np.eye(position.size)
    return (function(position + steps) - function(position - steps)) / 2e-6


@pytest.mark.parametrize("case", CASES)
def test_the_density_is_the_posterior_times_the_jacobian(case):
    model = build_model(*CASES[case])
    centre = find_mode(model, jacobian=True).point
    space, constants = Coordinates(model, centre), []
    np.testing.assert_allclose(space.points_at(centre), centre, atol=1e-12)
    for position in centre + np.random.default_rng(0).normal(0, 0.1, (4, centre.size)):
        value, gradient = space.density.at(position)
        slopes = differences(lambda rows: space.density.at_each(rows)[0], position)
        np.testing.assert_allclose(gradient, slopes, rtol=1e-5, atol=1e-4)
        sign, log_jacobian = np.linalg.slogdet(differences(space.points_at, position))
        posterior = model.density(jacobian=True).at(space.points_at(position))[0]
        assert sign == 1
        constants.append(value - posterior + log_jacobian)
    assert np.ptp(constants) < 1e-6


def test_a_model_that_fixes_a_straightened_parameter_keeps_plain_coordinates():
    model = build_model("sca_am2", STOCK).holding("log_mean_cohort", 5.0)
    position = model.start() + 0.1
    point, log_jacobian = model.straightened(model.start(), position)
    assert (point.tolist(), log_jacobian) == (position.tolist(), 0)
