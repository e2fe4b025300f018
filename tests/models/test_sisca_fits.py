from dataclasses import replace

import numpy as np
import pytest

from clupea.examples.areas import MOVEMENT, STOCK, simulate_areas
from clupea.examples.areas_folder import SEED, write_simulated_areas
from clupea.inference.chain import sample_chains
from clupea.inference.mode import find_mode
from clupea.inference.samplers import sampler_named
from clupea.inference.settings import ChainSettings
from clupea.ingest.folder import list_raw_files
from clupea.models.registry import build_model
from clupea.prepare.folder import prepare_folder
from clupea.prepare.settings import DataSettings
from tests.outside_data import ROOT

SHIPPED = ROOT / "raw_data" / "simulated-areas"


def fitted(data, settings=None):
    model = build_model("sisca", data, settings)
    mode = find_mode(model)
    assert mode.converged
    return model, model.layout.values(mode.point)


@pytest.mark.parametrize("movement", [False, True])
@pytest.mark.parametrize("spawn_on_kelp", [False, True])
def test_recovers_simulated_areas(movement, spawn_on_kelp):
    """Thirty dive surveys with an SD of 0.4 fix an area's level to about 7%."""
    errors = []
    for seed in range(2):
        seed += 10 + 2 * movement + 4 * spawn_on_kelp
        data, truth = simulate_areas(seed, movement=movement, spawn_on_kelp=spawn_on_kelp)
        model, values = fitted(data, {"movement": MOVEMENT} if movement else {})
        fit = model.describe(values)
        errors.append(np.log(fit.population.area_biomass_t / truth.spawning_biomass_t))
        assert abs(np.log(fit.population.natural_mortality / truth.natural_mortality).mean()) < 0.2
        assert 0.5 < fit.stock_recruit.unfished_biomass_t.sum() / truth.unfished_biomass_t.sum() < 2
    assert abs(np.mean(errors)) < 0.1
    assert np.std(errors) < 0.25  # the index alone has 0.4


def test_the_posterior_covers_the_truth():
    data, truth = simulate_areas(20, years=25)
    model = build_model("sisca", data)
    settings = ChainSettings(draws=200, warmup=150, max_thinning=1)
    peak = find_mode(model, jacobian=True)
    (chain,) = sample_chains(model, peak, sampler_named("nuts"), settings, [1])
    draws = model.reconstruct(chain.points).population.area_biomass_t
    lower, upper = np.quantile(draws, [0.05, 0.95], axis=0)
    assert np.mean((lower < truth.spawning_biomass_t) & (truth.spawning_biomass_t < upper)) > 0.7
    assert np.median(upper / lower) < 2.5
    assert chain.divergent_transitions <= 2


@pytest.mark.parametrize("divided", [True, False])
def test_simulated_and_resampled_data_keep_their_gaps_and_can_be_refitted(divided):
    data, _ = simulate_areas(21, years=25)
    data = data if divided else replace(data, areas=None)
    model, values = fitted(data)
    rng = np.random.default_rng(1)
    for again in (model.simulate(values, rng), model.resample(values, rng)):
        np.testing.assert_allclose(again.age_counts.sum(axis=2), data.age_counts.sum(axis=2))
        assert not np.allclose(again.index_t, data.index_t, rtol=0.05)
        if divided:
            assert (np.isnan(again.areas.index_t) == np.isnan(data.areas.index_t)).all()
        other, refitted = fitted(again)
        ratio = (
            other.describe(refitted).spawning_biomass_t / model.describe(values).spawning_biomass_t
        )
        assert abs(np.log(ratio).mean()) < 0.25


def test_predictions_are_for_the_areas_that_were_surveyed():
    data, _ = simulate_areas(22)
    model, values = fitted(data)
    predictions, biomass_t = model.predict(values), model.describe(values).population.area_biomass_t
    dived = data.years >= 1988
    surveyed_t = (biomass_t * np.isfinite(data.areas.index_t)).sum(axis=1)
    np.testing.assert_allclose(predictions.index[dived], surveyed_t[dived])
    np.testing.assert_allclose(predictions.observed_index, data.index_t)
    np.testing.assert_allclose(predictions.ages.sum(axis=2), 1)
    sampled = data.age_counts.any(axis=2)
    assert ((predictions.age_sample_size > 0) == sampled).all()
    assert np.abs(predictions.ages - predictions.observed_ages)[sampled].mean() < 0.03


def test_the_shipped_areas_are_what_the_command_writes_and_can_be_peeled(tmp_path):
    write_simulated_areas(tmp_path)
    for path in tmp_path.iterdir():
        assert path.read_bytes() == (SHIPPED / path.name).read_bytes(), path.name
    data = prepare_folder(list_raw_files(SHIPPED), DataSettings()).stocks[STOCK]
    simulated, truth = simulate_areas(SEED)
    for name in ("index_t", "catch_t", "mixed_catch_t", "age_counts", "spawn_on_kelp_kg"):
        np.testing.assert_allclose(
            getattr(data.areas, name), getattr(simulated.areas, name), atol=0.06
        )
    model, values = fitted(data.until(2012))
    ratio = model.describe(values).population.area_biomass_t / truth.spawning_biomass_t[:-5]
    assert abs(np.log(ratio).mean()) < 0.15
