"""What all the catch-at-age models must do alike."""

from dataclasses import replace

import numpy as np
import pytest

from clupea.errors import CannotFitError
from clupea.inference.mode import fit_mode
from clupea.models.registry import build_model
from tests.stocks import MATURITY, simulated_stock

EVERY_MODEL = pytest.mark.parametrize("name", ["hcam", "sca_am2", "age1987", "sisca"])
MATURITY_KEYS = {"hcam": "availability", "sca_am2": "maturity", "sisca": "maturity"}
DATA = simulated_stock(1, in_periods=True, years=20).data


def from_age(data, age):
    kept = data.ages >= age
    return replace(
        data,
        ages=data.ages[kept],
        age_counts=data.age_counts[..., kept],
        observed_weight_g=data.observed_weight_g[:, kept],
    )


@EVERY_MODEL
def test_the_stock_by_age_agrees_with_the_reconstruction(name):
    model = build_model(name, DATA)
    values = model.layout.values(model.start())
    at_age, population = model.at_age(values), model.describe(values).population
    assert at_age.numbers.shape == (20, 1, at_age.ages.size)
    assert at_age.selectivity.shape == (20, 1, 3, at_age.ages.size)
    np.testing.assert_allclose(at_age.numbers[..., 0], population.recruits)
    np.testing.assert_allclose(at_age.selectivity[-1], population.selectivity)


@EVERY_MODEL
def test_a_stock_first_seen_at_age_3_is_fitted_and_forecast(name):
    stock = simulated_stock(2, in_periods=True)
    model = build_model(name, from_age(stock.data, 3))
    mode = fit_mode(model)
    fit = model.describe(model.layout.values(mode.point))
    assert mode.converged
    assert np.isnan(fit.forecast.aged_recruit_t)
    assert fit.forecast.age4plus_t > 0
    assert (fit.forecast.recruit_t > 0).all()
    errors = np.log(fit.spawning_biomass_t / stock.spawning_biomass_t)
    # age1987 takes no index as absolute, so only its trend is held to the truth.
    assert np.median(np.abs(errors - (name == "age1987") * errors.mean())) < 0.15
    assert model.predict(model.layout.values(mode.point)).ages.shape == (40, 3, 8)


@pytest.mark.parametrize("name", ["hcam", "sca_am2", "age1987", "sisca", "escapement"])
def test_a_stock_first_seen_at_age_4_is_refused(name):
    with pytest.raises(CannotFitError, match="3 and") as caught:
        build_model(name, from_age(DATA, 4))
    assert caught.value.code == "too_few_ages"


@pytest.mark.parametrize(("name", "key"), MATURITY_KEYS.items())
def test_a_changed_maturity_beats_the_files_which_beats_the_default(name, key):
    in_file = np.r_[0, 0.5, MATURITY[2:]]
    for maturity, setting, used, caveats in [
        (None, {2: 0.1, 3: 0.7}, [0.1, 0.7], []),
        (in_file, None, [0, 0.5], ["maturity_from_file"]),
        (in_file, {2: 0.1, 3: 0.7}, [0.1, 0.7], ["maturity_from_config"]),
        (np.r_[0.1, 0.7, MATURITY[2:]], {2: 0.1, 3: 0.7}, [0.1, 0.7], []),
    ]:
        model = build_model(name, replace(DATA, maturity=maturity), setting and {key: setting})
        start = model.start()
        assert model.at_age(model.layout.values(start)).maturity[-9:-7].tolist() == used
        assert model.caveats() == caveats
        assert np.isfinite(model.objective(start, np.empty(start.size)))


def test_the_model_that_estimates_maturity_says_that_it_ignores_the_files():
    data = replace(DATA, maturity=np.ones(9))
    assert "maturity_estimated" in build_model("age1987", data).caveats()
    assert "maturity_estimated" not in build_model("age1987", DATA).caveats()
