"""The escapement model, against hand calculations on a made-up stock."""

from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx

from clupea.errors import CannotFitError
from clupea.inference.bootstrap import bootstrap
from clupea.inference.mode import find_mode
from clupea.models.registry import build_model
from clupea.stock.data import GEARS, StockData

NO_PARAMETERS = np.empty(0)


@pytest.fixture
def data():
    """Fish of ages 2, 3 and 4+ weigh 50, 100 and 150 g; the stock is 1,000 t more each year."""
    counts = np.zeros((4, 3, 3))
    counts[:3, 0] = [[0, 10, 0], [0, 30, 20], [20, 10, 0]]  # age 3: all, half and half the weight
    counts[3, 0], counts[3, 1] = [20, 10, 0], [0, 20, 40]  # 1,000 g + 3,000 g + 6,000 g
    counts[:, 2] = [0, 0, 999]
    return StockData(
        stock="X",
        years=np.arange(2001, 2005),
        ages=np.arange(2, 5),
        gears=GEARS,
        catch_t=np.tile([100.0, 0.0, 100.0], (4, 1)),
        catch_withheld=np.zeros(4, dtype=bool),
        index_t=np.array([800.0, 1800, 2800, 3800]),
        index_survey=np.array([0, 0, 1, 1]),
        age_counts=counts,
        observed_weight_g=np.tile([50.0, 100.0, 150.0], (4, 1)),
        spawn_on_kelp_kg=np.zeros(4),
    )


def describe(data, **settings):
    return build_model("escapement", data, settings).describe(NO_PARAMETERS)


def without_seines(data, year):
    counts = data.age_counts.copy()
    counts[year, :2] = 0
    return replace(data, age_counts=counts)


def test_the_forecast_matches_a_hand_calculation(data):
    result = describe(data)
    assert result.spawning_biomass_t == approx([800, 1800, 2800, 3800])
    assert result.age3_strength == approx([1000, 1000, 1500, 1200])
    assert result.forecast.recruit_t == approx([1000, 1100, 1500])
    # 3,800 t is 11.4 million fish of age 3 and 15.2 million older; all will weigh 150 g.
    assert result.forecast.age4plus_t == approx(26.6 * 0.64 * 150)
    assert describe(data, survival=0.5).forecast.age4plus_t == approx(26.6 * 0.5 * 150)
    assert build_model("escapement", data).caveats() == []


def test_surface_q_scales_the_surface_years_alone(data):
    result = describe(data, surface_q=0.5)
    assert result.spawning_biomass_t == approx([1600, 3600, 2800, 3800])
    assert result.age3_strength == approx([1800, 1900, 1500, 1200])
    assert result.catchability == approx([0.5, 1])


def test_recruitment_is_ranked_over_the_span(data):
    assert describe(data, first_recruitment_year=2002).forecast.recruit_t == approx(
        [1000, 1200, 1500]
    )
    assert describe(data, last_recruitment_year=2003).forecast.recruit_t == approx(
        [1000, 1000, 1500]
    )


def test_a_year_without_index_or_samples_gives_no_recruitment(data):
    unsurveyed = describe(replace(data, index_t=np.array([np.nan, 1800, 2800, 3800])))
    assert np.isnan(unsurveyed.spawning_biomass_t[0])
    for result in (unsurveyed, describe(without_seines(data, 0))):
        assert np.isnan(result.age3_strength[0])
        assert result.forecast.recruit_t == approx([1000, 1200, 1500])


@pytest.mark.parametrize(
    ("choice", "adults_per_gram"),
    [
        ("latest", 10 / 2000),
        # The mean shares are 10/45, 29/45 and 6/45.
        ("mean", 35 / (10 * 50 + 29 * 100 + 6 * 150)),
    ],
)
def test_a_last_year_without_ages_borrows_them_and_says_so(data, choice, adults_per_gram):
    model = build_model("escapement", without_seines(data, 3), {"missing_ages": choice})
    forecast = model.describe(NO_PARAMETERS).forecast
    assert forecast.age4plus_t == approx(3800 * adults_per_gram * 0.64 * 150)
    assert model.caveats() == ["borrowed_ages"]


@pytest.mark.parametrize(
    ("changes", "settings", "code"),
    [
        ({"index_t": np.array([800, 1800, 2800, np.nan])}, {}, "no_last_index"),
        ({"age_counts": np.zeros((4, 3, 3))}, {}, "too_little_data"),
        ({"ages": np.arange(1, 4)}, {}, "too_few_ages"),
        ({"observed_weight_g": np.full((4, 3), np.nan)}, {}, "no_weights"),
        ({"catch_t": np.full((4, 3), 1e6)}, {}, "catch_too_large"),
        ({}, {"first_recruitment_year": 2003}, "too_little_data"),
        ({}, {"surface_q": "hcam"}, "settings"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(data, changes, settings, code):
    with pytest.raises(CannotFitError) as refusal:
        build_model("escapement", replace(data, **changes), settings)
    assert refusal.value.code == code


@pytest.mark.parametrize(
    "settings",
    [
        {"surface_q": 0},
        {"surface_q": -1.5},
        {"survival": 64},
        {"first_recruitment_year": 2004, "last_recruitment_year": 2001},
    ],
)
def test_impossible_settings_are_rejected(data, settings):
    with pytest.raises(ValidationError):
        build_model("escapement", data, settings)


def test_it_passes_through_the_mode_and_the_bootstrap(data):
    model = build_model("escapement", data)
    mode = find_mode(model)
    assert mode.converged
    replicates = bootstrap(model, mode.point, seed=1, replicates=range(300))
    spread = np.std([np.log(one.spawning_biomass_t[0, -1]) for one in replicates])
    assert spread == approx(np.sqrt(0.05), rel=0.15)
