"""The two example models, and what the public interface makes of a model."""

from dataclasses import replace

import numpy as np
import pytest

from clupea import api, modelling
from clupea.config.own_models import own_models
from clupea.inference.mode import fit_mode
from clupea.models.registry import build_model
from clupea.own_models.checking import checked_model
from clupea.own_models.loading import run_source
from tests.outside_data import ROOT
from tests.stocks import simulated_stock

FILES = {name: ROOT / "example_models" / f"{name}.py" for name in ("fox", "domed")}
Fox, Domed = (getattr(run_source(p.read_bytes(), p.name), n.title()) for n, p in FILES.items())
DATA = simulated_stock(1, in_periods=False, years=30).data


def test_the_examples_are_short_and_use_only_public_names():
    for path in FILES.values():
        lines = path.read_text().splitlines()
        assert len(lines) < 100
        assert {line.split()[1] for line in lines if "import" in line and "clupea" in line} == {
            "clupea.modelling"
        }
    page = (ROOT / "docs" / "own-models.md").read_text()
    assert not [name for name in (*modelling.__all__, *modelling.SHIPPED) if f"`{name}" not in page]


def test_a_models_key_holds_only_the_shipped_model_that_it_extends(tmp_path):
    found = own_models({"model_files": {n: f"example_models/{n}.py" for n in FILES}}, tmp_path)
    assert "clupea.models.sca.model" in set(found["domed"].modules) - set(found["fox"].modules)
    assert "clupea.models.hcam.model" not in found["domed"].modules


@pytest.mark.parametrize("kind", [Fox, Domed])
def test_the_gradient_matches_differences(kind):
    model = checked_model(kind, DATA, {})
    point = model.start() + 0.05 * np.random.default_rng(0).standard_normal(model.layout.size)
    steps = 1e-5 * np.eye(point.size)
    above, below = (model.density().at_each(point + way)[0] for way in (steps, -steps))
    assert model.density().at(point)[1] == pytest.approx((above - below) / 2e-5, 1e-5, 1e-4)


def test_the_production_model_recovers_a_stock_with_no_ages():
    errors = []
    for seed in range(20):
        rng, spawners_t, catch_t = np.random.default_rng(seed), np.empty(30), np.zeros((30, 3))
        run_t = 50_000
        for t in range(30):
            catch_t[t, 1] = run_t * rng.uniform(0, 0.3)
            spawners_t[t] = run_t - catch_t[t, 1]
            run_t = spawners_t[t] ** 0.6 * 50_000**0.4 * rng.lognormal(0, 0.2)
        index_t = spawners_t * np.array([0.566, 1])[DATA.index_survey] * rng.lognormal(0, 0.1, 30)
        data = replace(DATA, catch_t=catch_t, index_t=index_t, age_counts=0 * DATA.age_counts)
        model = checked_model(Fox, data, {"process_sd": 0.2, "index_sd": 0.1})
        mode = fit_mode(model)
        fit = model.describe(model.layout.values(mode.point))
        assert mode.converged
        found = [fit.spawning_biomass_t[-1], fit.forecast.age4plus_t, fit.unfished_t]
        errors.append(np.log(found) - np.log([spawners_t[-1], run_t, 50_000]))
    assert np.abs(np.mean(errors, axis=0)).max() < 0.1
    assert (np.std(errors, axis=0) < [0.13, 0.3, 0.25]).all()


def test_the_domed_model_is_sca_am2_until_the_gillnet_misses_old_fish():
    shipped, flat = build_model("sca_am2", DATA), checked_model(Domed, DATA, {})
    theirs, ours = (model.components(model.start()) for model in (shipped, flat))
    assert ours == pytest.approx(theirs | {"priors": theirs["priors"] + np.log(0.3 * 2.506628)})
    fewer = np.where([[0], [0], [1]], np.exp(-0.4 * np.maximum(DATA.ages - 6, 0)), 1)
    declines = [
        api.fit(replace(DATA, age_counts=DATA.age_counts * factor), Domed).parameters
        for factor in (1, fewer)
    ]
    assert [one["gillnet_decline"] for one in declines] == pytest.approx([0, 0.4], abs=0.1)


def test_a_model_may_give_its_recruits_and_ages():
    class WithAges(Fox):
        def stock(self, p):
            ages = np.exp(-p["recovery"] * DATA.ages) * np.ones((30, 3, 1))
            more = {"recruit_t": np.arange(30.0), "ages": ages, "age_sample_size": 50}
            return replace(super().stock(p), **more)

    model = checked_model(WithAges, DATA, {})
    fit, expected = model.reconstruct(np.tile(model.start(), (2, 1))), model.predict(model.start())
    assert fit.forecast.recruit_t.tolist() == [[4.5, 14.5, 24.5]] * 2
    assert expected.ages.sum(axis=2) == pytest.approx(1)
    assert (expected.age_sample_size == 50).all()
    assert model.caveats() == []
    assert checked_model(Fox, DATA, {}).caveats() == ["one_forecast"]


@pytest.mark.parametrize("shipped", modelling.SHIPPED)
def test_a_shipped_models_mortality_and_priors_can_be_replaced(shipped):
    class KnownM(getattr(modelling, shipped)):
        def parameters(self):
            changes = {"log_r0": {"prior": lambda x: modelling.normal(x, 6.5, 0.001)}}
            changes |= {name: {"fixed": True} for name in ("mean_m", "m_step", "log_m", "m_node")}
            return [replace(one, **changes.get(one.name, {})) for one in super().parameters()]

        def natural_mortality(self, p):
            return np.full(self.data.years.size, 0.4)

    fitted = api.fit(DATA, KnownM)
    assert fitted.converged
    assert fitted.parameters["log_r0"] == pytest.approx(6.5, abs=0.001)
    with pytest.warns(UserWarning, match="NOT CONVERGED"):
        draws = api.sample(fitted, draws=40, warmup=60, max_thinning=1).posterior
    assert draws.mean_m.values == pytest.approx(0.4)
