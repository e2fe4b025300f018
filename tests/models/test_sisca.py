from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.stats import multivariate_normal

from clupea.advice.year import Conditions, run_year
from clupea.errors import CannotFitError
from clupea.examples.areas import MOVEMENT, simulate_areas
from clupea.models.pieces.densities import correlated_normal
from clupea.models.registry import build_model
from clupea.models.sisca.likelihood import AgeSeries
from clupea.models.sisca.observations import observations_of, with_observations
from clupea.models.sisca.settings import SdPrior, SiscaSettings

DATA, _ = simulate_areas(5, years=16)
SEEN = observations_of(DATA)
MOVING = {"movement": {**MOVEMENT, 1: {"SOUTH": {"north ": 0.3}}}}
EITHER = pytest.mark.parametrize("settings", [{}, MOVING], ids=["closed", "moving"])


def changed(**observations):
    return with_observations(DATA, replace(SEEN, **observations))


def unfished(**observations):
    nothing = {"catch_t": 0 * SEEN.catch_t, "spawn_on_kelp_kg": 0 * SEEN.spawn_on_kelp_kg}
    return changed(**(nothing | observations))


def jittered(model, sd=0.1):
    return model.start() + sd * np.random.default_rng(0).standard_normal(model.layout.size)


def conditions_in(model, population, year):
    mortality = population.natural_mortality[None, year]
    weight_g = model.season.weight_g[year]
    return Conditions(model.season, mortality, population.selectivity[None], weight_g)


def with_every_kind_of_row():
    index_t, product_kg = SEEN.index_t.copy(), SEEN.spawn_on_kelp_kg.copy()
    index_t[[2, 4, 12]] = [np.nan, np.nan, np.nan, 9e4]
    index_t[2, -1] = 6e4
    product_kg[:, -1] = 5e4
    return changed(index_t=index_t, spawn_on_kelp_kg=product_kg)


@pytest.mark.parametrize(
    ("data", "settings"),
    [
        (replace(DATA, areas=None), {"surface_q_prior": None}),
        (with_every_kind_of_row(), MOVING | {"timing": {"other": 0.78}}),
        (with_every_kind_of_row(), {"exact_harvest_rate": 0.05}),
    ],
    ids=["one area", "moving", "bent harvest rates"],
)
def test_gradient_matches_differences(data, settings):
    model = build_model("sisca", data, settings)
    point = jittered(model)
    gradient, unused = np.empty((2, point.size))
    model.objective(point, gradient)
    differences = [
        (model.objective(point + step, unused) - model.objective(point - step, unused)) / 2e-6
        for step in 1e-6 * np.eye(point.size)
    ]
    np.testing.assert_allclose(gradient, differences, rtol=1e-5, atol=1e-5)
    assert (model.components(point)["catch_shortfall"] > 0) == ("exact_harvest_rate" in settings)


@EITHER
def test_stays_at_b0_with_no_fishing_and_no_deviations(settings):
    model = build_model("sisca", unfished(), settings)
    named = {"log_b0": np.log(50_000), "area_log_m": [0.2, 0, -0.3]}
    first = model.describe(model.layout.pack(named))
    curve, numbers = first.stock_recruit, np.zeros((1, 3, 10))
    for _ in range(150):
        numbers[..., 0] = curve.unfished_recruits
        numbers = run_year(conditions_in(model, first.population, 0), numbers).next_numbers
    to_r0 = np.log(curve.unfished_recruits / first.population.recruits).T.ravel()
    named["log_cohort"] = model.layout.unpack(model.layout.start_values)["log_cohort"] + to_r0
    named["log_first_numbers"] = np.log(numbers[0, :, 1:]).ravel()
    steady = model.describe(model.layout.pack(named))
    np.testing.assert_allclose(steady.spawning_biomass_t, 50_000)
    np.testing.assert_allclose(steady.population.area_biomass_t / curve.unfished_biomass_t, 1)
    np.testing.assert_allclose(steady.population.expected_recruits[1:] / curve.unfished_recruits, 1)
    # Recruits at the curve's mean lie half a variance above its median, at every age and year.
    errors = multivariate_normal(np.full(3, -(0.89**2) / 2), 0.89**2 * (0.5 + 0.5 * np.eye(3)))
    parts = model.components(model.layout.point(model.layout.pack(named)))
    assert parts["recruitment"] == pytest.approx(-(10 + 15) * errors.logpdf(np.zeros(3)))


def test_movement_conserves_fish():
    models = [build_model("sisca", unfished(), settings) for settings in ({}, MOVING)]
    staying, moving = (m.describe(m.layout.start_values).population.next_numbers for m in models)
    np.testing.assert_allclose(moving.sum(axis=0), staying.sum(axis=0))
    assert not np.allclose(moving, staying, rtol=0.05)
    movement = models[1].season.movement
    np.testing.assert_allclose(movement[1], [[1, 0, 0], [0, 1, 0], [0, 0.3, 0.7]])
    np.testing.assert_allclose(movement[-1], [[0.92, 0.05, 0.03], [0.15, 0.85, 0], [0.1, 0, 0.9]])


@pytest.mark.parametrize("settings", [{}, MOVING | {"timing": {"other": 0.77, "roe_seine": 0.79}}])
def test_the_shared_year_reproduces_a_mixed_stock_history_and_its_forecast(settings):
    catch_t = 0 * SEEN.catch_t
    catch_t[:, -1] = DATA.catch_t
    model = build_model("sisca", unfished(catch_t=catch_t), settings)
    fit = model.describe(model.layout.values(jittered(model)))
    population = fit.population
    numbers = population.first_numbers[None].copy()
    for t in range(DATA.years.size):
        numbers[..., 0] = population.recruits[t]
        conditions = conditions_in(model, population, t)
        year = run_year(conditions, numbers, catch_t=DATA.catch_t[None, t])
        np.testing.assert_allclose(year.spawners_t[0], population.area_biomass_t[t])
        numbers = year.next_numbers
    np.testing.assert_allclose(numbers[0], population.next_numbers)
    older_t = run_year(conditions, numbers * (model.season.ages >= 4)).spawners_t.sum()
    assert fit.forecast.age4plus_t == pytest.approx(older_t)


def test_removals_equal_the_catch_of_each_area():
    catch_t = SEEN.catch_t.copy()
    catch_t[:, -1] = 0
    model = build_model("sisca", unfished(catch_t=catch_t))
    population = model.describe(model.layout.values(jittered(model))).population
    numbers = population.first_numbers[:, None].copy()
    for t in range(DATA.years.size):
        numbers[:, 0, 0] = population.recruits[t]
        mortality, weight_g = population.natural_mortality[t, :, None], model.season.weight_g[t]
        apart = Conditions(model.season, mortality, population.selectivity[:, None], weight_g)
        year = run_year(apart, numbers, fishing=population.fishing_mortality[t])
        np.testing.assert_allclose(year.catch_t[:, 0], catch_t[t, :-1])
        numbers = year.next_numbers
    np.testing.assert_allclose(numbers[:, 0], population.next_numbers)


def test_a_catch_that_the_stock_cannot_supply_is_penalised_and_leaves_fish():
    model = build_model("sisca", DATA)
    values = model.layout.pack({"log_cohort": 0.0, "log_first_numbers": 0.0})
    assert (model.describe(values).population.area_biomass_t > 0).all()
    assert 1000 < model.components(model.layout.point(values))["catch_shortfall"] < np.inf


def test_ponded_fish_miss_spawning_and_rejoin_after_one_dose_of_mortality():
    product_kg = 0 * SEEN.spawn_on_kelp_kg
    product_kg[-1, 1] = 70_000
    ponding, wild = (
        build_model("sisca", unfished(spawn_on_kelp_kg=kg)) for kg in (product_kg, 0 * product_kg)
    )
    ponded, free = (m.describe(wild.layout.start_values).population for m in (ponding, wild))
    # 200 x 0.002 x 0.5 x 0.35 = 0.07 t of product for each tonne of mature fish.
    np.testing.assert_allclose((free.area_biomass_t - ponded.area_biomass_t)[-1], [0, 1000, 0])
    numbers = free.first_numbers[None].copy()
    for t in range(DATA.years.size - 1):
        numbers[..., 0] = free.recruits[t]
        numbers = run_year(conditions_in(wild, free, t), numbers).next_numbers
    seined = numbers[0, 1] * np.exp(-0.79 * 0.45) * free.selectivity[1, 1]
    in_pond = seined * 1000 / (seined @ (wild.season.spawner_share * wild.season.weight_g[-1]))
    lost = in_pond * (np.exp(-0.21 * 0.45) - np.exp(-0.3))
    by_next_age = [0, *lost[:-2], lost[-2:].sum()]
    np.testing.assert_allclose((free.next_numbers - ponded.next_numbers)[1], by_next_age)


def test_age_likelihood_is_the_density_of_log_ratios_with_a_conditional_sd():
    rng, correlation = np.random.default_rng(1), 0.6
    met, selected = rng.uniform(1, 2, (3, 1, 2, 5)), rng.uniform(0.5, 1, (2, 1, 5))
    counts = np.zeros((3, 3, 1, 5))
    counts[:, 2, 0] = [[2, 98, 200, 60, 40], [100, 200, 290, 10, 0], [20, 50, 60, 40, 29]]
    no_prior = SiscaSettings(age_sd_prior=SdPrior.model_construct(sd=1.0, observations=0.0))
    data = replace(DATA, ages=np.arange(2, 7), gears=("other",))
    samples = AgeSeries(data, replace(SEEN, age_counts=counts), no_prior)
    vulnerable = np.pad(met[:, 0, :, None] * selected, [(0, 0)] * 3 + [(1, 0)])
    p = {"age_correlation": np.array([correlation])}
    term, variance = (
        samples.terms(p, vulnerable)["ages_other"],
        samples._variance(p, vulnerable)[:, 0],
    )

    def negative_log_density(variance):
        total = 0
        for t, bins, fish in [(0, [0, 0, 1, 2, 3], 400), (1, [0, 1, 2, 2, 2], 600)]:
            expected = np.bincount(bins, (met[t, 0] * selected[:, 0]).sum(axis=0))
            residual = np.log(np.bincount(bins, counts[t, 2, 0]) / expected)
            steps = np.arange(residual.size)
            contrast = np.diff(np.eye(residual.size), axis=0)
            covariance = contrast @ correlation ** np.abs(steps[:, None] - steps) @ contrast.T
            total -= multivariate_normal(cov=variance * 500 / fish * covariance).logpdf(
                contrast @ residual
            )
        return total

    # The model leaves out what no parameter changes.
    constant = 0.5 * (5 * (1 + np.log(2 * np.pi)) + 3 * np.log(500 / 400) + 2 * np.log(500 / 600))
    best = negative_log_density(variance[2])
    assert term + constant == pytest.approx(best)
    assert best < min(negative_log_density(variance[2] * factor) for factor in (0.99, 1.01))


def test_correlated_deviations_are_multivariate_normal():
    deviations = np.random.default_rng(2).standard_normal((4, 6))
    expected = multivariate_normal(cov=0.7**2 * (0.3 + 0.7 * np.eye(4))).logpdf(deviations.T)
    assert correlated_normal(deviations.T, 0.7, 0.3) == pytest.approx(-expected.sum())


def test_data_that_start_at_age_1_give_the_same_objective():
    alone = replace(DATA, areas=None)
    younger = replace(
        alone,
        ages=np.arange(1, 11),
        age_counts=np.pad(alone.age_counts, ((0, 0), (0, 0), (1, 0)), constant_values=9),
        observed_weight_g=np.pad(alone.observed_weight_g, ((0, 0), (1, 0)), constant_values=np.nan),
    )
    usual, model = build_model("sisca", alone), build_model("sisca", younger)
    assert model.components(usual.start()) == usual.components(usual.start())
    assert model.predict(model.layout.start_values).ages.shape == (16, 3, 10)


def test_data_that_cannot_support_the_model_are_refused():
    index_t = SEEN.index_t.copy()
    index_t[4:, 1] = np.nan
    for data, settings, code, words in [
        (changed(index_t=index_t), {}, "too_little_data", "4 years of spawn index in North"),
        (DATA, {"min_fish_aged": 5000}, "too_little_data", "5000 fish"),
        (DATA, {"movement": {3: {"North": {"Suoth": 0.1}}}}, "settings", "Suoth"),
        (DATA, {"movement": {11: {"North": {"South": 0.1}}}}, "settings", "age 11"),
        (DATA, {"movement": {3: {"North": {}, "NORTH": {}}}}, "settings", "two spellings"),
        (DATA, {"maturity": {10: 0}}, "settings", "mature"),
    ]:
        with pytest.raises(CannotFitError, match=words) as caught:
            build_model("sisca", data, settings)
        assert caught.value.code == code


@pytest.mark.parametrize(
    "settings",
    [
        {"movement": {3: {"A": {"B": 0.6, "C": 0.6}}}},
        {"movement": {3: {"A": {"A": 0.6, "B": 0.1}}}},
        {"timing": {"spawning": 0.7}},
    ],
)
def test_impossible_settings_are_refused(settings):
    with pytest.raises(ValidationError):
        SiscaSettings.model_validate(settings)
