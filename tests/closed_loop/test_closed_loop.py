import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from clupea.advice.control_rules import control_rule
from clupea.advice.harvest import Policy
from clupea.advice.settings import ControlRuleSettings
from clupea.advice.zones import Yardsticks
from clupea.archive import digest_record, load_record, save_record
from clupea.closed_loop import batch, refits
from clupea.closed_loop.performance import envelopes, measures_of, performance_row, series_of
from clupea.closed_loop.settings import SCENARIOS, ClosedLoopSettings, Procedure
from clupea.closed_loop.trajectories import Trajectories
from clupea.errors import ClupeaError
from clupea.examples.areas import simulate_areas
from clupea.inference.mode import find_mode
from clupea.models.reconstruction import (
    BevertonHolt,
    Forecast,
    Population,
    Reconstruction,
    concatenate,
    select,
    stack,
)
from clupea.models.registry import build_model
from clupea.models.season import Season

DATA, _ = simulate_areas(3, years=22)
DEFAULTS = ClosedLoopSettings()
QUIET = ClosedLoopSettings(years=200, m_sd=0, recruitment_sd=0, index_sd=0)

# A stock simple enough to solve by hand: every fish is mature, selected and weighs 100 g, and the
# catch is taken just before spawning, at the year's end.
M, B0, STEEPNESS = 0.4, 50_000.0, 0.7
R0 = B0 / 100 * math.expm1(M)


def simple_stock(mortality=M):
    years, ages = DATA.years.size, np.arange(2, 11)
    season = Season(
        ages, np.full((years, 9), 100.0), np.ones(9), np.ones(9), np.array([0, 1.0, 0]),
        np.arange(3), 2, discrete=True,
    )  # fmt: skip
    biomass_t = np.full((years, 1), 0.5 * B0)
    numbers = np.full((1, 9), 30.0)
    population = Population(
        biomass_t, biomass_t, numbers, numbers, biomass_t,
        np.broadcast_to(mortality, years)[:, None], np.zeros((years, 1, 3)), np.ones((1, 3, 9)),
    )  # fmt: skip
    curve = BevertonHolt(*np.array([[B0], [R0], [STEEPNESS], [0.6]]))
    forecast = Forecast(*np.zeros(3))
    draw = Reconstruction(
        biomass_t[:, 0], biomass_t[:, 0], np.full(2, 0.8), forecast, population, curve
    )
    data = replace(DATA, areas=None, catch_t=0 * DATA.catch_t, index_t=0.8 * biomass_t[:, 0])
    return data, season, stack([draw])


def equilibrium_t(rate, mortality=M):
    """Spawners B solve B = s (B + 100 R(B)), where s is the survival of M and the harvest."""
    survival = math.exp(-mortality) * (1 - rate)
    most_t = 4 * STEEPNESS * R0 * 100 * survival / (1 - survival)
    return (most_t - B0 * (1 - STEEPNESS)) / (5 * STEEPNESS - 1)


def procedure(estimate="index", **rule):
    return Procedure(estimate=estimate, control_rule=ControlRuleSettings(**rule))


def run_batch(data, season, draws, scenario, chosen, *rest, recruitment=None):
    model = chosen.refitted_model and build_model(chosen.refitted_model, data)
    policy = Policy(control_rule(data.stock, chosen.control_rule), recruitment)
    return batch.run_batch(data, season, draws, scenario, model or chosen.estimate, policy, *rest)


@pytest.fixture(scope="module", params=["sisca", "sca_am2"])
def operating(request):
    """The season and some draws of a model with areas, and of one with Baranov catches."""
    model = build_model(request.param, DATA)
    mode = find_mode(model)
    spread = np.linalg.inv(np.linalg.cholesky(mode.hessian))
    points = mode.point + np.random.default_rng(0).standard_normal((20, mode.point.size)) @ spread
    return DATA, model.season, model.reconstruct(points)


@pytest.mark.parametrize("estimate", ["perfect", "index"])
@pytest.mark.parametrize(
    ("rule", "rate_at"),
    [
        ({"kind": "fixed_rate", "harvest_rate": 0}, lambda run: 0),
        ({"kind": "cutoff", "cutoff_t": 10_000}, lambda run: 0.2),
        ({"kind": "cutoff", "cutoff_t": 35_000}, lambda run: max(1 - 35_000 / run, 0)),
        ({"kind": "hockey_stick", "harvest_rate": 0.4}, lambda run: 0.4 * min(run / 15_000 - 1, 1)),
        ({"kind": "hockey_stick", "cap_t": 2000}, lambda run: 2000 / run),
    ],
    ids=["no fishing", "full rate", "at the cutoff", "on the ramp", "capped"],
)
def test_without_noise_the_loop_settles_at_the_equilibrium_of_its_rule(estimate, rule, rate_at):
    rate = brentq(lambda rate: rate_at(equilibrium_t(rate) / (1 - rate)) - rate, 0, 0.4)
    result = run_batch(*simple_stock(), "recent_m", procedure(estimate, **rule), range(1), QUIET, 1)
    spawners_t = equilibrium_t(rate)
    assert result.spawning_biomass_t[0, -1, 0] == pytest.approx(spawners_t, rel=1e-6)
    assert result.catch_t[0, -1, 0] == pytest.approx(spawners_t * rate / (1 - rate), rel=1e-6)


def test_each_scenario_settles_at_the_equilibrium_of_its_m():
    mortality = np.where(np.arange(22) < 17, 0.35, 0.57)  # the mean is 0.4
    rule = procedure("perfect", kind="fixed_rate", harvest_rate=0.3)
    expected_t = {
        "historical_m": equilibrium_t(0.3, 0.4),
        "recent_m": equilibrium_t(0.3, 0.57),
        "density_dependent_m": brentq(
            lambda b: equilibrium_t(0.3, 0.4 * (1.5 - 0.5 * b / 25_000)) - b, 1, 25_000
        ),
    }
    for scenario, spawners_t in expected_t.items():
        result = run_batch(*simple_stock(mortality), scenario, rule, range(1), QUIET, 1)
        assert result.spawning_biomass_t[0, -1, 0] == pytest.approx(spawners_t, rel=1e-4)


def test_the_index_estimate_averages_the_last_surveys_over_q_plus_their_catch():
    data, season, draws = simple_stock()
    data.index_t[-3:], data.catch_t[-3:, 0] = [8000, np.nan, 16_000], [1000, 700, 3000]
    settings = ClosedLoopSettings(index_years=2)
    result = run_batch(data, season, draws, "recent_m", Procedure(), range(1), settings, 1)
    assert result.estimated_run_t[0, 0] == pytest.approx((11_000 + 23_000) / 2)


def test_the_index_has_the_error_of_the_fit_to_the_latest_survey():
    data, season, draws = simple_stock()
    residuals = np.where(data.years < 1988, 1.0, 0.3) * (-1.0) ** np.arange(22)
    data = replace(data, index_t=data.index_t * np.exp(residuals))
    rule = DEFAULTS.procedures["no_fishing"]
    result = run_batch(data, season, draws, "recent_m", rule, range(200), DEFAULTS, 1)
    errors = np.log(result.estimated_run_t[:, 1:] / result.spawning_biomass_t[:, :-1, 0])
    assert errors.mean() == pytest.approx(0, abs=0.02)
    assert errors.std() == pytest.approx(0.3 * math.sqrt(12 / 11), rel=0.05)


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_no_fishing_is_never_riskier_on_the_same_random_numbers(operating, scenario):
    results = {
        name: run_batch(*operating, scenario, rule, range(25), DEFAULTS, 7)
        for name, rule in DEFAULTS.procedures.items()
    }
    unfished = results.pop("no_fishing")
    assert not unfished.catch_t.any()
    for fished in results.values():
        assert fished.catch_t.any()
        assert (fished.spawning_biomass_t <= unfished.spawning_biomass_t * (1 + 1e-12)).all()
        assert (fished.catch_t.sum(axis=2) <= fished.limit_t[..., 0] * (1 + 1e-6)).all()


def test_the_catch_is_the_limit_or_all_that_there_is():
    rule, settings = procedure(kind="fixed_rate", harvest_rate=0.4), ClosedLoopSettings(index_sd=1)
    result = run_batch(*simple_stock(), "recent_m", rule, range(25), settings, 1)
    run_t = (result.spawning_biomass_t + result.catch_t)[..., 0]
    assert 0.01 < np.mean(result.limit_t[..., 0] > run_t) < 0.9
    np.testing.assert_allclose(result.catch_t[..., 0], np.minimum(result.limit_t[..., 0], run_t))
    assert (result.spawning_biomass_t > 0).all()


def test_a_replicate_depends_only_on_its_number_and_the_seed(operating, tmp_path):
    def run(replicates, settings=DEFAULTS, seed=7):
        return run_batch(*operating, "recent_m", Procedure(), replicates, settings, seed)

    whole = run(range(30))
    other = ClosedLoopSettings(replicates=7, batch_size=3, procedures={"one": Procedure()})
    parts = concatenate([run(part, other) for part in (range(1), range(1, 27), range(27, 30))])
    save_record(parts, tmp_path / "batch.npz")
    assert digest_record(load_record(Trajectories, tmp_path / "batch.npz")) == digest_record(whole)
    assert not np.allclose(run(range(30), seed=8).catch_t, whole.catch_t)
    assert np.unique(whole.draw).size > 10


@pytest.mark.parametrize("name", ["sisca", "sca_am2"])
def test_refits_track_the_truth(operating, name):
    settings = ClosedLoopSettings(years=5)
    result = run_batch(*operating, "recent_m", procedure(name), range(2), settings, 7)
    assert not result.refit_failed.any()
    run_t = (result.spawning_biomass_t + result.catch_t).sum(axis=2)
    assert np.abs(np.log(result.estimated_run_t / run_t)).mean() < 0.5
    assert np.unique(result.estimated_run_t).size == 9
    alone = run_batch(*operating, "recent_m", procedure(name), range(1, 2), settings, 7)
    assert digest_record(alone) == digest_record(select(result, [1]))


def test_a_refit_takes_the_recruitment_that_the_advice_is_told_to():
    model = build_model("sca_am2", DATA)
    draws = model.reconstruct(find_mode(model).point[None])
    age4plus_t, (poor_t, _, good_t) = draws.forecast.age4plus_t[0], draws.forecast.recruit_t[0]
    rule = procedure("sca_am2", cutoff_t=age4plus_t + (poor_t + good_t) / 2, harvest_rate=0.9)
    loop = (DATA, model.season, draws, "recent_m", rule, range(1), ClosedLoopSettings(years=2), 1)
    assert run_batch(*loop, recruitment="poor").limit_t[0, 0] == 0
    assert run_batch(*loop, recruitment="good").limit_t[0, 0] == pytest.approx(
        (good_t - poor_t) / 2
    )


def test_a_failed_refit_is_counted_and_keeps_the_last_limit(monkeypatch):
    def failing(manager, model):
        return replace(find_mode(model), max_gradient=1.0)

    monkeypatch.setattr(refits.RefitManager, "_refit", failing)
    model = build_model("sca_am2", DATA)
    draws = model.reconstruct(find_mode(model).point[None])
    rule, settings = procedure("sca_am2", kind="fixed_rate"), ClosedLoopSettings(years=3)
    result = run_batch(DATA, model.season, draws, "recent_m", rule, range(1), settings, 1)
    assert result.refit_failed.tolist() == [[False, True, True]]
    assert result.limit_t.min() == result.limit_t.max() > 0


@pytest.mark.parametrize(
    ("scenario", "rule", "words"),
    [
        ("future_m", Procedure(), "unknown scenario"),
        ("recent_m", procedure("escapement", kind="hockey_stick"), "needs B0"),
    ],
)
def test_what_cannot_be_run_is_refused(scenario, rule, words):
    _, season, draws = simple_stock()
    with pytest.raises(ClupeaError, match=words):
        run_batch(DATA, season, draws, scenario, rule, range(1), DEFAULTS, 1)


def assert_holds(row, wanted):
    assert {name: row[name] for name in wanted} == pytest.approx(wanted)


def test_performance_and_envelopes_by_hand():
    catch_t = np.array([[[10.0, 0], [0, 0], [20, 0]], [[30, 0], [30, 0], [30, 0]]])
    result = Trajectories(
        replicate=np.arange(2),
        draw=np.arange(2),
        unfished_t=np.array([[100.0, 100], [200, 200]]),
        spawning_biomass_t=np.array([[[40.0, 10], [30, 40], [10, 10]], [[70, 70]] * 3]),
        catch_t=catch_t,
        estimated_run_t=np.ones((2, 3)),
        limit_t=catch_t.sum(axis=2, keepdims=True),
        **dict.fromkeys(("index_t", "ponded_t", "product_t", "pond_deaths_t"), 2 * catch_t),
        refit_failed=np.eye(2, 3, dtype=bool),
    )
    unfished_t, usr_t = np.array([200.0, 400]), np.array([60.0, 150])
    against = Yardsticks("parameter", usr_t, unfished_t, 0.3 * unfished_t, usr_t, usr_t, 45, 0.2)
    stock, first, second = (
        performance_row(measures_of(result, against, area), DEFAULTS) for area in (None, 0, 1)
    )
    assert_holds(
        stock,
        {
            "p_above_usr": 1 / 6,
            "p_above_b_msy": 5 / 6,
            "p_above_u_msy": 1 / 6,
            "aav": 0.5,
            "final_depletion": 0.225,
            "replicates": 2,
            "p_above_lrp": 4 / 6,
            "p_above_lrp_se": 1 / 3,
            "meets_objective": False,
            "mean_catch_t": 20,
            "mean_catch_se_t": 10,
            "catch_variation": 7.5 / 20,
            "catch_variation_se": 11.25 / 20,
            "closed_share": 1 / 6,
            "closed_share_se": 1 / 6,
        },
    )
    assert (first["p_above_lrp"], first["meets_objective"]) == (pytest.approx(5 / 6), True)
    assert (second["mean_catch_t"], second["catch_variation"]) == (0, 0)
    bands = envelopes([series_of(result, against, None)], [1])
    assert_holds(
        {name: by_year[0] for name, by_year in bands.items()},
        {
            "index_lower_t": 21,
            "lower_t": 54.5,
            "median_t": 95,
            "upper_t": 135.5,
            "depletion_lower": 0.255,
            "depletion_median": 0.3,
            "depletion_upper": 0.345,
            "catch_median_t": 20,
        },
    )


def test_the_loop_imports_nothing_heavy():
    script = "import sys, clupea.closed_loop.performance; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numba", "scipy", "pandas"} & set(modules)
