"""Advice that was once badly wrong and looked clean, and slips planted in a simulated stock."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.comparisons.slips import SLIPS as PLANTED
from clupea.advice.caveats import SLIPS, Observation
from clupea.advice.checks import data_caveats, fit_caveats, harvest_caveats, rule_caveats
from clupea.advice.control_rules import control_rule
from clupea.advice.harvest import Harvest
from clupea.advice.settings import ControlRuleSettings
from clupea.inference.mode import fit_mode
from clupea.models.registry import build_model
from clupea.stock.data import DIVE
from tests.outside_data import outside
from tests.running import BC_2009
from tests.stocks import changed, simulated_stock, stocks_in


def judged(name, data):
    """The fit at its mode, and by code the observation that each caveat is about."""
    model = build_model(name, data)
    point = fit_mode(model).point
    at_mode, values = model.reconstruct(point[None]), model.layout.values(point)
    caveats = fit_caveats(data, at_mode, model.predict(values) if values.size else None)
    return at_mode, {caveat.code: caveat.about for caveat in caveats}


@pytest.mark.parametrize("name", ["hcam", "sca_am2", "escapement"])
def test_an_extra_zero_in_the_last_index_is_named(name):
    data = stocks_in(BC_2009)["PRD"]
    assert not judged(name, data)[1].keys() & set(SLIPS)
    found = judged(name, changed(data, "index_t", -1, 126_840))[1]
    assert found["index_slip"] == Observation("spawn_index", 2009)


def test_three_fish_that_count_as_a_whole_sample_are_named():
    data = changed(stocks_in(BC_2009)["SOG"], "age_counts", (-1, 0), [2, 1, *[0] * 7])
    found = judged("sca_am2", data)[1]
    assert found["tiny_sample"] == Observation("age_composition", 2009, "other")


@pytest.mark.parametrize(
    ("stock", "name", "code"),
    [("SOG", "sca_am2", "ages_misfit"), ("CC", "age1987", "index_misfit")],
)
def test_a_model_that_misses_the_last_year_is_said_to(stock, name, code):
    found = judged(name, stocks_in(outside("external/bc-2011"))[stock].until(2009))[1]
    assert found[code].year >= 2007


def test_a_fixed_cutoff_is_doubted_on_another_scale_and_in_later_years():
    def codes(data, dive_q, **rule):
        policy = control_rule(data.stock, ControlRuleSettings(**rule))
        return [caveat.code for caveat in rule_caveats(data, policy, dive_q)]

    data = stocks_in(outside("external/bc-2011"))["PRD"].until(2009)
    for name, expected in (("sca_am1", ["cutoff_scale"]), ("sca_am2", [])):
        assert codes(data, judged(name, data)[0].catchability[0, DIVE]) == expected
    assert codes(data, 0.5, cutoff_b0_share=0.25) == []
    assert codes(replace(data, years=data.years + 9), 1) == []
    assert codes(replace(data, years=data.years + 10), 1) == ["cutoff_replaced"]
    assert codes(replace(data, years=data.years + 10), 1, kind="hockey_stick") == []


@pytest.mark.parametrize(
    ("harvest_t", "limit_t", "projected_t", "expected"),
    [
        (3000, 10_000, 20_000, []),
        (3000, 20_000, np.nan, ["open_below_limit"]),
        (0, 20_000, 20_000, []),
        (0, np.nan, 72_709, ["run_far_from_projection"]),
    ],
)
def test_a_harvest_is_set_beside_the_limit_and_the_projection(
    harvest_t, limit_t, projected_t, expected
):
    harvest = Harvest("average", True, "otherwise", 18_434, 12_100, harvest_t, "")
    found = harvest_caveats(harvest, 15_000, limit_t, projected_t)
    assert [caveat.code for caveat in found] == expected


@pytest.mark.parametrize("slip", [name for name in PLANTED if "catch" not in name])
def test_a_slip_planted_in_a_simulated_stock_is_found_in_its_year(slip):
    data = simulated_stock(1, in_periods=True).data
    spoilt = PLANTED[slip](data, data.years.size - 2, np.random.default_rng(5))
    found = judged("hcam", spoilt)[1]
    assert data.last_year - 1 in {about.year for code, about in found.items() if code in SLIPS}


@pytest.mark.parametrize(("factor", "code"), [(10, "catch_high"), (0.1, "catch_low")])
def test_a_seasons_catch_out_by_ten_is_found(factor, code):
    data = simulated_stock(1, in_periods=True).data
    found = judged("hcam", changed(data, "catch_t", -2, factor * data.catch_t[-2]))[1]
    assert (found[code].table, found[code].year) == ("catch", data.last_year - 1)


def test_a_sound_record_gets_no_caveat_and_a_thin_one_does():
    data = simulated_stock(1, in_periods=True).data
    at_mode, found = judged("hcam", data)
    assert found == {}

    def codes(data):
        return [caveat.code for caveat in data_caveats(data, at_mode)]

    assert codes(data) == []
    assert codes(changed(data, "age_counts", slice(-5, None), 0)) == ["no_recent_ages"]
    assert codes(changed(data, "index_t", -1, np.nan)) == ["no_recent_index"]
    assert codes(changed(data, "catch_t", slice(None), 0)) == ["no_catch"]
    assert codes(changed(data, "catch_withheld", 3, True)) == ["withheld_catch"]
    assert codes(replace(data, index_survey=0 * data.index_survey)) == ["relative_index_only"]
