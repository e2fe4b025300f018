import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.interpolate import CubicSpline

from clupea.autodiff.tape import over_draws
from clupea.models.forecast import forecast_run, means_of_thirds
from clupea.models.hcam.model import fishing_mortality
from clupea.models.layout import Block, Layout
from clupea.models.pieces import densities
from clupea.models.pieces.age_samples import pooling_bins
from clupea.models.pieces.cohorts import spawners_per_recruit
from clupea.models.registry import build_model
from clupea.models.sca.model import spline_basis
from tests.stocks import AGES, SELECTIVITY, WEIGHT_G, baranov_f, changed, simulated_stock


@given(st.floats(1e-9, 0.97), st.floats(0.01, 1), st.integers(0, 2))
def test_f_takes_exactly_the_catch(share, mortality, gear):
    selected, biomass_t = SELECTIVITY[gear], 100 * np.exp(-0.5 * AGES) * WEIGHT_G
    total = mortality + 30 * selected
    catch_t = share * biomass_t @ (30 * selected / total * (1 - np.exp(-total)))

    def fishing(catch_t, mortality):
        return fishing_mortality(catch_t, mortality, selected, biomass_t)

    def on_the_tape(catch_t):
        return over_draws(lambda m: fishing(catch_t, m[0]), np.array([[mortality]]))[0]

    expected = baranov_f(catch_t, mortality, selected, biomass_t)
    assert [fishing(catch_t, mortality), on_the_tape(catch_t)] == pytest.approx(
        [expected] * 2, abs=1e-9
    )
    assert np.isnan([fishing(biomass_t.sum(), mortality), on_the_tape(biomass_t.sum())]).all()


def test_priors_are_the_named_densities():
    assert densities.normal(0.3, 0, 2.0) == pytest.approx(-stats.norm.logpdf(0.3, scale=2))
    assert densities.gamma(1.3, 25.0, 28.75) == pytest.approx(
        -stats.gamma.logpdf(1.3, 25, scale=1 / 28.75)
    )
    assert densities.beta(0.8, 10.0, 5.0, (0.2, 1.0)) == pytest.approx(
        -stats.beta.logpdf(0.75, 10, 5)
    )


def test_spawners_per_recruit_by_hand():
    # Half survive each year: 1, 0.5 and a plus group of 0.5, each halved again before spawning.
    total = spawners_per_recruit(math.log(2), np.array([10.0, 20, 40]))
    assert total == pytest.approx(0.5 * (10 + 10 + 20))


@pytest.mark.parametrize("years", [10, 23, 67])
def test_spline_is_scipys_clamped_cubic(years):
    spline = CubicSpline(np.linspace(0, 1, 12), np.eye(12), bc_type="clamped")
    expected = spline(np.arange(years - 1) / (years - 1)).T
    np.testing.assert_allclose(spline_basis(years, 12), expected, atol=1e-12)


def test_rare_ages_pool_with_the_next_older_and_trailing_ones_with_the_last():
    shares = np.array([0.01, 0.4, 0.02, 0.0, 0.3, 0.25, 0.02])
    assert pooling_bins(shares, 0.02).tolist() == [0, 0, 1, 1, 1, 2, 2]


def test_seven_fish_in_350_stay_a_class_as_in_iscam():
    counts = [34.0, 19, 249, 20, 18, 7, 1, 2, 0]
    data = changed(simulated_stock(1, in_periods=False).data, "age_counts", (0, 0), counts)
    samples = build_model("sca_am2", data).samples[0]
    assert (samples.years[0], samples.bins[0]) == (0, 6)


def test_forecast_by_hand():
    assert means_of_thirds(np.array([9, 1, 5, 3, 7, 11])).tolist() == [2, 6, 10]
    numbers = np.array([[9, 1, 9, 9], [9, 2, 9, 9], [9, 3, 9, 9], [0, 10, 20, 30.0]])[:, None]
    forecast = forecast_run(np.arange(2, 6), numbers, np.array([[1, 2, 3, 4.0]]) / 2, 2)
    assert forecast.age4plus_t == pytest.approx((60 + 120) / 2)
    assert forecast.aged_recruit_t == pytest.approx(10)
    assert forecast.recruit_t == pytest.approx([1, 2, 3])


@given(st.lists(st.floats(-8, 8), min_size=3, max_size=3))
def test_links_invert_and_report_their_slopes(numbers):
    blocks = [
        Block("free", 0),
        Block("share", 0.5, bounds=(0.2, 1)),
        Block("f", 0, largest_rate=20),
    ]
    layout, point = Layout(blocks), np.array(numbers)
    values, slopes = layout.constrain(point)
    np.testing.assert_allclose(layout.point(values), point, atol=1e-9)
    differences = (layout.values(point + 1e-5) - layout.values(point - 1e-5)) / 2e-5
    np.testing.assert_allclose(slopes, differences, rtol=1e-6)
