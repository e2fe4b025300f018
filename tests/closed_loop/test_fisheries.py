"""Ponds, rules by area, gear shares, implementation error, and tuning."""

import math

import numpy as np
import pytest

from clupea.advice.control_rules import control_rule
from clupea.advice.harvest import Policy
from clupea.advice.settings import ControlRuleSettings
from clupea.advice.year import Conditions, run_year
from clupea.closed_loop.batch import run_batch
from clupea.closed_loop.fisheries import take_limit
from clupea.closed_loop.operating_model import OperatingModel
from clupea.closed_loop.performance import ranks
from clupea.closed_loop.refits import RefitManager
from clupea.closed_loop.settings import ClosedLoopSettings, Fishery
from clupea.closed_loop.tuning import tune
from clupea.errors import CannotFitError
from clupea.inference.mode import find_mode
from clupea.models.registry import build_model
from tests.closed_loop.test_closed_loop import DATA, simple_stock
from tests.stocks import changed, simulated_stock

SHORT = ClosedLoopSettings(years=3)


def policy(**rule):
    return Policy(control_rule("X", ControlRuleSettings(**rule)))


def fitted(model):
    return model.data, model.season, model.reconstruct(find_mode(model).point[None])


@pytest.fixture(scope="module")
def areas():
    return fitted(build_model("sisca", DATA))


@pytest.mark.parametrize("name", ["sisca", "siscah_dim"])
def test_a_ponded_year_is_the_fitted_models_own(name):
    data = simulated_stock(1, in_periods=True, years=20).data
    data = changed(changed(data, "catch_t", -1, 0), "spawn_on_kelp_kg", -1, 70_000)
    model = build_model(name, data)
    fit, at_age = model.reconstruct(model.start()[None]), model.at_age(model.layout.start_values)
    own = fit.population
    stock = own.natural_mortality[:, -1], own.selectivity, model.season.weight_g[-1]
    conditions, numbers = (
        Conditions(model.season, *stock, own.youngest_mortality),
        at_age.numbers[-1:],
    )

    def pond(tonnes):
        return take_limit(conditions, numbers, np.array([[tonnes]]), np.eye(3)[1], 1)

    year, ponds = pond(70 / pond(1.0)[1].product_t.item())
    assert year.spawners_t.item() == pytest.approx(fit.spawning_biomass_t[0, -1])
    np.testing.assert_allclose(year.next_numbers, own.next_numbers)
    lost_t = (run_year(conditions, numbers).survivors - year.survivors) @ stock[2]
    assert ponds.dead_t == pytest.approx(lost_t)
    assert 0 < ponds.dead_t < 0.3 * ponds.ponded_t


def test_a_model_without_ponds_refuses_them():
    with pytest.raises(CannotFitError, match="no spawn-on-kelp"):
        rule = policy(kind="fixed_rate")
        run_batch(
            *simple_stock(),
            "recent_m",
            "perfect",
            rule,
            range(1),
            SHORT,
            1,
            Fishery(None, False, 0.5),
        )


def test_a_rule_by_area_reads_and_fishes_each_area_alone(areas):
    truth = OperatingModel(*areas, "recent_m", range(25), SHORT, 1, Fishery())
    depletion = truth.run_t()[0] / truth.unfished_t[0]
    point = float(np.sort(depletion)[:2].mean())
    rule = policy(kind="minimum_escapement", escapement_b0_share=min(point, 1), harvest_rate=0.1)
    runs = run_batch(*areas, "recent_m", "perfect", rule, range(1), SHORT, 1, Fishery(by_area=True))
    wanted_t = np.clip(truth.run_t()[0] - point * truth.unfished_t[0], 0, 0.1 * truth.run_t()[0])
    assert (wanted_t == 0).sum() == 1
    np.testing.assert_allclose(runs.catch_t[0, 0], wanted_t, rtol=1e-6)


@pytest.mark.parametrize("estimate", ["index", "sisca"])
def test_estimates_by_area_with_ponds_track_the_truth(areas, estimate):
    estimate = build_model(estimate, DATA) if estimate == "sisca" else estimate
    loop = (policy(kind="fixed_rate"), range(2), SHORT, 1, Fishery(None, True, 0.4))
    runs = run_batch(*areas, "recent_m", estimate, *loop)
    assert not runs.refit_failed.any()
    np.testing.assert_allclose(runs.ponded_t, 0.4 * runs.limit_t)
    np.testing.assert_allclose(runs.catch_t, 0.6 * runs.limit_t, rtol=1e-6)
    run_t = runs.spawning_biomass_t + runs.catch_t + runs.ponded_t
    assert np.abs(np.log(runs.limit_t / (0.1 * run_t))).mean() < 0.5


def test_the_catch_goes_to_the_gears_that_are_named():
    fishery = Fishery({"other": 1, "roe_gillnet": 3})
    truth = OperatingModel(*simple_stock(), "recent_m", range(1), SHORT, 1, fishery)
    assert truth.fish(np.array([[400.0]])).year.catch_t.ravel() == pytest.approx([100, 0, 300])


def test_implementation_error_has_mean_one_and_its_sd():
    settings, rule = ClosedLoopSettings(implementation_sd=0.2), policy(kind="fixed_rate")
    runs = run_batch(*simple_stock(), "recent_m", "perfect", rule, range(100), settings, 1)
    ratio = runs.catch_t / runs.limit_t
    assert (ratio.mean(), np.log(ratio).std()) == pytest.approx((1, 0.2), abs=0.015)


def test_the_fitted_law_of_m_holds_an_unfished_stock_at_b0():
    data = simulated_stock(1, in_periods=True, years=20).data
    data, season, fit = fitted(build_model("siscah_ddm", data, {"m_base": 0.5}))
    fit.population.density_dependence.sd[:] = 0
    quiet = ClosedLoopSettings(years=200, recruitment_sd=0, weights="historical")
    runs = run_batch(
        data, season, fit, "fitted_m", "perfect", policy(kind="closed"), range(1), quiet, 1
    )
    assert runs.spawning_biomass_t[0, -1] == pytest.approx(fit.unfished_t, rel=1e-4)


def test_tuning_interpolates_and_stops_at_the_first_rate_that_misses():
    noise = np.array([-0.02, 0.02] * 50)
    shares = {0.0: 0.9 + noise, 0.1: 0.8 + noise, 0.2: 0.6 + noise, 0.3: 0.76 + noise}
    found = tune(shares, 0.75)
    assert (found["harvest_rate"], found["crossing_rate"]) == pytest.approx((0.1, 0.125))
    half_width = 1.645 * 0.002 * 0.1 / 0.2
    assert found["crossing_upper"] - 0.125 == pytest.approx(half_width, rel=0.15)
    assert tune(shares, 0.95) == {"note": "no_rate_meets_it"}
    assert math.isnan(tune(shares, 0.5)["crossing_rate"])


def test_an_earlier_objective_outranks_any_later_one():
    names = "meets_objective p_above_lrp meets_usr_objective meets_aav_objective mean_catch_t"
    rows = [(False, 0.7, True, True, 9), (True, 0.8, False, True, 8), (True, 0.8, True, False, 1)]
    rows += [(True, 0.9, False, True, 7), (False, 0.6, True, True, 10)]
    assert ranks([dict(zip(names.split(), row, strict=True)) for row in rows]) == [4, 2, 1, 3, 5]


@pytest.mark.parametrize("name", ["siscah_dim", "hcam", "escapement"])
def test_a_refit_from_last_years_gives_a_cold_fits_advice(name, monkeypatch):
    data = simulated_stock(1, in_periods=True, years=20).data
    loop = *fitted(build_model("siscah_dim", data)), "recent_m", build_model(name, data)
    rule = policy(kind="fixed_rate", forecast="mode")
    warm = run_batch(*loop, rule, range(2), SHORT, 1)
    monkeypatch.setattr(RefitManager, "_refit", lambda _, m: find_mode(m.refitted_to(m.data)))
    np.testing.assert_allclose(
        warm.limit_t, run_batch(*loop, rule, range(2), SHORT, 1).limit_t, 1e-3
    )
    assert not warm.refit_failed.any()
