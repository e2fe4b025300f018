from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from clupea.archive import save_record
from clupea.recipes.base import Ref
from clupea.recipes.publishing import DrawFigures
from clupea.report.figures import (
    advice,
    closed_loop,
    diagnostics,
    posterior,
    production,
    retrospective,
)
from clupea.report.figures.gallery import draw_all
from clupea.report.figures.palette import place_of
from clupea.report.figures.view import StockView
from clupea.report.words import Words
from clupea.results.rows import Rows
from clupea.steps import draw_figures
from clupea.stored.context import Context
from tests.report.made_up import YEARS, advised, results_of, stock_data

AWKWARD = '_$\\frac$ <b>&"{x}\x07'
LOOP = {"scenario": "recent_m", "procedure": "cutoff"}


def view_of(rows, language="en", stock="PRD", sections=()):
    return StockView(stock_data(stock), results_of(rows), Words(language), "hcam", list(sections))


def texts(picture):
    tree = ElementTree.fromstring(picture.svg)
    return [element.text for element in tree.iter("{http://www.w3.org/2000/svg}text")]


def with_biomass(stock="PRD", **changes):
    rows = advised(stock, **changes)
    rows.add("biomass", year=YEARS, mode_t=11e3, median_t=14e3, lower_t=8e3, upper_t=19e3)
    return rows


def add_closed_loop(rows, **more):
    measures = {"p_above_lrp": 0.8, "mean_catch_t": 2500.0, "catch_variation": 0.4}
    rows.add("closed_loop", **LOOP, **measures, **more)
    envelope = {"lower_t": 1e3, "median_t": 2e3, "upper_t": 3e3, "catch_median_t": 500.0}
    rows.add("closed_loop_envelopes", year=YEARS + 6, **LOOP, **envelope, **more)


@pytest.mark.parametrize(("sampled", "centre"), [(True, 14), (False, 11)])
def test_the_status_figure_plots_what_the_advice_rests_on(sampled, centre):
    rows = with_biomass(forecast_lower_t=10e3, forecast_upper_t=22e3)
    if sampled:
        rows.add("convergence", sampler="nuts")
    axes = next(advice.status(view_of(rows))).panels[0]
    biomass, run, interval, cutoff, limit = axes.lines
    assert interval.get_xydata().tolist() == [[2007, 10], [2007, 22]]
    assert biomass.get_xydata().tolist() == [[year, centre] for year in YEARS]
    assert run.get_xydata().tolist() == [[2007, 15.499]]
    assert (cutoff.get_ydata()[0], limit.get_ydata()[0]) == (12.1, 9)
    assert set(axes.collections[0].get_paths()[0].vertices[:, 1]) == {8, 19}


@pytest.mark.parametrize(("upper_t", "top"), [(20e3, 21), (900e3, 3 * 15.499)])
def test_a_very_wide_interval_does_not_flatten_the_lines(upper_t, top):
    rows = advised()
    rows.add("biomass", year=YEARS, mode_t=11e3, lower_t=8e3, upper_t=upper_t)
    sheet = next(advice.status(view_of(rows)))
    sheet.finish("")
    assert sheet.panels[0].get_ylim() == pytest.approx((0, top))


def test_a_posterior_far_narrower_than_its_prior_is_drawn_whole():
    rows = Rows("PRD", "hcam")
    heights = {"prior": np.full(3, 0.1), "posterior": np.array([0, 8.0, 0])}
    rows.add("densities", parameter="mean_m", value=np.array([0.4, 0.5, 0.6]), **heights)
    sheet = next(posterior.densities(view_of(rows)))
    sheet.finish("")
    assert sheet.panels[0].get_ylim()[1] >= 8


def test_models_that_agree_from_every_start_do_not_hide_each_other():
    rows = Rows("PRD", "hcam")
    for model in ("hcam", "sca_am2"):
        rows.add("jitter", model=model, start=1, objective_change=0.0, spawning_biomass_t=9e3)
    first, second = next(diagnostics.jitter(view_of(rows))).panels[0].lines
    assert 0.5 < first.get_xdata()[0] < second.get_xdata()[0] < 1.5


def test_a_trade_off_is_of_the_whole_stock_in_the_units_of_its_axes():
    rows = Rows("PRD", "sisca")
    add_closed_loop(rows)
    rows.add("closed_loop", **LOOP, area="North", p_above_lrp=0.1, mean_catch_t=1.0)
    risk, stability = closed_loop.trade_offs(view_of(rows))
    assert risk.panels[0].lines[-1].get_xydata().tolist() == [[2.5, 80]]
    assert stability.panels[0].lines[-1].get_xydata().tolist() == [[2.5, 40]]


def test_each_survey_period_fills_its_own_production_panel():
    rows = Rows("PRD", "hcam")
    for survey, years, scale in (("surface", YEARS[:3], 100), ("dive", YEARS[3:], 1)):
        made = scale * np.array([-1e3, 0, 1e3])
        values = {"production_t": made, "production_rate": made, "spawning_biomass_t": 5e3 * scale}
        rows.add("production", survey=survey, year=years, **values)
    surface, dive = next(production.phase_plots(view_of(rows))).panels[:2]
    assert 100 < surface.get_ylim()[1] < 150
    assert 1 < dive.get_ylim()[1] < 1.5


def test_the_quick_scales_put_each_label_where_matplotlib_would(monkeypatch):
    def labels():
        svg = ElementTree.fromstring(draw_all(view_of(with_biomass()))[0].svg)
        found = svg.iterfind(".//{*}text")
        return sorted((one.text, *(round(float(one.get(c, 0)), 1) for c in "xy")) for one in found)

    quick = labels()
    monkeypatch.setattr("clupea.report.figures.sheet.lighten_scales", lambda axes: None)
    assert quick == labels()
    assert {"2004", "10", "Year"} <= {label[0] for label in quick}


def test_a_failed_peel_is_crossed_and_named():
    rows = Rows("PRD", "hcam")
    rows.add("retrospective", last_year=2006, year=YEARS, mode_t=5e3)
    rows.add("retrospective", last_year=2005, year=YEARS[:-1], mode_t=6e3, converged=False)
    rows.add("retrospective", last_year=2004, year=2004, converged=False)
    (sheet,) = retrospective.peels(view_of(rows))
    assert sheet.panels[0].lines[-1].get_xydata().tolist() == [[2005, 6], [2004, 0]]
    assert sheet.finish("").warning == "NOT CONVERGED where marked \u00d7: HCAM."


def test_without_results_only_the_data_are_drawn():
    assert [picture.name for picture in draw_all(view_of(Rows("PRD")))] == ["catch", "spawn_index"]


def test_areas_sections_and_the_closed_loop_keep_names_as_text_and_are_marked():
    rows = Rows(AWKWARD, "sisca", converged=False)
    for quantity in ("area_biomass_t", "recruits_millions", "natural_mortality"):
        rows.add("series", quantity=quantity, area=AWKWARD, year=YEARS, mode=0.5)
    rows.add("series", quantity="fishing_mortality", area=AWKWARD, gear="other", year=YEARS, mode=1)
    rows.add("selectivity", area=AWKWARD, gear="other", age=np.arange(2, 6), mode=1.0)
    add_closed_loop(rows)
    add_closed_loop(rows, area=AWKWARD)
    sections = [{"year": 2002, "section": 21, "tonnes": 1500.0}]
    pictures = {p.name: p for p in draw_all(view_of(rows, "fr", AWKWARD, sections))}

    name = AWKWARD.replace("\x07", " ")
    assert name in texts(pictures["areas_sisca"])
    assert texts(pictures["catch"]).count(f"{name} · Prises") == 1
    assert "1\u00a0000\u00a0t" in texts(pictures["spawn_sections"])
    assert "0,4" in texts(pictures["area_history_1"])
    of_results = pictures.keys() - {"catch", "spawn_index", "spawn_sections"}
    assert len(of_results) == 7
    for picture in map(pictures.get, of_results):
        assert "NON CONVERGÉ\u00a0: SISCA." in texts(picture), picture.name


def test_equal_inputs_give_equal_files_whatever_the_users_style(tmp_path):
    with_biomass("../a").save(tmp_path)
    save_record(stock_data("../a"), tmp_path / "stock.npz")
    recipe = DrawFigures(rows=[Ref(".")], language="en", advice_model="hcam", spawn_sections=[])

    def written(name):
        output = tmp_path / name
        data_file = tmp_path / "stock.npz"
        draw_figures.run(
            recipe, Context("../a", "", data_file, 2006, tmp_path, tmp_path, {}, output)
        )
        return {path.relative_to(output): path.read_bytes() for path in output.rglob("*.*")}

    first = written("first")
    with matplotlib.rc_context({"axes.facecolor": "red", "text.usetex": True}):
        assert written("second") == first
    assert sorted(len(path.parts) for path in first) == [1, 1, 3, 3, 3, 3, 3]


def test_users_models_differ_from_each_other_and_from_those_beside_them():
    among = ["hcam", "mine", "escapement", "yours"]
    assert [place_of(model, among) for model in among] == [0, 1, 2, 3]
