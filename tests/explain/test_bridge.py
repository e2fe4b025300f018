"""Bridges whose answer is known. The escapement model's can be worked out by hand."""

from contextlib import ExitStack
from dataclasses import replace

import numpy as np
import pytest

from clupea import api
from clupea.advice.settings import ControlRuleSettings
from clupea.archive import packed_record
from clupea.bridge import stored_bridge
from clupea.models.registry import MODELS, build_model
from clupea.planning.fits import source_of
from clupea.planning.sides import Account, Reader, pair_up
from clupea.prepare.settings import DataSettings
from clupea.provenance.store import Store
from clupea.recipes.advising import PolicySettings
from clupea.recipes.explaining import End, Published
from clupea.recipes.publishing import PrepareData
from clupea.recipes.refitting import Basis, Side
from clupea.results.frames import collect_frames
from clupea.workflow.compute import compute_and_store
from tests.explain.test_rows import changed
from tests.stocks import simulated_stock

DATA = simulated_stock(seed=3, in_periods=True, years=16).data
YEARS = {"first_year": None, "first_years": {}, "last_year": None}
FILES = PrepareData(files={}, passed_over=[], data=DataSettings(), stocks=None, **YEARS)
CHANGES = [f"{name}_change_t" for name in ("forecast", "harvest", "spawning_biomass")]


def account(data, model="escapement", rate=0.2, gap_t=0, old_code_t=0, **settings):
    """Advice at a fixed rate and average recruitment, worked out apart from the bridge."""
    point = api.fit(data, model, **settings)._mode.point
    fit = build_model(model, data, settings).reconstruct(point[None])
    run_t = fit.forecast.age4plus_t[0] + fit.forecast.recruit_t[0, 1] + old_code_t
    b0_t = None if fit.unfished_t is None else fit.unfished_t[0]
    at_mode, advised = (
        [t, rate * t, fit.spawning_biomass_t[0, -1], b0_t] for t in (run_t, run_t + gap_t)
    )
    published = Published(advised=advised, at_mode=at_mode, recruitment="average", converged=True)
    rule = ControlRuleSettings(kind="fixed_rate", harvest_rate=rate)
    policy = PolicySettings(
        control_rule=rule, recruitment=None, recruitment_forecast={}, recent_years=5
    )
    source = source_of(MODELS[model], MODELS[model].settings(**settings))
    basis = Basis(name=model, weights={model: 1}, models={model: source})
    side = Side(basis=basis, last_year=data.last_year, data=packed_record(data))
    return Account(side, End(policy=policy, advice=published), FILES, {})


def total(old, new):
    return np.subtract(new.end.advice.advised[:3], old.end.advice.advised[:3])


@pytest.fixture
def bridge(tmp_path):
    store = Store(tmp_path)
    store.create()

    def between(old, new):
        paired = pair_up(DATA.stock, old, new, Reader([], store, compute_and_store, ExitStack()))
        lines = collect_frames([stored_bridge(DATA.stock, paired, store)])["bridge"]
        np.testing.assert_allclose(lines[CHANGES].sum(), total(old, new), atol=1e-5)
        return lines.set_index((lines["cause"] + " " + lines["part"]).str.strip())

    return between


@pytest.mark.parametrize(
    ("cause", "new"),
    [
        ("spawn_index revised", {"data": changed(DATA, "index_t", -1, 90_000)}),
        ("catch revised", {"data": changed(DATA, "catch_t", (-2, 0), 9000)}),
        ("age_composition new", {"data": changed(DATA, "age_counts", (-1, 1), 0)}),
        ("hcam settings", {"recruitment_sd": 0.3}),
        ("control_rule settings", {"rate": 0.1}),
        ("model", {"model": "escapement"}),
        ("code", {"old_code_t": 500}),
    ],
)
def test_the_only_cause_takes_the_whole_change(bridge, cause, new):
    old, new = account(DATA, "hcam"), account(**{"data": DATA, "model": "hcam"} | new)
    lines = bridge(old, new)
    assert lines.index.tolist() == [cause, "posterior"]
    assert abs(total(old, new)[1]) > 10
    np.testing.assert_allclose(lines.loc[cause, CHANGES].tolist(), total(old, new), atol=1e-5)
    assert lines["converged"].all()


def test_two_causes_that_cancel_are_both_shown(bridge):
    """Doubling every index doubles the run, and the rate is halved.

    From a harvest of H, the index adds H before the rule changes and H / 2 after it."""
    old = account(replace(DATA, catch_t=0 * DATA.catch_t))
    new = account(replace(DATA, catch_t=0 * DATA.catch_t, index_t=2 * DATA.index_t), rate=0.1)
    harvest_t = old.end.advice.advised[1]
    assert bridge(old, new)["harvest_change_t"].to_dict() == pytest.approx(
        {
            "spawn_index revised": 0.75 * harvest_t,
            "control_rule settings": -0.75 * harvest_t,
            "posterior": 0,
        }
    )


def test_a_swap_changes_every_sign_and_fits_nothing(bridge, tmp_path):
    earlier = changed(DATA.until(DATA.last_year - 1), "index_t", -1, 20_000)
    no_catch = changed(changed(DATA, "catch_t", -1, 0), "observed_weight_g", -1, np.nan)
    old, new = account(earlier, "hcam", gap_t=100), account(no_catch, "hcam", 0.1, gap_t=350)
    forward, backward = bridge(old, new), bridge(new, old)
    assert set(forward.index) == {
        *("spawn_index revised", "year", "spawn_index new", "age_composition new"),
        *("control_rule settings", "posterior"),
    }
    assert (forward[CHANGES] == -backward[CHANGES]).all(axis=None)
    assert forward.loc["posterior", "forecast_change_t"] == pytest.approx(250)
    assert forward.loc["control_rule settings", "forecast_change_t"] == 0
    assert len(list(tmp_path.glob("entries/*/refits.json"))) == 1

    bridge(old, account(no_catch, "hcam", 0.15))
    assert len(list(tmp_path.glob("entries/*/refits.json"))) == 1


def test_a_mixture_that_cannot_be_fitted_is_named(bridge):
    lines = bridge(account(DATA.until(DATA.last_year - 1)), account(DATA))
    assert not lines["converged"].iloc[:-1].any()
    assert (
        lines["note"]
        .iloc[0]
        .startswith("NOT FITTED [year], [year + catch new] and 6 more: no spawn index in 1985")
    )
    assert (lines["mixtures"].iloc[0], lines["unfitted_mixtures"].iloc[0]) == (17, 8)
    spawners_t = lines["spawning_biomass_change_t"]
    assert spawners_t["spawn_index new"] == pytest.approx(DATA.index_t[-1] - DATA.index_t[-2])


def test_a_mixture_that_does_not_converge_is_named(bridge, monkeypatch):
    from clupea.explain import refitting

    def stopped_short(model, near, refit=refitting.refit):
        return replace(refit(model, near), max_gradient=1.0)

    monkeypatch.setattr(refitting, "refit", stopped_short)
    new = account(changed(DATA, "index_t", -1, 90_000), "hcam", recruitment_sd=0.3)
    lines = bridge(account(DATA, "hcam"), new)
    assert lines["converged"].tolist() == [False, False, True]
    assert lines["note"].iloc[0] == ("NOT CONVERGED [spawn_index revised], [hcam settings]")


def test_sampled_orders_are_exact_for_two_causes(bridge, monkeypatch):
    old = account(DATA)
    revised = changed(DATA, "index_t", -1, 90_000)
    exact = bridge(old, account(revised, survival=0.5))
    monkeypatch.setattr("clupea.explain.shares.MOST_EXACT_MIXTURES", 1)
    sampled = bridge(old, account(revised, rate=0.1, survival=0.5))
    assert exact["forecast_se_t"].isna().all()
    for cause in ("spawn_index revised", "escapement settings"):
        assert sampled.loc[cause, "forecast_se_t"] == pytest.approx(0, abs=1e-6)
        assert sampled.loc[cause, CHANGES[0]] == pytest.approx(exact.loc[cause, CHANGES[0]])


def test_a_side_that_cannot_be_fitted_again_leaves_the_change_unexplained(bridge):
    old, new = account(DATA), account(DATA, rate=0.1)
    unsurveyed = packed_record(changed(DATA, "index_t", -1, np.nan))
    lines = bridge(replace(old, side=old.side.model_copy(update={"data": unsurveyed})), new)
    assert lines.index.tolist() == ["unexplained"]
    assert "NOT FITTED [the data to 1985]: no spawn index" in lines["note"].iloc[0]
