"""The 1987 model, on stocks simulated here from the report's equations without its code."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from clupea.errors import CannotFitError
from clupea.inference.bootstrap import bootstrap
from clupea.inference.mode import find_mode
from clupea.models.registry import build_model
from clupea.stock.data import GEARS, CatchAtAge, StockData

YEARS = np.arange(1961, 1986)
WEIGHT_G = np.array([12.0, 55, 90, 115, 140, 160, 175, 190, 200, 210])
AVAILABLE = np.array([0, 0.1, 0.6, 0.85, 0.95, 0.98, 1, 1, 1, 1])
GILLNET = np.array([0, 0.005, 0.03, 0.25, 0.65, 1, 0.85, 0.85, 0.85, 0.85])
NATURAL = 0.45 * np.array([0.9, 0.05, 0.05])


# F by year and gear. Like the real history: heavy fishing, a closure, then roe fisheries.
VARIED = np.repeat([[1.2, 0, 0], [0.03, 0, 0], [0, 0.2, 0.2]], [10, 4, 11], axis=0)
STEADY = np.repeat([[0.5, 0, 0], [0, 0.2, 0.2]], [10, 15], axis=0)


def simulated_stock(seed, noise=1.0, history=VARIED):
    """A stock, its true spawning biomass and its true age 4+ forecast."""
    rng = np.random.default_rng(seed)
    numbers = 500 * np.exp(-0.6 * np.arange(10))
    catch, spawners_t = np.zeros((YEARS.size, 3, 10)), np.zeros(YEARS.size)
    for t in range(YEARS.size):
        availability = AVAILABLE.copy()
        if t < YEARS.size - 1:
            availability[1:3] += noise * rng.uniform([-0.05, -0.15], [0.05, 0.15])
        present = availability * numbers
        fishing = rng.uniform(0.5, 1.5, 3) * history[t]
        for g, selected in enumerate([1, 1, GILLNET]):
            total_z = fishing[g] * selected + NATURAL[g]
            catch[t, g] = present * fishing[g] * selected / total_z * (1 - np.exp(-total_z))
            present = present * np.exp(-total_z)
        spawners_t[t] = present @ WEIGHT_G
        left = present + (1 - availability) * numbers * np.exp(-0.45)
        recruits = 0.08 * spawners_t[t] * np.exp(-spawners_t[t] / 20_000 + rng.normal(0, 0.5))
        numbers = np.array([recruits, *left[:-2], left[-2:].sum()])
    age4plus_t = (numbers * AVAILABLE * WEIGHT_G)[3:].sum() * np.exp(-NATURAL[0])

    caught = catch.sum(axis=2)
    size = 400.0 * (caught > 0)
    shares = catch / np.maximum(caught, 1e-300)[..., None]
    if noise:
        shares = rng.multinomial(size.astype(int), shares) / 400
    caught = caught * np.exp(noise * rng.normal(0, 0.05, caught.shape))
    index = spawners_t * np.exp(noise * rng.normal(0, 0.05**0.5, YEARS.size))
    data = StockData(
        stock="simulated",
        years=YEARS,
        ages=np.arange(2, 11),
        gears=GEARS,
        catch_t=caught * (shares @ WEIGHT_G),
        catch_withheld=np.zeros(YEARS.size, dtype=bool),
        index_t=0.7 * index,
        index_survey=np.zeros(YEARS.size, dtype=np.int64),
        age_counts=shares[..., 1:] * 1000,
        observed_weight_g=np.tile(WEIGHT_G[1:], (YEARS.size, 1)),
        spawn_on_kelp_kg=np.zeros(YEARS.size),
        catch_at_age=CatchAtAge(
            ages=np.arange(1, 11),
            proportions=shares,
            number_aged=2.5 * size,
            sample_weight=size,
            catch_number=caught * 1e6,
            relative_index=0.02 * index,
            weight_g=np.tile(WEIGHT_G, (3, 1)),
        ),
    )
    return data, spawners_t, age4plus_t


def fit(data, **settings):
    model = build_model("age1987", data, settings)
    mode = find_mode(model)
    assert mode.converged
    return model, model.layout.values(mode.point)


def estimate(data, **settings):
    model, values = fit(data, **settings)
    return model.describe(values)


@pytest.fixture(scope="module")
def data():
    return simulated_stock(0)[0]


def ragged(data):
    """Standard tables to age 5, two surveys, gaps, an unsampled catch and an uncaught sample."""
    counts = np.concatenate(
        [data.age_counts[..., :3], data.age_counts[..., 3:].sum(2)[..., None]], 2
    )
    counts[[3, 12]] = 0
    catch_t, index_t = data.catch_t.copy(), data.index_t.copy()
    catch_t[15], index_t[[0, 7]] = 0, np.nan
    return replace(
        data,
        ages=data.ages[:4],
        age_counts=counts,
        observed_weight_g=data.observed_weight_g[:, :4],
        catch_t=catch_t,
        index_t=index_t,
        index_survey=(YEARS > 1978).astype(np.int64),
        catch_at_age=None,
    )


@pytest.mark.parametrize(
    ("change", "settings"), [(replace, {}), (replace, {"pool_ages_from": 10}), (ragged, {})]
)
def test_the_gradient_matches_finite_differences(data, change, settings):
    model = build_model("age1987", change(data), settings)
    point = model.start() + 0.3 * np.random.default_rng(1).standard_normal(model.layout.size)
    gradient, spare = np.empty(point.size), np.empty(point.size)
    model.objective(point, gradient)
    differences = [
        (model.objective(point + step, spare) - model.objective(point - step, spare)) / 2e-5
        for step in 1e-5 * np.eye(point.size)
    ]
    assert gradient == approx(differences, rel=1e-6, abs=1e-5)


def test_exact_data_give_back_the_truth():
    data, spawners_t, age4plus_t = simulated_stock(1, noise=0.0)
    # A wide Ricker variance keeps the curve from shrinking the year-classes.
    result = estimate(data, recruitment_variance=100)
    assert result.spawning_biomass_t == approx(spawners_t, rel=0.03)
    assert result.forecast.age4plus_t == approx(age4plus_t, rel=0.03)
    assert result.population.selectivity[0, 2] == approx(GILLNET, abs=0.02)
    assert result.catchability[0] == approx(0.7, rel=0.02)


def log_errors(history):
    """Of the last spawning biomass and of the forecast, in 40 simulated stocks."""
    errors = []
    for seed in range(1, 41):
        data, spawners_t, age4plus_t = simulated_stock(seed, history=history)
        result = estimate(data)
        estimates = np.array([result.spawning_biomass_t[-1], result.forecast.age4plus_t])
        errors.append(np.log(estimates / [spawners_t[-1], age4plus_t]))
    return np.array(errors)


def test_noisy_data_give_back_the_truth_without_bias():
    errors = log_errors(VARIED)
    assert np.abs(errors.mean(axis=0)).max() < 0.07
    assert errors.std(axis=0).max() < 0.2


def test_steady_fishing_gives_the_low_bias_that_the_manual_warns_of():
    assert -0.2 < log_errors(STEADY)[:, 0].mean() < -0.05


def test_standard_tables_give_the_same_fit_as_the_printed_layout(data):
    printed, derived = estimate(data), estimate(replace(data, catch_at_age=None))
    assert derived.spawning_biomass_t == approx(printed.spawning_biomass_t, rel=1e-4)
    # The q that other models may borrow is that of the index in tonnes, not the relative one.
    in_tonnes = np.exp(np.log(data.index_t / printed.spawning_biomass_t).mean())
    assert printed.catchability[0] == approx(in_tonnes)


def test_standard_tables_carry_on_where_the_printed_layout_ends(data):
    early = (YEARS <= 1975).astype(float)
    printed = data.catch_at_age
    printed = replace(
        printed,
        proportions=printed.proportions * early[:, None, None],
        catch_number=printed.catch_number * early[:, None],
        sample_weight=printed.sample_weight * early[:, None],
        relative_index=np.where(early, printed.relative_index, np.nan),
    )
    joined = estimate(replace(data, catch_at_age=printed))
    two_series = replace(data, catch_at_age=None, index_survey=(YEARS > 1975).astype(np.int64))
    assert joined.spawning_biomass_t == approx(estimate(two_series).spawning_biomass_t, rel=1e-4)


def test_age_1_is_taken_out_of_samples_and_catch(data):
    printed = data.catch_at_age
    shares = printed.proportions * 0.5
    shares[..., 0] = shares.sum(axis=2)
    diluted = replace(
        printed,
        proportions=shares,
        catch_number=2 * printed.catch_number,
        sample_weight=2 * printed.sample_weight,
    )
    result = estimate(replace(data, catch_at_age=diluted))
    assert result.spawning_biomass_t == approx(estimate(data).spawning_biomass_t, rel=1e-4)


def test_ragged_data_are_fitted_and_predicted_over_the_standard_ages(data):
    model, values = fit(ragged(data))
    predictions = model.predict(values)
    assert predictions.ages.shape == predictions.observed_ages.shape == (YEARS.size, 3, 4)
    assert predictions.ages.sum(axis=2) == approx(1)
    assert not predictions.age_sample_size[[3, 12]].any()
    residuals = np.log(predictions.observed_index / predictions.index)
    assert [np.nanmean(residuals[:18]), np.mean(residuals[18:])] == approx([0, 0], abs=1e-9)
    assert model.caveats() == ["relative_index_only"]


def test_the_ricker_curve_and_the_span_of_recruitment(data):
    model, values = fit(data, first_recruitment_year=1983)
    result, named = model.describe(values), model.layout.unpack(values)
    slope, peak_t = np.exp([named["log_ricker_slope"][0], named["log_ricker_peak_t"][0]])
    parents_t = result.spawning_biomass_t[:-1]
    expected = result.population.expected_recruits[:, 0]
    assert np.isnan(expected[0])
    assert expected[1:] == approx(slope * parents_t * np.exp(-parents_t / peak_t))
    availability = np.mean(1 / (1 + np.exp(-named["age3_availability_logit"])))
    tonnes_per_million = availability * 90 * np.exp(-NATURAL[0])
    assert result.forecast.recruit_t == approx(
        np.sort(result.age3_strength[-3:]) * tonnes_per_million
    )


@pytest.mark.parametrize("draw", ["simulate", "resample"])
@pytest.mark.parametrize("printed", [True, False])
def test_new_observations_have_the_stated_errors(data, draw, printed):
    model, values = fit(data if printed else replace(data, catch_at_age=None))
    rng = np.random.default_rng(2)
    drawn = [model.refitted_to(getattr(model, draw)(values, rng)).observed for _ in range(200)]
    assert np.std([np.log(one.index) for one in drawn], axis=0).mean() == approx(0.224, rel=0.05)
    assert np.std([np.log(one.catch[-1, 1]) for one in drawn]) == approx(0.05, rel=0.2)
    # The standard tables are resampled at their count of fish; all else is drawn at the weight.
    size = 1000 if (draw, printed) == ("resample", False) else 400
    age3 = np.array([one.shares[-1, 1, 2] for one in drawn])
    assert age3.std() == approx(np.sqrt(age3.mean() * (1 - age3.mean()) / size), rel=0.2)
    centre = model.predict(values).index if draw == "simulate" else model.observed.index
    assert np.mean([np.log(one.index / centre) for one in drawn]) == approx(0, abs=0.015)


def test_the_bootstrap_does_not_depend_on_its_batches(data):
    model, values = fit(data)
    point = model.layout.point(values)
    together = bootstrap(model, point, seed=3, replicates=range(3))
    (alone,) = bootstrap(model, point, seed=3, replicates=[2])
    assert len({one.spawning_biomass_t[0, -1] for one in together}) == 3
    assert alone.spawning_biomass_t.tolist() == together[2].spawning_biomass_t.tolist()


def test_each_profiled_parameter_has_its_minimum_at_the_mode(data):
    model, values = fit(data)
    best = find_mode(model).objective
    for name, (below, above) in model.profiled.items():
        for offset in (-below, above):
            held = find_mode(model.holding(name, model.layout.unpack(values)[name][0] + offset))
            assert held.converged and held.objective > best + 0.1


@pytest.mark.parametrize(
    ("changes", "settings", "code"),
    [
        ({"catch_t": np.zeros((YEARS.size, 3))}, {}, "too_little_data"),
        ({"index_t": np.full(YEARS.size, np.nan)}, {}, "too_little_data"),
        ({}, {"first_recruitment_year": 1990}, "too_little_data"),
        ({}, {"mortality_shares": [0.5, 0.5]}, "settings"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_its_cause(data, changes, settings, code):
    with pytest.raises(CannotFitError) as refusal:
        build_model("age1987", replace(data, **changes), settings)
    assert refusal.value.code == code
