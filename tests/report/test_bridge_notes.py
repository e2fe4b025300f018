import pytest

from clupea.report.bridge_notes import bridge_notes
from clupea.report.figures.explanations import waterfall
from clupea.report.words import Words
from tests.report.made_up import advised, results_of
from tests.report.test_figures import view_of


def bridged(**changes):
    rows = advised()
    columns = {
        "cause": ["year", "spawn_index", "control_rule"],
        "part": ["", "new", "settings"],
        "forecast_change_t": [-1000.0, 6499.0, 0.0],
        "harvest_change_t": [-150.0, 974.8, 1275.0],
        "baseline": "advice",
        "old_forecast_year": 2006,
        "old_forecast_t": 10_000.0,
        "old_harvest_t": 1000.0,
        "old_recruitment": "poor",
        "mixtures": 3,
        "unfitted_mixtures": 0,
        "unconverged_mixtures": 0,
    }
    rows.add("bridge", **columns | changes)
    return rows


def notes(rows, language="en"):
    said = bridge_notes(Words(language), results_of(rows), "PRD")
    return [note.replace("\u00a0", " ") for note in said]


def test_two_sentences_say_what_changed_and_what_moved_it_most():
    assert notes(bridged()) == [
        "Against the earlier advice for 2006, the forecast run goes from 10,000 t to 15,499 t "
        "(with average recruitment in place of poor), and the harvest from 1,000 t to 3,100 t.",
        "The change in the harvest comes most from settings of control_rule (+1,275 t), and then "
        "from new spawn index (+975 t).",
    ]
    assert "indice du frai (ajout), +975 t" in notes(bridged(), "fr")[1]


def test_a_fall_is_put_down_to_what_fell_even_if_a_rise_is_larger():
    rows = bridged(old_harvest_t=3600.0, harvest_change_t=[-800.0, 1000.0, -700.2])
    assert notes(rows)[1] == (
        "The change in the harvest comes most from a year passing (\u2212800 t), and is offset "
        "most by new spawn index (+1,000 t)."
    )


def test_failed_mixtures_are_counted_in_the_text_and_marked_on_the_figure():
    rows = bridged(unfitted_mixtures=1, converged=False)
    assert notes(rows)[2].startswith("NOT FITTED: 1 of the 3 mixtures")
    assert "MIXTURES FAILED" in next(waterfall(view_of(rows))).finish("bridge").warning


def test_each_bar_of_the_waterfall_starts_where_the_last_ended():
    bars = next(waterfall(view_of(bridged()))).panels[0].patches
    assert [bar.get_x() for bar in bars] == pytest.approx([0, 10, 9, 15.499, 0])
    assert [bar.get_width() for bar in bars] == pytest.approx([10, -1, 6.499, 0, 15.499])
