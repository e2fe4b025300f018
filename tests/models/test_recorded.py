"""The forward code against the hand-derived kernels that it replaced."""

import numpy as np
import pytest

from clupea.models.registry import build_model
from tests.models.recorded import CASES, FIXTURE

# M reaches 267 here, and the hand-derived gradient was a fifth out. Differences are the judge.
MISRECORDED = ("sisca", 2)


def differences(model, point):
    steps = 1e-7 * np.eye(point.size)
    above, below = (model.density().at_each(point + way)[0] for way in (steps, -steps))
    return (above - below) / 2e-7


@pytest.mark.parametrize("case", CASES)
def test_objective_components_and_gradient_are_as_recorded(case):
    name, data, settings = CASES[case]
    model = build_model(name, data(), settings)
    with np.load(FIXTURE) as file:
        recorded = {key.split("/")[1]: file[key] for key in file if key.startswith(f"{case}/")}
    assert model.layout.names == recorded["names"].tolist()
    for i, point in enumerate(recorded["points"].astype(float)):
        value, gradient = model.density(jacobian=bool(i % 2)).at(point)
        assert value == pytest.approx(recorded["objective"][i], rel=1e-10)
        if np.isfinite(value):
            expected, error = recorded["gradient"][i], 1e-8
            if (case, i) == MISRECORDED:
                expected, error = differences(model, point), 1e-7
            np.testing.assert_allclose(gradient, expected, atol=error * np.abs(expected).max())
            parts = zip(recorded["component_names"], recorded["components"][i], strict=True)
            assert model.components(point) == pytest.approx(dict(parts), rel=1e-9, abs=1e-9)
