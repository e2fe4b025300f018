from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from clupea.diagnostics.one_step import one_step_residuals, summarise
from clupea.examples.areas import simulate_areas
from clupea.inference.mode import find_mode
from clupea.models.pieces.age_samples import FittedAges
from clupea.models.registry import build_model
from tests.stocks import simulated_stock

DATA = simulated_stock(1, in_periods=True, years=25).data
# Pooling by the observed shares is no part of any model's simulation.
UNPOOLED = {"min_age_proportion": 1e-9}


def one_sample(observed, expected, size, **logistic):
    ages = np.arange(len(observed))
    series = FittedAges(0, ages, np.array([observed]), np.array([expected]), np.array([size]))
    return one_step_residuals(replace(series, **logistic), np.random.default_rng(0))[0]


def residuals_of(model, values, rng):
    """(series, T, A)"""
    every = model.fitted_ages(model.layout.named(values))
    return np.array([one_step_residuals(series, rng) for series in every])


def test_a_multinomial_is_a_chain_of_binomials():
    found = one_sample([0.0, 0.3, 0.5, 0.2, 0.0], [0.0, 2.0, 4.0, 3.0, 1.0], 100)
    for age, fish, left, share in [(1, 30, 100, 0.2), (2, 50, 70, 0.5), (3, 20, 20, 0.75)]:
        low, high = stats.norm.ppf(stats.binom.cdf([fish - 1, fish], left, share))
        assert low < found[age] < high
    assert np.isnan(found[[0, 4]]).all()


def test_a_wild_sample_has_a_large_finite_residual_of_the_right_sign():
    assert 20 < one_sample([0.9, 0.1], [0.01, 0.99], 100)[0] < 38
    assert -38 < one_sample([0.0, 1.0], [0.9, 0.1], 5000)[0] < -20


def test_log_ratios_by_hand():
    common = np.array([[False, True, True, True]])
    found = one_sample([0.01, 0.39, 0.4, 0.2], [1.0, 1, 1, 1], 4, common=common)
    # Pooled, the log residuals are those of 0.2, 0.4 and 0.2, each with a variance of 1/4.
    assert found[1] == pytest.approx(-0.5 * np.log(2) / np.sqrt(1.5 / 4))
    assert found[2] == pytest.approx(np.log(2) / np.sqrt(2 / 4))
    assert np.isnan(found[[0, 3]]).all()


def test_the_range_of_the_sd_is_the_chi_square_tables():
    summary = summarise(np.arange(11.0))
    assert (summary.residual_mean, summary.residual_sd) == pytest.approx((5, 11**0.5))
    assert [summary.sd_lower, summary.sd_upper] == pytest.approx(np.sqrt([0.3247, 2.0483]), 1e-4)


def correlated_ages(model, values, rng):
    """Logistic-normal with a correlation of 0.6 between neighbours, and a variance of 50 / fish."""
    errors = rng.multivariate_normal(
        np.zeros(9), 0.6 ** np.abs(DATA.ages - DATA.ages[:, None]), DATA.catch_t.shape
    )
    fish = rng.uniform(300, 3000, (*DATA.catch_t.shape, 1))
    shares = model.predict(values).ages * np.exp(errors * np.sqrt(50 / fish))
    return replace(DATA, age_counts=fish * shares / shares.sum(axis=2, keepdims=True))


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("hcam", {}),
        ("hcam", {"age_likelihood": "robust_normal"}),
        ("age1987", {}),
        ("sca_am2", UNPOOLED),
        ("sisca", UNPOOLED),
        ("siscah_dim", UNPOOLED),
    ],
)
def test_they_are_independent_standard_normals_on_data_from_the_model(name, settings):
    data = simulate_areas(3, years=20)[0] if name == "sisca" else DATA
    model, rng = build_model(name, data, settings), np.random.default_rng(1)
    values = model.layout.values(find_mode(model).point)
    for block, value in {"age_correlation": 0.6, "age_correlation_logit": np.log(4)}.items():
        values[model.layout.slices.get(block, slice(0))] = value
    draw = correlated_ages if name == "siscah_dim" else type(model).simulate
    simulated = [model.refitted_to(draw(model, values, rng)) for _ in range(10)]
    found = np.concatenate([residuals_of(one, values, rng) for one in simulated])
    known = found[np.isfinite(found)]
    assert known.size > 3000
    assert stats.kstest(known, "norm").pvalue > 0.001
    assert known.std() == pytest.approx(1, abs=0.04)
    for years, ages in [(0, 1), (1, 0), (1, 1)]:
        first = found[:, : found.shape[1] - years, : found.shape[2] - ages]
        products = first * found[:, years:, ages:]
        assert abs(np.nanmean(products)) < 3.5 / np.sqrt(np.isfinite(products).sum())


@pytest.mark.parametrize("name", ["sca_am2", "siscah_dim"])
def test_with_pooling_their_squares_are_those_of_the_likelihood(name):
    """Its variance is the mean square, so that of the residuals is 1. Age 5 is made rare."""
    model = build_model(name, replace(DATA, age_counts=DATA.age_counts * (DATA.ages != 5)))
    values = model.layout.start_values.copy()
    values[model.layout.slices.get("age_correlation_logit", slice(0))] = 1.5
    found = residuals_of(model, values, None)
    assert np.nanmean(found**2, axis=(1, 2)) == pytest.approx(1)


@pytest.mark.parametrize("name", ["hcam", "age1987", "sca_am2", "sisca", "siscah_dim"])
def test_they_show_fish_of_age_4_that_were_read_as_5(name):
    data = simulated_stock(1, in_periods=name != "sca_am2", years=25).data

    def at_age_4(counts):
        model = build_model(name, replace(data, age_counts=counts))
        values = model.layout.values(find_mode(model).point)
        ages = next(model.fitted_ages(model.layout.named(values))).ages
        found = residuals_of(model, values, np.random.default_rng(0))
        return np.nanmean(found[1, -10:, ages == 4])

    misread = data.age_counts.copy()
    misread[-10:, 1, 2:4] += 0.6 * misread[-10:, 1, 2:3] * [-1, 1]
    assert abs(at_age_4(data.age_counts)) < 0.8
    assert at_age_4(misread) < -1.5


def test_the_sd_shows_samples_that_are_worth_less_than_the_model_thinks():
    rng, shares = np.random.default_rng(2), np.tile([0.3, 0.3, 0.2, 0.2], (300, 1))
    series = FittedAges(
        0, np.arange(4), rng.multinomial(100, shares) / 100, shares, np.full(300, 400)
    )
    summary = summarise(one_step_residuals(series, rng)[:, :-1].ravel())
    assert summary.residual_sd == pytest.approx(2, rel=0.08)
    assert summary.sd_upper < 1.1
