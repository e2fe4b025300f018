import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from clupea.advice.comparison import change_in_advice
from clupea.advice.control_rules import control_rule
from clupea.advice.interval import Spread
from clupea.advice.production import low_states
from clupea.advice.recruitment import choose_recruitment
from clupea.advice.settings import ControlRuleSettings, ProductionSettings


def rule(stock="OWN", **settings):
    return control_rule(stock, ControlRuleSettings(**settings))


@pytest.mark.parametrize(
    ("run_t", "harvest_t", "outcome"),
    [
        (30_000, 0, "closed"),
        (45_000, 4500, "reduced_rate"),
        (60_000, 12_000, "full_rate"),
        (90_000, 15_000, "capped"),
    ],
)
def test_hockey_stick_by_hand(run_t, harvest_t, outcome):
    stick = rule("SOG", kind="hockey_stick", cap_t=15_000)
    assert stick.harvest_t(run_t, 100_000) == pytest.approx(harvest_t)
    assert stick.outcome(run_t, 100_000) == outcome


def test_cutoff_is_fixed_for_major_stocks_and_a_share_of_b0_otherwise():
    assert rule("SOG").cutoff_t(100_000) == 21_200
    assert rule("SOG", cutoff_b0_share=0.3).cutoff_t(100_000) == 30_000
    assert rule("SOG", cutoff_t=0).cutoff_t(100_000) == 0
    assert rule().harvest_t(27_000, 100_000) == 2000


def test_a_rule_that_needs_b0_gives_no_number_without_one():
    assert math.isnan(rule().harvest_t(27_000))
    assert rule("SOG", kind="hockey_stick").outcome(27_000, math.nan) == "needs_b0"


@given(st.floats(0, 1e6), st.floats(1, 1e6), st.sampled_from(["cutoff", "hockey_stick"]))
def test_no_rule_takes_over_a_fifth_or_fishes_below_its_cutoff(run_t, unfished_t, kind):
    policy = rule(kind=kind)
    harvest_t = policy.harvest_t(run_t, unfished_t)
    assert 0 <= harvest_t <= 0.2 * run_t
    assert harvest_t == 0 or run_t - harvest_t >= policy.cutoff_t(unfished_t) * (1 - 1e-12)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, ("good", "two_good_years")),
        ({"age3_strength": np.array([1, 2, 3, 5, 4, 6.0])}, ("average", "otherwise")),
        ({"age3_strength": np.array([1, 2, 3, 5, np.nan, 6])}, ("average", "otherwise")),
        ({"pre_fishery_t": 99}, ("poor", "below_cutoff")),
        ({"cutoff_t": math.nan}, ("average", "no_cutoff")),
        ({"surveyed": "poor"}, ("poor", "forecast_table")),
        ({"surveyed": "poor", "forced": "average_good"}, ("average_good", "config")),
    ],
)
def test_recruitment_rules(changes, expected):
    usual = {"forced": None, "surveyed": None, "pre_fishery_t": 101, "cutoff_t": 100}
    assert choose_recruitment(**usual | {"age3_strength": np.arange(6.0)} | changes) == expected


def test_low_states_by_hand():
    biomass_t = np.array([50, 20, 20, 20, 20, 50, 20, 50, 20, 20, 20, 20.0])
    production_t = np.array([0, 9, 9, 9, 30, 0, 30, 0, 1, 1, 1, np.nan])
    states = low_states(biomass_t, production_t, 100, ProductionSettings())
    assert states == ["", *["low_biomass"] * 4, "", "", "", *["low_production_low_biomass"] * 4]


def test_changes_in_advice():
    pairs = [(0, 0), (105, 100), (120, 100), (80, 100), (0, 100), (5, 0), (math.nan, 100)]
    assert [change_in_advice(*pair) for pair in pairs] == [
        "",
        "",
        "higher",
        "lower",
        "closes",
        "opens",
        "",
    ]


@pytest.mark.parametrize(
    ("written", "harvest_t"),
    [
        ({}, 7000),
        ({"harvest_rate": 0.05}, 3500),
        ({"cutoff_b0_share": 0.68}, 2000),
        ({"kind": "fixed_rate", "cap_t": 500}, 500),
    ],
)
def test_a_procedures_rule_lies_over_the_stocks_own(written, harvest_t):
    own = ControlRuleSettings(cutoff_t=60_000, harvest_rate=0.1)
    laid = control_rule("SOG", ControlRuleSettings(**written).over(own))
    assert laid.harvest_t(70_000, 100_000) == pytest.approx(harvest_t)


def test_the_interval_of_the_harvest_applies_the_rule_to_each_draw():
    average_t = np.linspace(20_000, 40_000, 101)
    spread = Spread(average_t[:, None] + [-2000, 0, 2000], np.full(101, 100_000.0))
    assert vars(spread.interval(rule(), "poor_average", math.nan)) == pytest.approx(
        {"forecast_lower_t": 20_000, "forecast_upper_t": 38_000}
        | {"harvest_lower_t": 0, "harvest_upper_t": 7600}
    )
