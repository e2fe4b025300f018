import numpy as np
import pytest

from clupea.errors import ClupeaError
from clupea.examples.population import simulate_population
from clupea.examples.records import write_simulated_records
from tests.prepare.folders import prepare


def test_records_reduce_to_the_population_behind_them(tmp_path):
    truth = write_simulated_records(tmp_path, seed=3, survey_sd=0)
    prepared = prepare(tmp_path)
    assert prepared.problems == []
    data = prepared.stocks["SIM"]
    population = simulate_population(data.years, np.random.default_rng(3))
    assert list(truth.values()) == population.spawning_biomass_t.tolist()
    assert f"| 2015 | {truth[2015]:.0f} |" in (tmp_path / "README.md").read_text()
    assert data.catch_t == pytest.approx(population.catch_t, abs=0.01)

    seen = data.index_t / population.spawning_biomass_t
    dived = data.years >= 1988
    assert (seen[~dived].mean(), seen[dived].mean()) == pytest.approx((0.6, 1), abs=0.05)
    # With no error but that of sampling, standardised errors should have a spread near 1.
    error_t = prepared.tables["spawn_index"]["standard_error_t"].to_numpy()
    scores = (data.index_t - population.spawning_biomass_t) / error_t
    assert 0.7 < scores[dived].std() < 1.4

    seined = data.age_counts[:, 1] / data.age_counts[:, 1].sum(axis=1, keepdims=True)
    assert np.abs(seined - population.selected_share[:, 1]).mean() < 0.02
    assert data.weight_g[:, 1:3] == pytest.approx(population.weight_g[:, 1:3], rel=0.1)


def test_a_seed_fixes_every_byte_and_nothing_is_overwritten(tmp_path):
    def contents(name, seed):
        write_simulated_records(tmp_path / name, seed, years=14, samples_per_gear=1)
        return {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}

    assert contents("a", 1) == contents("b", 1) != contents("c", 2)
    with pytest.raises(ClupeaError, match="already holds"):
        contents("a", 1)
