"""The escapement and age1987 models, against the results printed in Haist et al. 1988."""

import numpy as np
import pytest
from pytest import approx

from benchmarks.comparisons import haist1988_printed as printed
from benchmarks.comparisons.haist1988 import fit_regions
from clupea.config.resolve import parse_config
from clupea.inference.mode import find_mode

ROE_YEARS = {"first_recruitment_year": 1972}
CONFIG = {
    "raw_data": "raw_data/bc-1987",
    "per_stock": {"SOG_S": {"escapement": ROE_YEARS, "age1987": ROE_YEARS}},
}
each_region = pytest.mark.parametrize("region", printed.AGE_STRUCTURED)


def missing(**reasons):
    """Each region, with those that miss the aim of 20% marked as known to."""
    marks = {
        region: pytest.mark.xfail(reason=reason, strict=True) for region, reason in reasons.items()
    }
    regions = [pytest.param(one, marks=marks.get(one, ())) for one in printed.AGE_STRUCTURED]
    return pytest.mark.parametrize("region", regions)


@pytest.fixture(scope="module")
def escapement():
    return fit_regions(parse_config(CONFIG), "escapement")


@pytest.fixture(scope="module")
def age1987():
    return fit_regions(parse_config(CONFIG), "age1987")


@each_region
def test_escapement_forecasts_are_within_15_percent_of_table_4_1(escapement, region):
    _, age4plus, _, average, _ = escapement[region].estimates_kt
    assert age4plus == approx(printed.ESCAPEMENT[region][0], rel=0.15)
    assert average == approx(printed.ESCAPEMENT[region][2], rel=0.15)


@each_region
def test_age1987_reaches_one_mode_from_different_starts(age1987, region):
    model, mode = age1987[region].model, age1987[region].mode
    assert mode.converged
    start = model.start() + np.random.default_rng(1).normal(0, 0.5, model.layout.size)
    assert find_mode(model, start).objective == approx(mode.objective, abs=1e-5)


@each_region
def test_age1987_gives_the_schedules_and_numbers_of_appendix_table_2(age1987, region):
    availability, gillnet, millions = age1987[region].appendix()
    assert availability == approx(printed.AVAILABILITY[region], abs=0.06)
    assert gillnet == approx(printed.GILLNET_SELECTIVITY[region], abs=0.02)
    assert millions == approx(sum(printed.NUMBERS_1987[region]) / 10, rel=0.2)
    assert age1987[region].average_age3 == approx(printed.AVERAGE_AGE3[region], rel=0.05)


@missing(SOG_N="21% high", WCVI_N="just over 20% low")
def test_age1987_spawners_are_within_20_percent_of_table_3_1(age1987, region):
    assert age1987[region].estimates_kt[0] == approx(printed.AGE_STRUCTURED[region][0], rel=0.2)


@missing(SOG_N="30% high")
def test_age1987_forecasts_are_within_20_percent_of_table_3_1(age1987, region):
    assert age1987[region].estimates_kt[1] == approx(printed.AGE_STRUCTURED[region][1], rel=0.2)


def test_the_bootstrap_converges_with_about_the_precision_of_table_3_2(age1987):
    ratios = []
    for region, fit in age1987.items():
        spawners_t = fit.bootstrap_t(seed=1, count=20)[:, 0]
        assert spawners_t.size >= 19
        assert spawners_t.mean() == approx(1000 * fit.estimates_kt[0], rel=0.1)
        ratios.append(spawners_t.std(ddof=1) / printed.BOOTSTRAP_SD_T[region][0])
    # Each ratio has a standard error of 19%, and their mean one of 7%; this allows three.
    assert np.mean(ratios) == approx(1, abs=0.21)
