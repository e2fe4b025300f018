"""SISCAH on simulated stocks. tests/reference/test_dfo2024.py holds it to DFO's fits."""

from dataclasses import replace

import numpy as np
import pytest

from clupea.errors import CannotFitError
from clupea.inference.mode import fit_mode
from clupea.inference.open_setting import data_profile, settled
from clupea.models.registry import build_model
from clupea.models.siscah.observed import age_misfit, observe
from clupea.models.siscah.settings import DimSettings
from tests.stocks import NATURAL_MORTALITY, SURFACE_Q, WEIGHT_G, changed, simulated_stock

FORMS = pytest.mark.parametrize("name", ["siscah_dim", "siscah_ddm"])
DATA = simulated_stock(1, in_periods=True, years=20).data


def awkward():
    """A blend, a missed survey, a closed year, ponds, and a catch that the stock cannot supply."""
    data = changed(changed(DATA, "index_t", 3, np.nan), "catch_t", 7, 0)
    data = changed(changed(data, "catch_t", (5, 2), 90_000), "spawn_on_kelp_kg", [8, 9], 40_000)
    return data.with_surface_share(np.linspace(1, 0, 20))


@FORMS
def test_gradient_matches_central_differences(name):
    model = build_model(name, awkward())
    point = model.start() + 0.03 * np.random.default_rng(0).standard_normal(model.layout.size)
    assert model.components(point)["catch_shortfall"] > 0
    steps = 1e-5 * np.eye(point.size)
    totals = [[sum(model.components(at).values()) for at in point + s * steps] for s in (1, -1)]
    differences = np.subtract(*totals) / 2e-5
    np.testing.assert_allclose(model.density().at(point)[1], differences, rtol=1e-5, atol=1e-5)


@FORMS
def test_recovers_a_simulated_stock(name):
    errors, mortality, surface_q = [], [], []
    for seed in range(4):
        stock = simulated_stock(seed, in_periods=True)
        model = build_model(name, stock.data, {"m_sd": 0.1})
        mode = fit_mode(model)
        fit = model.describe(model.layout.values(mode.point))
        assert mode.converged
        errors.append(np.log(fit.spawning_biomass_t / stock.spawning_biomass_t))
        mortality.append(fit.population.natural_mortality.mean())
        surface_q.append(fit.catchability[0])
    assert np.median(np.abs(errors)) < 0.12
    assert np.mean(mortality) == pytest.approx(NATURAL_MORTALITY, abs=0.08)
    assert np.mean(surface_q) == pytest.approx(SURFACE_Q, rel=0.2)


def test_the_age_term_is_a_dense_normal_of_the_contrasts():
    rng, correlation = np.random.default_rng(0), -0.4
    counts = rng.integers(20, 200, (3, 6)).astype(float)
    counts[0, 2] = counts[1, 5] = counts[2, 1] = 1
    expected, squares, rest, freedom = rng.uniform(1, 2, (3, 6)), 0, 0, 0
    for seen, model in zip(counts, expected, strict=True):
        own = np.flatnonzero(seen > 1)
        bins = np.minimum(np.searchsorted(own, np.arange(6)), own.size - 1)
        contrast = np.c_[np.eye(own.size - 1), -np.ones(own.size - 1)]
        z = contrast @ np.log(np.bincount(bins, seen) / np.bincount(bins, model))
        spread = contrast @ correlation ** np.abs(own - own[:, None]) @ contrast.T
        spread *= counts.sum(axis=1).mean() / seen.sum()
        squares += z @ np.linalg.solve(spread, z)
        rest, freedom = rest + np.linalg.slogdet(spread)[1], freedom + z.size
    wanted = 0.5 * (freedom * (np.log(squares / freedom) + 1) + rest)
    padded = np.zeros((20, 3, 9))
    padded[:3, 1, :6] = counts
    seen = observe(replace(DATA, age_counts=padded), np.ones((3, 10)), DimSettings())[0]
    modelled = np.ones((20, 3, 10))
    modelled[:3, 1] = np.pad(expected, ((0, 0), (1, 3)))
    assert age_misfit(seen, [1], modelled, np.full(3, correlation))[0] == pytest.approx(wanted)


@FORMS
def test_continuations_share_a_tape_and_keep_their_own_objective(name):
    root = build_model(name, DATA.until(1986))
    other = changed(changed(DATA, "catch_t", (18, 0), 0), "age_counts", (18, 0), 0)
    other = changed(changed(other, "age_counts", (19, 1, 2), 1), "index_t", 17, 9000)
    models = [root.continued(data) for data in (other, DATA)]
    assert models[0].density().program is models[1].density().program
    for model in models:
        point = model.start() + 0.05
        shared, own = model.density().at(point), build_model(name, model.data).density().at(point)
        np.testing.assert_allclose(np.hstack(shared), np.hstack(own), rtol=1e-9, atol=1e-9)


def test_simulated_ages_have_the_likelihoods_correlation():
    model = build_model("siscah_dim", simulated_stock(1, in_periods=True).data)
    truth = model.layout.named(model.layout.values(fit_mode(model).point))
    values = model.layout.pack({**truth, "age_correlation_logit": 1.5})
    again = model.refitted_to(model.simulate(values, np.random.default_rng(0)))
    found = again.layout.named(again.layout.values(fit_mode(again).point))
    assert abs(truth["age_correlation_logit"].mean()) < 0.5
    assert found["age_correlation_logit"].mean() == pytest.approx(1.5, abs=0.5)


def test_ponded_fish_do_not_spawn_and_some_die():
    def history(product_kg):
        data = changed(changed(DATA, "catch_t", 0, 0), "spawn_on_kelp_kg", 0, product_kg)
        model = build_model("siscah_dim", data)
        return model.state(model.layout.named(model.layout.start_values)).history

    free, ponded = history(0), history(70_000)
    mature_t = 70 / (200 * 0.5 * 0.002 * 0.35)
    assert free.spawners_t[0] - ponded.spawners_t[0] == pytest.approx(mature_t)
    met = free.numbers[0] * free.selected[1] * np.exp(-0.79 * 0.45)
    taken = met * mature_t / (met[1:] @ (WEIGHT_G * np.r_[0.24974, 0.9, [1] * 7]))
    dead = taken.sum() * np.exp(-0.21 * 0.45) * (1 - np.exp(-0.315))
    assert (free.numbers[1] - ponded.numbers[1]).sum() == pytest.approx(dead)


def test_an_unpublished_m_base_is_the_best_of_its_profile():
    model = build_model("siscah_ddm", DATA)
    chosen = settled(model)
    assert chosen.open_setting is None
    assert {"m_base_chosen", "m_base_at_end"} & set(chosen.caveats())
    assert data_profile(model, np.array([chosen.m_base, 0.15, 0.55, 0.85])).argmin() == 0
    assert settled(build_model("siscah_ddm", replace(DATA, stock="SOG"))).m_base == 0.562


def test_an_index_with_one_method_a_year_is_named():
    assert build_model("siscah_dim", DATA).caveats() == ["index_not_blended"]
    assert build_model("siscah_dim", awkward()).caveats() == []


def test_a_gear_with_too_few_samples_keeps_its_first_selectivity():
    model = build_model("siscah_dim", changed(DATA, "age_counts", (slice(2, None), 0), 0))
    assert "log_a50[other]" not in model.layout.names
    assert fit_mode(model).converged
    with pytest.raises(CannotFitError, match="age samples of 2000 fish"):
        build_model("siscah_dim", DATA, {"min_fish_aged": 2000})
