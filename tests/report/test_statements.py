import json
import math

import pytest

from clupea.report.notes import advice_notes, closed_loop_notes, comparison_notes, jitter_notes
from clupea.report.statements import verdict
from clupea.report.tables import shown_table
from clupea.report.words import Words
from clupea.results.rows import Rows
from tests.report.made_up import advised, results_of

ENGLISH = Words("en")


def verdict_of(rows, words=ENGLISH):
    return verdict(words, results_of(rows), "PRD")


def spaced(text):
    return text.replace("\u00a0", " ")


def test_an_open_fishery_in_plain_words():
    said = verdict_of(advised())
    assert (said.state, spaced(said.harvest), said.caveats) == ("open", "3,100 t", [])
    assert spaced(said.run) == "15,499 t in 2007, above the cutoff of 12,100 t."
    assert spaced(said.status) == (
        "14,000 t in 2006, above the limit reference point of 9,000 t. "
        "Chance of being below it: 13%."
    )
    assert said.rule.startswith("20% of the run. Recruitment average")


@pytest.mark.parametrize(
    ("changes", "part", "expected"),
    [
        ({"forecast_t": 9e3, "harvest_t": 0, "outcome": "closed"}, "state", "closed"),
        ({"forecast_t": 9e3, "harvest_t": 0, "outcome": "closed"}, "run", "below the cutoff"),
        ({"forecast_t": 9e3, "harvest_t": 0, "outcome": "closed"}, "rule", "at or below"),
        ({"forecast_t": 12_100, "harvest_t": 0, "outcome": "closed"}, "run", "exactly at"),
        ({"harvest_rate": 0, "harvest_t": 0, "outcome": "closed"}, "rule", "as set allows no"),
        ({"outcome": "reduced_rate"}, "rule", "part of the run above the cutoff"),
        ({"outcome": "reduced_rate", "control_rule": "hockey_stick"}, "rule", "rate falls"),
        ({"outcome": "capped"}, "rule", "catch cap"),
        ({"recruitment_rule": "two_good_years"}, "rule", "two good years"),
        ({"recruitment_rule": "config", "recruitment": "poor_average"}, "rule", "poor to average"),
        ({"recruitment_rule": "no_cutoff", "cutoff_t": math.nan}, "run", "no cutoff"),
        ({"lrp_t": math.nan, "p_below_lrp": math.nan}, "status", "no limit reference point"),
        ({"lrp_t": 14_001}, "status", "below the limit"),
        ({"forecast_lower_t": 9e3, "forecast_upper_t": 2e4}, "run", "90% interval: 9,000"),
    ],
)
def test_each_branch_of_the_rules(changes, part, expected):
    assert expected in getattr(verdict_of(advised(**changes)), part)


def test_a_stock_without_advice_is_given_its_reason():
    rows = advised(selected=False, model="escapement")
    for step in ("fit", "advice"):
        rows.add("failures", step=step, code="too_little_data", message="only 3 surveys")
    said = verdict_of(rows)
    assert (said.state, said.harvest) == ("none", "")
    assert said.reason == "HCAM gave no advice: only 3 surveys."
    assert advice_notes(ENGLISH, results_of(rows), "PRD") == ["HCAM gave no fit: only 3 surveys."]
    french = verdict_of(rows, Words("fr")).reason
    assert "données sont insuffisantes" in french
    assert "surveys" not in french
    assert verdict_of(Rows("PRD")).state == "none"


def test_scattered_starts_are_counted_by_where_they_end():
    rows = Rows("PRD", "hcam")
    rows.add("jitter", objective_change=[1e-7, -0.002, 0.0, -3.0, 5.0])
    rows.add("jitter", objective_change=[-1.0, 160.0], converged=False)
    assert jitter_notes(ENGLISH, results_of(rows), "PRD") == [
        "HCAM, from 7 scattered starts: 3 reached the reported fit, 2 a better one and 1 a worse "
        "one; 1 did not converge."
    ]


def test_the_closed_loop_is_summed_up_and_shown_with_its_errors():
    rows = Rows("PRD", "hcam")
    measures = {"p_above_lrp": 0.8, "p_above_lrp_se": 0.015}
    measures |= {"mean_catch_t": 2500.0, "mean_catch_se_t": 120.0}
    for scenario, met in (("historical_m", [True, True]), ("recent_m", [True, False])):
        which = {"scenario": scenario, "procedure": ["mine", "cutoff"]}
        rows.add("closed_loop", **which, meets_objective=met, **measures)
    results = results_of(rows)
    stated, outcome = closed_loop_notes(ENGLISH, results, "PRD", 0.75)
    assert "at least 75%" in stated
    assert outcome == "Under HCAM, it is met in every scenario by: mine."
    last = shown_table(ENGLISH, "closed_loop", results.rows("closed_loop")).rows[-1]
    assert last.cells == [
        "HCAM",
        "Recent M",
        "Cutoff",
        "80.0% ± 1.5%",
        "no",
        "2,500 ± 120",
        "fitted",
    ]


def compared(**other):
    rows = advised()
    rows.add("comparison", advice_model="hcam", harvest_t=3_099.8, changes_advice=False)
    rows.add("comparison", advice_model="hcam", model="sca_am2", **other)
    return rows


def test_a_model_that_changes_the_advice_is_named():
    rows = compared(harvest_t=0.0, changes_advice=True, note="closes", converged=False)
    assert list(map(spaced, comparison_notes(ENGLISH, results_of(rows), "PRD"))) == [
        "The choice of model changes the advice.",
        "SCA AM2 (NOT CONVERGED) would close the fishery, where the advice is 3,100 t.",
    ]


def test_the_first_screen_words_the_caveats_of_the_advice_in_its_language():
    rows, which = advised(), {"recruitment": "average", "selected": True}
    seen = {"input_table": "spawn_index", "year": 2006, "file": "index.csv", "lines": "7"}
    slip = json.dumps({"index": 126_840, "usual": 12_000})
    rows.add("caveats", **which, rank=1, code="index_slip", details=slip, **seen)
    rows.add("caveats", **which, rank=2, code="no_recent_ages", details='{"years": 5}')
    rows.add("caveats", recruitment="good", selected=False, rank=1, code="no_catch", details="{}")
    assert verdict_of(rows).caveats == [
        "CHECK THE DATA: the 2006 spawn index is 126,840, where the years around it have about "
        "12,000 (index.csv, line 7)",
        "no age samples in the last 5 years",
    ]
    assert verdict_of(rows, Words("fr")).caveats[0].endswith("(index.csv, ligne 7)")


def test_only_a_model_with_a_harvest_can_agree():
    agreeing = results_of(compared(harvest_t=3_000.0, changes_advice=False))
    assert "does not change the advice" in comparison_notes(ENGLISH, agreeing, "PRD")[0]
    silent = results_of(compared(harvest_t=math.nan, changes_advice=False))
    assert comparison_notes(ENGLISH, silent, "PRD") == []
