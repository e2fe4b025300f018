"""HCAMv2 and the iSCAM-compatible model, through the interface that they share."""

from dataclasses import replace

import numpy as np
import pytest

from clupea.advice.year import Conditions, run_year
from clupea.errors import CannotFitError
from clupea.inference.mode import find_mode, fit_mode
from clupea.models.registry import build_model
from tests.stocks import NATURAL_MORTALITY, SURFACE_Q, changed, simulated_stock

MODELS = ("hcam", "sca_am2")


def stock_for(name, seed=1, **options):
    return simulated_stock(seed, in_periods=name == "hcam", **options)


def awkward(data):
    """A closed year with samples, empty age classes, a missed survey and an unsampled year."""
    data = changed(data, "catch_t", 7, 0)
    data = changed(data, "age_counts", (slice(None), 0, slice(6, None)), 0)
    data = changed(data, "age_counts", (slice(None), 2, 0), 0)
    data = changed(data, "age_counts", 12, 0)
    return changed(data, "index_t", [3, 15], np.nan)


@pytest.mark.parametrize("jacobian", [False, True])
@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("hcam", {}),
        ("hcam", {"age_likelihood": "robust_normal", "gillnet_full_from_age": 8}),
        ("hcam", {"constant_m": True, "fixed_steepness": 0.74, "high_f_from": 0.05}),
        ("sca_am1", {}),
        ("sca_am2", {"age_weight": 0.5, "constant_m": True}),
    ],
)
def test_gradient_matches_central_differences(name, settings, jacobian):
    model = build_model(name, awkward(stock_for(name, years=20).data), settings)
    point = model.start() + 0.03 * np.random.default_rng(0).standard_normal(model.layout.size)
    gradient, unused = np.empty((2, point.size))
    assert np.isfinite(model.objective(point, gradient, jacobian))
    differences = [
        model.objective(point + step, unused, jacobian)
        - model.objective(point - step, unused, jacobian)
        for step in 1e-5 * np.eye(point.size)
    ]
    np.testing.assert_allclose(gradient, np.array(differences) / 2e-5, rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("name", MODELS)
def test_recovers_simulated_truth(name):
    errors, mortality, surface_q = [], [], []
    for seed in range(8):
        stock = stock_for(name, seed)
        model = build_model(name, stock.data)
        mode = fit_mode(model)
        assert mode.converged
        fit = model.reconstruct(mode.point[None])
        errors.append(np.log(fit.spawning_biomass_t[0] / stock.spawning_biomass_t))
        mortality.append(fit.population.natural_mortality.mean())
        surface_q.append(fit.catchability[0, 0])
    assert abs(np.mean(errors)) < 0.05
    assert np.median(np.abs(errors)) < 0.1
    assert np.mean(mortality) == pytest.approx(NATURAL_MORTALITY, abs=0.04)
    assert np.mean(surface_q) == pytest.approx(SURFACE_Q, rel=0.12)


@pytest.mark.parametrize("name", MODELS)
def test_fits_a_record_with_gaps(name):
    model = build_model(name, awkward(stock_for(name).data))
    mode = fit_mode(model)
    fit = model.reconstruct(mode.point[None])
    assert mode.converged
    assert not fit.population.fishing_mortality[0, 7].any()
    # A year without a survey is unknown, and not a year without fish.
    assert fit.spawning_biomass_t[0, 15] > 0.3 * np.median(fit.spawning_biomass_t)


@pytest.mark.parametrize("name", MODELS)
def test_samples_of_a_closed_year_are_fitted(name):
    closed = changed(stock_for(name).data, "catch_t", -1, 0)
    young = changed(closed, "age_counts", (-1, slice(None), 1), 4 * closed.age_counts[-1, :, 1])

    def age3(data):
        model = build_model(name, data)
        return model.reconstruct(find_mode(model).point[None]).age3_strength[0, -1]

    assert age3(young) > 1.3 * age3(closed)


@pytest.mark.parametrize("name", MODELS)
def test_the_season_replays_the_history(name):
    data = stock_for(name).data
    model = build_model(name, data)
    fit = model.reconstruct(find_mode(model).point[None])
    population = fit.population
    numbers = population.first_numbers.copy()
    for t in range(data.years.size):
        numbers[..., 0] = population.recruits[:, t]
        mortality = population.natural_mortality[:, t]
        conditions = Conditions(model.season, mortality, population.selectivity, data.weight_g[t])
        year = run_year(conditions, numbers, fishing=population.fishing_mortality[:, t, 0])
        assert year.spawners_t[0, 0] == pytest.approx(fit.spawning_biomass_t[0, t], rel=1e-9)
        # hcam takes the catch exactly; sca within its catch SD of 0.07.
        tolerance = 1e-9 if name == "hcam" else 0.15
        np.testing.assert_allclose(year.catch_t[0, 0], data.catch_t[t], rtol=tolerance)
        numbers = year.next_numbers
    np.testing.assert_allclose(numbers, population.next_numbers, rtol=1e-9)


def test_a_stock_too_small_for_its_catch_has_zero_density():
    model = build_model("hcam", stock_for("hcam").data)
    values = model.layout.values(model.start())
    values[model.layout.slices["log_cohort"]] -= 6
    gradient = np.empty(model.layout.size)
    assert model.objective(model.layout.point(values), gradient) == np.inf


@pytest.mark.parametrize("name", MODELS)
def test_a_catch_too_large_for_any_plausible_stock_is_refused(name):
    data = changed(stock_for(name).data, "catch_t", (20, 0), 5e7)
    with pytest.raises(CannotFitError, match=r"t in 1990 .* too large for any plausible stock"):
        build_model(name, data)


@pytest.mark.parametrize("name", MODELS)
def test_too_little_data_is_refused_by_name(name):
    data = stock_for(name).data
    with pytest.raises(CannotFitError, match=r"6 years of data \(needs 10\)"):
        build_model(name, data.until(1975))
    with pytest.raises(CannotFitError, match="0 years of age samples"):
        build_model(name, replace(data, age_counts=0 * data.age_counts))


def test_sca_fits_a_stock_that_was_never_fished():
    data = stock_for("sca_am2").data
    assert fit_mode(build_model("sca_am2", replace(data, catch_t=0 * data.catch_t))).converged


def test_fixed_settings_are_held():
    settings = {"constant_m": True, "fixed_steepness": 0.74, "gillnet_full_from_age": 8}
    model = build_model("hcam", stock_for("hcam").data, settings)
    fit = model.reconstruct(find_mode(model).point[None])
    assert np.ptp(fit.population.natural_mortality) < 1e-12
    assert fit.stock_recruit.steepness[0, 0] == pytest.approx(0.74)
    assert fit.population.selectivity[0, 0, 2, 6:].tolist() == [1, 1, 1]
    assert fit.population.selectivity[0, 0, 2, 5] < 1


@pytest.mark.parametrize(
    ("name", "settings", "share"),
    [
        ("hcam", {}, 0.9),
        ("hcam", {"mortality_shares": [0.5, 0.25, 0.25]}, 0.5),
        ("sca_am2", {}, 0.9),
    ],
)
def test_the_run_survives_the_mortality_that_comes_before_the_roe_fishery(name, settings, share):
    data = stock_for(name, years=20).data
    model = build_model(name, data, settings)
    fit = model.describe(model.layout.values(model.start()))
    older_t = fit.population.next_numbers[0, 2:] @ data.weight_g[-1, 2:]
    survival = np.exp(-share * fit.population.natural_mortality[-1, 0])
    assert fit.forecast.age4plus_t == pytest.approx(older_t * survival)
