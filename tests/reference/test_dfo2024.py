"""SISCAH against DFO's fits for the Strait of Georgia (Science Response 2024/041)."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from clupea.advice.control_rules import control_rule
from clupea.advice.equilibrium import Equilibrium
from clupea.advice.harvest import Policy
from clupea.advice.projection import gear_shares
from clupea.advice.settings import ControlRuleSettings, ReferencePointSettings, SimulationSettings
from clupea.advice.simulated_points import simulate_curves
from clupea.inference.chain import sample_chains
from clupea.inference.mode import find_mode, fit_mode
from clupea.inference.open_setting import settled
from clupea.inference.posterior import join_chains
from clupea.inference.samplers import sampler_named
from clupea.inference.settings import ChainSettings
from clupea.models.registry import build_model
from tests.outside_data import outside
from tests.prepare.folders import prepare
from tests.stocks import stocks_in


def dfo(table):
    return pd.read_csv(outside(f"external/dfo-siscah-2024/{table}.csv"))


def sog(last_year=2024):
    return stocks_in(outside("external/sog-2024-blended"))["SOG"].until(last_year)


def at_mode(model):
    mode = fit_mode(model)
    assert mode.converged
    return model.describe(model.layout.values(mode.point))


def test_dfos_parameters_give_dfos_series():
    model, series = build_model("siscah_dim", sog()), dfo("em_series")[:-1]
    p = dfo("parameters").query("model == 'EM'").groupby("parameter")["estimate"].apply(np.array)
    log_m = p["log_m_first"] + np.r_[0, 0.3 * np.cumsum(p["m_deviation"])]
    m, log_b0 = np.exp(log_m), p["log_b0"] + np.log(1000)
    alive = np.exp(-m.mean() * np.arange(10)) / np.r_[[1] * 9, 1 - np.exp(-m.mean())]
    mature_g = model.season.weight_g.mean(axis=0) * np.r_[0, 0.24974, 0.9, [1] * 7]
    log_r0 = log_b0 - np.log(alive @ mature_g) + 0.79 * m.mean()
    lost = m.mean() + m[2:-1] + 0.5 * m[3:]
    ours = {
        "log_b0": log_b0,
        "log_m": log_m,
        "log_first_numbers": log_r0 + np.log(alive) + 0.7 * p["initial_deviation"],
        "log_cohort": p["log_mean_recruitment"] + 0.7 * 5 * p["recruitment_x"] - lost,
    }
    alike = {name: p[name] for name in model.layout.slices if name in p}
    values = model.layout.pack(alike | ours)
    fit = model.describe(values)
    np.testing.assert_allclose(fit.spawning_biomass_t, series["spawning_biomass_t"], rtol=1e-8)
    np.testing.assert_allclose(fit.population.recruits[:, 0], series["age1_millions"], rtol=1e-8)
    np.testing.assert_allclose(model.predict(values).index_sd, series["index_sd"], rtol=1e-8)
    short = fit.population.untaken_share.any(axis=1)
    assert series["year"][short].tolist() == [1967]


@pytest.mark.parametrize(
    ("theirs", "name", "settings"),
    [
        ("EM", "siscah_dim", {}),
        ("OM1", "siscah_ddm", {}),
        ("OM2", "siscah_ddm", {"steepness": 0.65}),
    ],
)
def test_a_neutral_start_finds_dfos_mode(theirs, name, settings):
    mode = dfo("modes").set_index("model").loc[theirs]
    series = pd.concat([dfo("em_series")[:-1].assign(model="EM"), dfo("derived_om_series")])
    fit = at_mode(build_model(name, sog(mode["last_year"]), settings))
    biomass_t = series.loc[series["model"] == theirs, "spawning_biomass_t"]
    np.testing.assert_allclose(fit.spawning_biomass_t, biomass_t, rtol=1e-3)
    assert fit.unfished_t == pytest.approx(mode["b0_t"], rel=1e-3)


def test_the_profile_finds_dfos_m_base():
    model = settled(build_model("siscah_ddm", replace(sog(2023), stock="UNPUBLISHED")))
    assert model.m_base == pytest.approx(0.562, abs=0.011)


def limit_t(data):
    model = build_model("siscah_dim", data)
    fit = model.reconstruct(fit_mode(model).point[None])
    rule = ControlRuleSettings(kind="hockey_stick", harvest_rate=0.14, forecast="mode")
    policy = Policy(control_rule("SOG", rule))
    return policy.chosen(policy.outlook(model.season, fit), data).harvest_t, fit


def test_the_limit_for_2025_is_dfos():
    assert limit_t(sog())[0] == pytest.approx(dfo("modes")["tac_t"][0], rel=1e-4)


def test_the_index_from_the_open_file_gives_nearly_the_same(tmp_path):
    for name in ("catch", "age_composition", "weight_at_age"):
        shutil.copy(outside(f"external/sog-2024-blended/{name}.csv"), tmp_path)
    shutil.copy(
        outside("external/open-data/Pacific_herring_spawn_index_data_2025_EN.csv"), tmp_path
    )
    harvest_t, fit = limit_t(prepare(tmp_path, stocks=["SOG"], last_year=2024).stocks["SOG"])
    assert harvest_t == pytest.approx(11_568, rel=0.005)
    theirs_t = dfo("em_series")["spawning_biomass_t"][:-1]
    np.testing.assert_allclose(fit.spawning_biomass_t[0], theirs_t, rtol=0.03)


def test_the_equilibrium_has_the_m_of_its_own_biomass():
    model = build_model("siscah_ddm", sog(2023))
    fit, fishing = model.reconstruct(fit_mode(model).point[None]), -np.log(0.9)
    stock = model.season, fit.population, fit.stock_recruit
    equilibrium = Equilibrium(*stock, 1, ReferencePointSettings())
    assert equilibrium.settled(fishing).natural_mortality == pytest.approx(0.63399, abs=2e-5)
    assert equilibrium.biomass_and_yield(fishing) == pytest.approx((69_427, 6208), rel=1e-4)
    assert equilibrium.biomass_and_yield(0)[0] == pytest.approx(fit.unfished_t[0])


@pytest.fixture(scope="module")
def om1():
    model = build_model("siscah_ddm", sog(2023))
    mode = find_mode(model, jacobian=True)
    chains = sample_chains(model, mode, sampler_named("nuts"), ChainSettings(), range(4))
    return model, join_chains(model, chains)


def test_the_posterior_mixes_and_is_dfos(om1):
    draws, theirs = om1[1].draws, dfo("om_posterior").query("model == 'OM1'").set_index("quantity")
    assert om1[1].convergence.converged
    productive = np.isin(sog(2023).years, range(1988, 2008))
    for quantity, ours in {
        "b0_kt": draws.unfished_t / 1000,
        "r0_millions": draws.stock_recruit.unfished_recruits,
        "b2023_kt": draws.spawning_biomass_t[:, -1] / 1000,
        "usr_kt": 0.8 * draws.spawning_biomass_t[:, productive].mean(axis=1) / 1000,
    }.items():
        centre, *limits = theirs.loc[quantity].iloc[1:].tolist()
        assert ours.mean() == pytest.approx(centre, rel=0.03)
        assert np.quantile(ours, [0.025, 0.975]) == pytest.approx(limits, rel=0.08)


def test_the_simulated_b0_is_dfos(om1):
    season, draws = om1[0].season, om1[1].draws
    fished = gear_shares(sog(2023)), season.weight_g.mean(axis=0), SimulationSettings(draws=100)
    stock = season, draws.population, draws.stock_recruit
    curves = simulate_curves(*stock, *fished, np.random.default_rng(0))
    assert curves.biomass_t[0, 0] == pytest.approx(88_580, rel=0.1)


@pytest.mark.parametrize("stock", ["HG", "PRD", "CC", "SOG", "WCVI"])
def test_both_forms_fit_every_major_stock(stock):
    data = stocks_in(outside("external/bc-2011"))[stock]
    for name in ("siscah_dim", "siscah_ddm"):
        assert fit_mode(settled(build_model(name, data))).converged
