"""DFO's present rules, zones, simulated points and exceptional circumstances."""

from dataclasses import replace

import numpy as np
import pytest

from clupea.advice.circumstances import Band, circumstance_caveats, placed
from clupea.advice.control_rules import control_rule
from clupea.advice.harvest import Outlook, advise, applied_rate
from clupea.advice.own_forecast import OwnForecast
from clupea.advice.settings import ControlRuleSettings, ReferencePointSettings, SimulationSettings
from clupea.advice.simulated_points import simulate_curves, simulated_points
from clupea.advice.status import dynamic_unfished_biomass
from clupea.advice.zones import Yardsticks, status_of, upper_stock_reference
from clupea.models.registry import build_model
from tests.closed_loop.test_closed_loop import B0, equilibrium_t, simple_stock
from tests.stocks import changed, simulated_stock


def rule(**settings):
    return control_rule("SOG", ControlRuleSettings(**settings))


def test_minimum_escapement_and_closure():
    leaving_half = rule(kind="minimum_escapement", escapement_b0_share=0.5, harvest_rate=0.2)
    assert leaving_half.harvest_t([400, 550, 1000], 1000).tolist() == [0, 50, 200]
    assert rule(kind="closed", harvest_rate=0.2).harvest_t(1e6) == 0


def test_a_rule_for_each_draw_gives_the_median_harvest_and_rate():
    own = OwnForecast(np.array([[200.0], [450], [900]]), np.array([200.0, 1000, 3000]))
    outlook = Outlook(1, 100, np.array([1.0, 2, 3]), 1, 1000, np.arange(9.0), own)
    each_draw = rule(kind="hockey_stick", harvest_rate=0.1, forecast="draws")
    (chosen,) = (one for one in advise(outlook, each_draw, 0, forced="poor") if one.chosen)
    assert (chosen.recruitment, chosen.forecast_t) == ("modelled", 450)
    assert chosen.harvest_t == pytest.approx(20)  # of 20, 22.5 and 0
    assert applied_rate(outlook, each_draw, chosen) == pytest.approx(0.05)


def test_the_upper_reference_needs_its_whole_period():
    years, usual = np.arange(1985, 2010), ReferencePointSettings()
    biomass_t = 1.0 * years[None]
    assert upper_stock_reference("SOG", years, biomass_t, usual) == pytest.approx(0.8 * 1997.5)
    assert np.isnan(upper_stock_reference("HG", years, biomass_t, usual))
    own = ReferencePointSettings(productive_years=(1990, 1992), usr_share=0.5)
    assert upper_stock_reference("MINE", years, biomass_t, own) == pytest.approx(995.5)


def test_zones_are_counted_draw_by_draw_and_weighted():
    def member(last_t, usr_t):
        each = np.ones(len(last_t))
        return Yardsticks("parameter", np.array(last_t), 100 * each, 30 * each, usr_t * each, each)

    low, high = member([10.0, 20, 25, 50], 60), member([70.0, 90], 60)
    pooled = status_of([low, high], [3, 1])
    chances = [pooled[f"p_{zone}"] for zone in ("critical", "cautious", "healthy")]
    assert chances == pytest.approx([9 / 16, 3 / 16, 4 / 16])
    assert pooled["spawning_biomass_t"] == pytest.approx(0.75 * 22.5 + 0.25 * 80)
    assert [status_of([m], [1])["zone"] for m in (low, high)] == ["critical", "healthy"]
    assert (pooled["zone"], pooled["lower_t"], pooled["upper_t"]) == ("cautious", 10, 90)
    assert status_of([member([50.0], np.nan)], [1])["zone"] == "above_lrp"


def test_without_noise_the_simulated_points_are_the_equilibria():
    _, season, draws = simple_stock()
    curve = replace(draws.stock_recruit, recruitment_sd=np.zeros((1, 1)))
    fished = np.eye(3)[1], season.weight_g[0], SimulationSettings(draws=20)
    curves = simulate_curves(season, draws.population, curve, *fished, np.random.default_rng(0))
    points, rates = simulated_points(curves, equilibrium_t(0.11)), np.linspace(0, 0.6, 601)
    yield_t = [equilibrium_t(rate) * rate / (1 - rate) for rate in rates]
    assert points["b0"].biomass_t == pytest.approx(B0)
    assert points["usr"].harvest_rate == pytest.approx(0.11, abs=0.001)
    assert points["msy"].yield_t == pytest.approx(max(yield_t), rel=0.005)
    assert points["msy"].harvest_rate == pytest.approx(rates[np.argmax(yield_t)], abs=0.015)
    assert np.isnan(simulated_points(curves, 2 * B0)["usr"].yield_t)


@pytest.mark.parametrize("name", ["siscah_dim", "siscah_ddm"])
def test_with_no_catch_dynamic_b0_is_the_history(name):
    model = build_model(name, changed(simulated_stock(1, True, 20).data, "catch_t", ..., 0))
    point = model.start() + 0.2 * np.random.default_rng(0).standard_normal(model.layout.size)
    fit = model.reconstruct(point[None])
    replayed_t = dynamic_unfished_biomass(model.season, fit.population, fit.stock_recruit)
    np.testing.assert_allclose(replayed_t, fit.spawning_biomass_t)


def test_only_what_no_scenario_foresaw_is_exceptional():
    data = changed(simulated_stock(1, True, 20).data, "index_t", [-2, -1], [np.nan, 500])
    data = changed(data, "catch_t", -1, 10)

    def codes(*bands):
        listed = [Band("m", str(i), "p", *band) for i, band in enumerate(bands)]
        positions = [position for *_, position in placed(listed, data)]
        return positions, [caveat.code for caveat in circumstance_caveats(listed, data)]

    low = ("spawn_index", 1989, 600, 900)
    assert codes(low) == (["below"], ["exceptional_spawn_index"])
    assert codes(low, ("spawn_index", 1989, 400, 900)) == (["below", "within"], [])
    assert codes(("catch", 1989, 40, 50), ("catch", 1990, 0, 1)) == (["below"], [])
    assert codes(("catch", 1989, 0, 20)) == (["above"], ["exceptional_catch"])
    assert codes(("spawn_index", 1988, 0, 1)) == (["not_observed"], ["not_projected"])
