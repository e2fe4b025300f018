"""Reference points and projections, against plain simulation and hand calculation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from clupea.advice.equilibrium import Equilibrium
from clupea.advice.projection import gear_shares, project, round_catch_options
from clupea.advice.settings import ReferencePointSettings
from clupea.advice.status import dynamic_unfished_biomass
from clupea.advice.year import Conditions, take_catch
from clupea.inference.mode import find_mode
from clupea.models.reconstruction import BevertonHolt, Population, select
from clupea.models.registry import build_model
from clupea.models.season import Season
from tests import stocks

ROE_SEINE = 1


@pytest.fixture(scope="module", params=["hcam", "sca_am2"])
def fitted(request):
    """A fit, given a constant M and a selectivity young enough for every F to exist."""
    in_periods = request.param == "hcam"
    settings = {} if in_periods else {"maturity": {2: 0.25, 3: 0.9}}
    model = build_model(request.param, stocks.simulated_stock(2, in_periods).data, settings)
    fit = model.reconstruct(find_mode(model).point[None])
    population = replace(
        fit.population,
        natural_mortality=np.full((1, 40, 1), stocks.NATURAL_MORTALITY),
        selectivity=np.tile(stocks.SELECTIVITY[0] ** 0.3, (1, 1, 3, 1)),
    )
    curve = replace(fit.stock_recruit, steepness=np.array([[0.45]]))
    year = stocks._year_in_periods if in_periods else stocks._year_at_once
    return model, fit, population, curve, year


def simulate(fitted, fishing, recruits=None, years=400):
    """Spawning biomass and yield after many years at one F."""
    _, _, population, curve, year = fitted
    rates = np.outer([0, fishing, 0], population.selectivity[0, 0, ROE_SEINE])
    numbers, history = np.full(9, 50.0), [20_000, 20_000]
    for _ in range(years):
        numbers[0] = recruits or curve.recruits(history[-2]).item()
        survivors, biomass_t, caught = year(numbers, rates)
        history.append(biomass_t)
        numbers = np.r_[0, survivors[:-2], survivors[-2:].sum()]
    return history[-1], np.sum(np.array(caught) @ stocks.WEIGHT_G)


def test_reference_points_agree_with_brute_force(fitted):
    model, _, population, curve, _ = fitted
    equilibrium = Equilibrium(model.season, population, curve, ROE_SEINE, ReferencePointSettings())
    points = equilibrium.reference_points()
    rate = {name: point.fishing_mortality for name, point in points.items()}
    assert all(map(math.isfinite, rate.values()))

    def per_recruit(fishing):
        return simulate(fitted, fishing, recruits=1, years=100)

    for name in ("unfished_equilibrium", "f_msy", "f_0.1", "f_spr40", "f_rep"):
        biomass_t, yield_t = simulate(fitted, rate[name], years=1500)
        assert (points[name].biomass_t, points[name].yield_t) == pytest.approx(
            (biomass_t, yield_t), rel=1e-3
        )
        assert points[name].depletion == pytest.approx(biomass_t / simulate(fitted, 0)[0], rel=1e-3)
    best = minimize_scalar(lambda f: -simulate(fitted, f)[1], bounds=(0, rate["f_ext"]))
    assert rate["f_msy"] == pytest.approx(best.x, rel=1e-3)
    unfished = per_recruit(0)[0]
    assert per_recruit(rate["f_spr40"])[0] / unfished == pytest.approx(0.4, rel=1e-6)
    assert per_recruit(rate["f_spr30"])[0] / unfished == pytest.approx(0.3, rel=1e-6)
    gain = per_recruit(rate["f_0.1"] + 1e-5)[1] - per_recruit(rate["f_0.1"])[1]
    assert gain / per_recruit(1e-5)[1] == pytest.approx(0.1, rel=1e-3)
    replacement = np.median(population.recruits[0, 2:] / population.area_biomass_t[0, :-2])
    assert per_recruit(rate["f_rep"])[0] * replacement == pytest.approx(1, rel=1e-6)
    assert simulate(fitted, 0.9 * rate["f_ext"], years=3000)[0] > 100
    assert simulate(fitted, 1.1 * rate["f_ext"], years=3000)[0] < 1


def test_an_f_that_does_not_exist_is_above_4(fitted):
    model, _, population, curve, _ = fitted
    old_fish_only = replace(population, selectivity=np.tile(stocks.AGES >= 8, (1, 1, 3, 1)) * 1.0)
    equilibrium = Equilibrium(
        model.season, old_fish_only, curve, ROE_SEINE, ReferencePointSettings()
    )
    assert equilibrium.reference_points()["f_spr30"].fishing_mortality == math.inf


def test_trending_m_and_unequal_windows_by_hand():
    """M over the last 2 years averages log 2, and weights over the last 3 average 20 and 40 g."""
    mortality = math.log(2) * np.array([0.2, 0.5, 0.8, 1.2]).reshape(1, 4, 1)
    weight_g = np.array([[99, 99], [10, 30], [20, 40], [30, 50.0]])
    ones = np.ones((1, 4, 1))
    season = Season(
        np.array([2, 3]), weight_g, np.ones(2), np.ones(2), np.ones(1), np.zeros(1, int), 0
    )
    population = Population(ones, ones, ones, ones, ones, mortality, ones, np.ones((1, 1, 1, 2)))
    curve = BevertonHolt(*np.array([2000, 100, 0.6, 0.5]).reshape(4, 1, 1))
    settings = ReferencePointSettings(m_years=2, weight_years=3)
    points = Equilibrium(season, population, curve, 0, settings).reference_points()
    # Per recruit, half of one young fish and half of one old fish spawn: 30 g. The curve is
    # 120 B / (400 + B), so B = 120 x 30 - 400.
    assert points["unfished_equilibrium"].biomass_t == pytest.approx(3200)
    # With survival s, spawners per recruit are 20 s + 40 s^2 / (1 - s); they are 40% of 30 g where
    # 20 s^2 + 32 s - 12 = 0.
    survival = (-32 + math.sqrt(32**2 + 4 * 20 * 12)) / 40
    assert points["f_spr40"].fishing_mortality == pytest.approx(math.log(0.5 / survival))
    slopes = Equilibrium(season, population, curve, 0, settings).replacement_slopes(points)
    assert (slopes["unfished_equilibrium"], slopes["f_spr40"]) == pytest.approx((1 / 30, 1 / 12))
    # Counted before the year's mortality, spawners per recruit are 20 + 40 s / (1 - s): 60 g
    # without fishing, and 40% of that where s = 1 / 11.
    early = settings.model_copy(update={"spawners_counted": "year_start"})
    points = Equilibrium(season, population, curve, 0, early).reference_points()
    assert points["f_spr40"].fishing_mortality == pytest.approx(math.log(5.5))


def test_dynamic_b0_is_the_history_itself_when_nothing_was_caught():
    data = stocks.simulated_stock(2, in_periods=True).data
    for catch_share, matches in ((0, True), (1, False)):
        model = build_model("hcam", replace(data, catch_t=catch_share * data.catch_t))
        fit = model.reconstruct(find_mode(model).point[None])
        unfished_t = dynamic_unfished_biomass(model.season, fit.population, fit.stock_recruit)
        assert np.allclose(unfished_t, fit.spawning_biomass_t, rtol=1e-10) == matches
        assert (unfished_t >= fit.spawning_biomass_t * (1 - 1e-10)).all()


def test_projection_takes_each_catch_from_the_same_recruits(fitted):
    model, fit, population, curve, year = fitted
    many = np.zeros(4000, int)
    shares, rng = np.array([0.2, 0.5, 0.3]), np.random.default_rng(0)
    options_t = [1e-6, 5000, 1e9]
    result = project(
        model.season, select(population, many), select(curve, many), options_t, shares, 5, rng
    )
    assert result.catch_t.tolist() == [0, *options_t]
    np.testing.assert_allclose(result.spawning_biomass_t[1], result.pre_fishery_t, rtol=1e-8)
    np.testing.assert_allclose(result.taken_t[2], 5000, rtol=1e-8)
    assert (result.taken_t[3] < 1e6).all()
    assert (result.spawning_biomass_t[3] >= 0).all()
    numbers = population.next_numbers[0, 0].copy()
    numbers[0] = curve.recruits(fit.spawning_biomass_t[0, -2]).item()
    expected_t = year(numbers, np.zeros((3, 9)))[1]
    assert result.pre_fishery_t.mean() == pytest.approx(expected_t, rel=0.005)


def test_what_a_gear_cannot_take_goes_to_the_others(fitted):
    model, _, population, _, _ = fitted
    selectivity = population.selectivity * np.array([1, 1, 1e-5])[:, None]
    conditions = Conditions(model.season, np.array([[0.45]]), selectivity, stocks.WEIGHT_G)
    shares = np.array([0.1, 0.3, 0.6])
    year = take_catch(conditions, population.next_numbers, np.array([4000.0]), shares)
    assert year.catch_t[0, 0] == pytest.approx([1000, 3000, 0], abs=10)
    assert year.catch_t.sum() == pytest.approx(4000, rel=1e-3)


@pytest.mark.parametrize("gillnet_reach", [1e-3, 0.02, 0.1])
def test_a_catch_that_one_gear_could_take_alone_is_always_taken(fitted, gillnet_reach):
    """The gillnet finds less as the others take more, so passing its shortfall on once fails."""
    model, _, population, _, _ = fitted
    selectivity = population.selectivity * np.array([1, 1, gillnet_reach])[:, None]
    conditions = Conditions(model.season, np.array([[0.45]]), selectivity, stocks.WEIGHT_G)
    total_t = 0.3 * population.next_numbers[0] @ stocks.WEIGHT_G
    year = take_catch(conditions, population.next_numbers, total_t, np.array([0.05, 0.15, 0.8]))
    assert year.catch_t.sum() == pytest.approx(total_t.item(), rel=1e-6)


def test_gear_shares_use_the_last_20_years_with_catch():
    data = stocks.simulated_stock(2, in_periods=True).data
    catch_t = np.array([[100.0, 0, 0]] * 10 + [[0, 30, 10]] * 20 + [[0, 0, 0]] * 10)
    assert gear_shares(replace(data, catch_t=catch_t)).tolist() == [0, 0.75, 0.25]
    assert gear_shares(data, {"other": 1, "roe_gillnet": 3}).tolist() == [0.25, 0, 0.75]
    assert round_catch_options(45_000).tolist() == list(range(0, 14_001, 2000))
