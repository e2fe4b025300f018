"""Traced numpy against numpy itself, and its gradients against differences."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import special

from clupea.autodiff.tape import Gradient, over_draws

MATRIX = np.array([[1.0, 0, -2], [0.5, 3, 0]])
SIZE = 6


def filled_in(v):
    table = np.zeros((3, 4), like=v)
    table[0, :3], table[1] = v[:3], 2.5
    row = table[2]
    row += v[2:]
    table[1:, 1:] *= table[:-1, :-1]
    np.add.at(table, ([0, 2, 0], [1, 1, 1]), v[3:] ** 2)
    return table


def number_is_not_changed_in_place(v):
    total = first = v[0]
    total += v[1]
    return np.stack([total, first, v[0]])


FUNCTIONS = {
    "arithmetic": lambda v: (2 - v) / (v[::-1] + 3) * -v + 1 / v - np.arange(6) / v[0],
    "powers": lambda v: np.hstack([v**2, v**-3, v**0.5, v**1.7, 2**v, v ** v[0], (-v) ** 5, v**0]),
    "powers by element": lambda v: (v - 3) ** np.arange(6) + np.arange(6) ** v,
    "elementary": lambda v: np.log1p(v) * np.expm1(-v) + np.sqrt(v) * np.log10(v) + np.tanh(v - 1),
    "special": lambda v: special.gammaln(9 * v**3) + special.expit(v) + special.logit(v / 3),
    "logaddexp": lambda v: np.logaddexp(800 * v, 800 * v[0]) / 800 + np.logaddexp(0, v),
    "extremes": lambda v: np.maximum(v, 1) * np.minimum(v, v[::-1]) + v.max() - np.min(v),
    "clip and abs": lambda v: np.clip(v, 0.8, 1.4) + abs(v - 1) + np.sign(v - 1),
    "where": lambda v: np.where((v > 0.8) & ~(v >= 1.5) | (v < 0.6), v**2, 3.0),
    "where on data": lambda v: np.where(np.arange(6) % 2, v, 0),
    "where hides NaN": lambda v: np.where(v > 1, np.sqrt(v - 1) / np.log(v), v),
    "sums": lambda v: v.reshape(2, 3).sum(axis=0) * v.reshape(2, 3).mean(axis=1, keepdims=True),
    "empty sums": lambda v: v[:0].sum() + v[:0].prod() + np.sum(v[:0].reshape(2, 0), axis=1),
    "running": lambda v: np.cumsum(v.reshape(2, 3), axis=0) * np.cumprod(v).reshape(3, 2).T,
    "diff": lambda v: np.diff(v**2, 2) * v.prod(),
    "matmul": lambda v: (MATRIX @ v.reshape(3, 2)) @ v[:2] + v[:3] @ MATRIX.T + np.dot(v, v),
    "stacked matmul": lambda v: v.reshape(2, 1, 3) @ np.stack([np.outer(v[:3], v[4:])] * 2),
    "joining": lambda v: np.concatenate([[1.0, v[0]], np.append(np.roll(v, 2), 7), np.tile(v, 2)]),
    "splitting": lambda v: np.column_stack(np.split(np.repeat(v, 2), 3)) ** 2,
    "indexing": lambda v: v[[0, 0, 5]] * v[np.arange(6) > 2],
    "reduceat": lambda v: np.add.reduceat(v * v, [0, 1, 4, 2, 2]),
    "filling in": filled_in,
    "+= on a number": number_is_not_changed_in_place,
    "constant": lambda v: np.ones(2) + 0 * v[0],
}


def check(function, points, rtol=1e-12):
    with np.errstate(all="ignore"):
        expected = np.array([function(point) for point in points])
        np.testing.assert_allclose(over_draws(function, points), expected, rtol=rtol, atol=rtol)
        weights = np.random.default_rng(0).normal(size=expected.shape[1:])

        def objective(v):
            return np.sum(weights * function(v))

        values, gradients = Gradient(objective, SIZE).at_each(points)
        for point, value, gradient in zip(points, values, gradients, strict=True):
            steps = 1e-6 * np.eye(SIZE)
            slopes = [(objective(point + h) - objective(point - h)) / 2e-6 for h in steps]
            assert value == pytest.approx(objective(point), rel=1e-10, abs=1e-10)
            np.testing.assert_allclose(gradient, slopes, rtol=1e-6, atol=1e-7 * (1 + abs(value)))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_agrees_with_numpy_and_with_differences(name):
    check(FUNCTIONS[name], np.random.default_rng(1).uniform(0.3, 2, (7, SIZE)))


STEPS = [
    lambda x, y, c: x + c * y,
    lambda x, y, c: x * y,
    lambda x, y, c: x * x - y,
    lambda x, y, c: c - x,
    lambda x, y, c: x / (1 + y * y),
    lambda x, y, c: x * (1 / (2 + y * y)) ** 2,
    lambda x, y, c: np.exp(-x * x),
    lambda x, y, c: np.log(0.5 + x * x),
    lambda x, y, c: np.log1p(x * x) - np.sqrt(1 + y * y),
    lambda x, y, c: np.tanh(c * x),
    lambda x, y, c: np.maximum(x, y + 0.123),
    lambda x, y, c: np.where(x > 0.321, y, c * x),
    lambda x, y, c: np.cumsum(x) / 3,
    lambda x, y, c: np.roll(x, 1) - y.mean(),
    lambda x, y, c: x * (x @ y) / (6 + y @ y),
]


@pytest.mark.parametrize("seed", range(60))
def test_random_expressions(seed):
    def expression(v):
        rng, made = np.random.default_rng(seed), [v, v[::-1]]
        for _ in range(25):
            x, y = (made[i] for i in rng.integers(len(made), size=2))
            made.append(STEPS[rng.integers(len(STEPS))](x, y, rng.choice([-1, 0, 0.7, 1], SIZE)))
        return np.stack(made[-6:])

    check(expression, np.random.default_rng(seed).normal(0, 0.7, (2, SIZE)), rtol=1e-10)


def test_constant_factors_do_not_overflow_in_a_long_recursion():
    def logistic(v):
        x = v[0]
        for _ in range(2000):
            x = 2.5 * x * (1 - x)
        return x

    assert Gradient(logistic, 1).at(np.array([0.3]))[0] == pytest.approx(1 - 1 / 2.5)


def on_tape(function, numbers):
    return over_draws(function, np.array(numbers, float)[:, None])[:, 0]


@pytest.mark.parametrize(
    ("function", "numbers"),
    [
        (np.exp, np.r_[np.linspace(-708, 709, 4001), math.log(2) * np.arange(-9.5, 9), 0, 1e-300]),
        (np.expm1, np.r_[np.linspace(-40, 40, 2001), 10.0 ** np.arange(-300, 0), -1e-9, 709]),
        (np.log, np.r_[np.geomspace(2.3e-308, 1.7e308, 4001), 1 + 2e-16 * np.arange(-9, 9)]),
        (np.log, np.r_[np.linspace(0.5, 2, 2001), np.nextafter(0.5**0.5, [0, 1]), 2**0.5]),
        (np.log1p, np.r_[np.geomspace(1e-300, 1e300, 2001), -np.geomspace(1e-20, 1 - 1e-15, 99)]),
    ],
)
def test_exp_and_log_are_right_to_the_last_digits(function, numbers):
    np.testing.assert_allclose(on_tape(function, numbers), function(numbers), rtol=1e-15)


def test_exp_and_log_at_their_edges():
    inf, nan, same = math.inf, math.nan, np.testing.assert_array_equal
    same(on_tape(np.exp, [-inf, -1e300, -709, 710, 1e300, inf, nan]), [0, 0, 0, inf, inf, inf, nan])
    same(on_tape(np.expm1, [-inf, -800, 0, 710, inf, nan]), [-1, -1, 0, inf, inf, nan])
    same(on_tape(np.log, [-inf, -1e-320, -0.0, 0, 1e-320]), [nan, nan, -inf, -inf, -inf])
    same(on_tape(np.log, [1, inf, nan]), [0, inf, nan])
    same(on_tape(np.log1p, [-2, -1, 0, inf, nan]), [nan, -inf, 0, inf, nan])
    same(on_tape(lambda x: np.maximum(x, 1), [nan, inf, -inf]), [nan, inf, 1])


def test_gammaln_over_its_range():
    numbers = np.r_[np.geomspace(1e-200, 1e200, 401), np.linspace(0.1, 30, 300)]
    found = on_tape(special.gammaln, numbers)
    np.testing.assert_allclose(found, special.gammaln(numbers), rtol=1e-14, atol=2e-14)


def test_outputs_keep_their_nest():
    @dataclass(frozen=True)
    class Result:
        total: float
        parts: dict
        absent: None = None

    points = np.arange(10.0).reshape(5, 2)
    found = over_draws(lambda v: Result(v.sum(), {"a": (v, np.array([math.nan, 2]))}), points)
    assert found.absent is None
    np.testing.assert_array_equal(found.total, [1, 5, 9, 13, 17])
    np.testing.assert_array_equal(found.parts["a"], [points, [[math.nan, 2]] * 5])
