"""The solver, infeasible points, errors, lanes and growth."""

import inspect
import math

import numpy as np
import pytest
from scipy.optimize import brentq

from clupea.autodiff.functions import infeasible_unless, solve
from clupea.autodiff.recorder import TraceError
from clupea.autodiff.tape import Gradient
from tests.outside_data import ROOT

SELECTED = np.array([0.1, 0.6, 1.0])


def caught(fishing, mortality, biomass):
    total = mortality + fishing * SELECTED
    return biomass @ (fishing * SELECTED / total * (1 - np.exp(-total)))


def fished(v, years=5, solver=None):
    """Each year's F takes a catch of one, from a stock that the years before have fished."""
    biomass, mortality, total = np.exp(v[:3]), v[3], 0.0
    for _ in range(years):

        def shortfall(fishing, biomass=biomass):
            return caught(fishing, mortality, biomass) - 1

        fishing = solver(shortfall) if solver else solve(shortfall, 1 / biomass.sum(), 0, 200)
        biomass = biomass * np.exp(-mortality - fishing * SELECTED) + np.exp(v[:3]) / 2
        total = total + fishing**2
    return total


def by_brent(v):
    return fished(v, solver=lambda residual: brentq(residual, 0, 200, xtol=1e-15))


POINTS = np.random.default_rng(0).uniform([0, 0, 0, 0.1], [3, 3, 3, 0.8], (9, 4))


def test_a_solver_agrees_with_brents_method_and_its_differences():
    for point, value, gradient in zip(POINTS, *Gradient(fished, 4).at_each(POINTS), strict=True):
        assert value == pytest.approx(by_brent(point), rel=1e-12)
        assert fished(point) == pytest.approx(by_brent(point), rel=1e-12)
        slopes = [(by_brent(point + h) - by_brent(point - h)) / 2e-6 for h in 1e-6 * np.eye(4)]
        np.testing.assert_allclose(gradient, slopes, rtol=1e-6)


def test_a_solver_from_a_constant_start_keeps_to_its_bounds():
    tape = Gradient(lambda v: solve(lambda x: np.log(x) - v[0], 50.0, lower=0, upper=100), 1)
    value, gradient = tape.at(np.array([-2.0]))
    assert (value, gradient[0]) == pytest.approx((math.exp(-2), math.exp(-2)))
    assert tape.at(np.array([5.0]))[0] == math.inf


def test_a_catch_that_cannot_be_taken_is_infeasible():
    scarce = np.array([-2, -2, -2, 0.3])
    assert Gradient(fished, 4).at(scarce)[0] == math.inf
    assert math.isnan(fished(scarce))


def test_no_bit_depends_on_the_other_lanes():
    tape = Gradient(fished, 4)
    odd = np.array([[-2, -2, -2, 0.3], [math.nan] * 4, [-0.8, -0.8, -0.8, 0.1]])
    for point in POINTS:
        value, gradient = tape.at(point)
        for lane in range(4):
            values, gradients = tape.at_each(np.insert(odd, lane, point, axis=0))
            assert (values[lane], *gradients[lane]) == (value, *gradient)


def test_components_add_up_and_any_can_make_a_point_infeasible():
    def components(v):
        return {"squares": v**2, "wall": infeasible_unless(v < 2), "log": np.log(v[0]), "fixed": 3}

    points = np.array([[1, 1.5], [1, 2], [-1, 0], [0, 0]])
    values, gradients = Gradient(components, 2).at_each(points)
    assert values.tolist() == [6.25, math.inf, math.inf, math.inf]
    assert gradients[0].tolist() == [3, 3]
    assert [components(point)["wall"] for point in points[:2]] == [0, math.inf]


def leaks(v):
    return solve(lambda x: kept.append(x * v[0]) or kept[0] - 1, 1.0 * v[1]) + kept.pop()


kept = []
MISTAKES = [
    ("cannot branch", lambda v: v[0] if v[0] > 0 else v[1]),
    ("cannot branch", lambda v: max(v[0], v[1])),
    ("plain float", lambda v: math.exp(v[0])),
    ("plain float", lambda v: np.array([v[0], 1.0]).sum()),
    ("plain float", lambda v: np.zeros(2).__setitem__(0, v[0])),
    ("plain float", lambda v: np.zeros(2).__iadd__(v)),
    ("be an index", lambda v: v[v > 0].sum()),
    ("sin is not supported", lambda v: np.sin(v).sum()),
    ("sort is not supported", lambda v: np.sort(v)[0]),
    ("solve is not supported", lambda v: np.linalg.solve(np.eye(2), v)[0]),
    ("argmax is not supported", lambda v: v.argmax()),
    ("equal is not supported", lambda v: np.where(v == 1, 0, 1).sum()),
    ("with these arguments", lambda v: np.sum(v, where=[True, False])),
    ("one unknown", lambda v: solve(lambda x: x - v, v)),
    ("inside another", lambda v: solve(lambda x: solve(lambda y: y - x, x) - 1, v[0])),
    ("used outside", leaks),
]


@pytest.mark.parametrize(("problem", "model"), MISTAKES)
def test_an_error_points_at_the_models_line(problem, model):
    line = inspect.getsourcelines(model)[1] + (model is leaks)
    with pytest.raises(TraceError, match=rf"test_tape\.py, line {line}: .*{problem}"):
        Gradient(model, 2)


def test_code_and_memory_grow_linearly_with_years():
    short, long = (Gradient(lambda v, n=n: fished(v, n), 4).program for n in (60, 600))
    for size in (lambda p: p.block_count, lambda p: p.code.size, lambda p: p.work.size):
        assert 9 < size(long) / size(short) < 10.5


def test_the_example_in_the_docs():
    names = {}
    exec((ROOT / "docs/derivatives.md").read_text("utf-8").split("```")[1][len("python") :], names)
    fishing = brentq(lambda f: 100 * f / (f + 0.4) * (1 - math.exp(-f - 0.4)) - 20, 0, 5)
    assert names["value"] == pytest.approx((fishing - 0.3) ** 2)
