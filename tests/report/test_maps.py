"""The maps, and the advisory report's own figures."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.path import Path

from clupea.report.figures import advisory, maps
from clupea.report.figures.coastline import box_around, land_in
from clupea.report.figures.gallery import draw_all
from clupea.report.words import Words
from clupea.stock.places import SpawnMap
from tests.report.made_up import YEARS, advised, results_of
from tests.report.test_figures import texts, view_of, with_biomass
from tests.running import read_table, selected

SPAWNS = SpawnMap(2001, 2006, [(-124.7, 49.5, 400, 100), (-123.9, 49.2, 0, 25)], 12.0)


def drawn(view, name):
    return texts(next(picture for picture in draw_all(view) if picture.name == name))


@pytest.mark.parametrize(
    ("place", "is_land"),
    [
        ((-124.5, 49.15), True),  # inland Vancouver Island
        ((-122.8, 49.5), True),  # the mainland, whose outline is cut by the box
        ((-122.52, 49.1), True),  # the Fraser Valley, at the edge
        ((-122.55, 50.25), True),  # the corner of the box
        ((-123.6, 49.25), False),  # the middle of the Strait of Georgia
        ((-125.8, 48.6), False),  # the open Pacific
    ],
)
def test_land_and_sea_are_where_an_atlas_has_them(place, is_land):
    outlines = land_in((-126.0, -122.5, 48.4, 50.3)).to_polygons()
    assert any(Path(outline).contains_point(place) for outline in outlines) == is_land


def test_a_kilometre_is_as_long_across_a_map_as_up_it():
    west, east, south, north = box_around(np.array([[-135.0, 59.0], [-133.0, 61.0]]), 1.25)
    assert (north - south) / ((east - west) * 0.5) == pytest.approx(1.25)  # cos 60° is a half
    assert west < -135 < -133 < east
    assert south < 59 < 61 < north


def test_both_spawn_maps_share_one_scale_of_area():
    (sheet,) = maps.spawn_map(replace(view_of(advised()), spawn_map=SPAWNS))
    last, mean = (
        {tuple(line.get_xydata()[0]): line.get_markersize() for line in axes.lines[1:]}
        for axes in sheet.panels
    )
    assert last == pytest.approx({(-124.7, 49.5): 20}, abs=0.3)
    assert mean == pytest.approx({(-124.7, 49.5): 10, (-123.9, 49.2): 5}, abs=0.3)
    assert "without usable coordinates: 12\xa0t" in sheet.finish("map").caption


def test_a_map_of_the_open_sea_is_drawn():
    at_sea = SpawnMap(2006, 2006, [(-150.0, 40.0, 0.5, 0.5)], 0.0)
    assert "40°N" in drawn(replace(view_of(advised()), spawn_map=at_sea), "spawn_map")


def test_the_coast_has_the_ensembles_zone_and_only_stocks_of_known_position():
    rows = advised(converged=False)
    rows.add("status", zone="critical")
    rows.add("status", model="ensemble", zone="healthy")
    words, results = Words("en"), results_of(rows)
    picture = maps.coast(words, results, ["PRD", "MINE", "LOST"], {"MINE": SPAWNS})
    assert picture.alt.endswith(
        "PRD NOT CONVERGED, Healthy zone, Open, 3,100\xa0t. MINE, Status not known, No advice."
    )
    assert "Healthy zone" in texts(picture)
    assert maps.coast(words, results, ["LOST"], {}) is None


def test_the_four_panels_hold_the_limit_the_reference_points_and_both_mortalities():
    rows = with_biomass()
    rows.add("status", lrp_t=9e3, usr_t=18e3, zone="cautious")
    rows.add("series", quantity="natural_mortality", year=YEARS, mode=0.4)
    rows.add("series", quantity="fishing_mortality", gear="roe_seine", year=YEARS, mode=0.1)
    (sheet,) = advisory.four_panels(view_of(rows))
    heights = [[line.get_ydata()[-1] for line in axes.lines] for axes in sheet.panels]
    assert heights == [[pytest.approx(3.0998)], [11, 9, 18], [0.1, 0.4], []]
    assert drawn(view_of(rows), "four_panels").count("Not estimated") == 1


def test_the_rules_curve_is_the_cutoff_rule_and_passes_through_the_advice(example_results):
    advice = selected(example_results)["SOG"]
    rows = read_table(example_results / "tables/control_rule.csv")
    run_t, harvest_t = (
        np.array([float(row[name]) for row in rows if row["stock"] == "SOG"])
        for name in ("forecast_t", "harvest_t")
    )
    assert harvest_t == pytest.approx(np.clip(run_t - 21_200, 0, 0.2 * run_t), abs=1e-3)
    at_forecast = np.interp(float(advice["forecast_t"]), run_t, harvest_t, right=np.nan)
    assert at_forecast == pytest.approx(float(advice["harvest_t"]))
