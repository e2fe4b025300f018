"""The spawns' coordinates."""

import math

import numpy as np
import pytest

from clupea.prepare.folder import prepare_folder
from clupea.prepare.settings import DataSettings
from clupea.prepare.spawn.places import degrees, spawn_maps, strays
from tests.outside_data import outside

HEADER = (
    "Region,Year,StatisticalArea,Section,LocationCode,SpawnNumber,Longitude,Latitude,Method,"
    "Surface,Macrocystis,Understory\n"
)
GOOD = [(2001, 1, "-124.7,49.5", 100), (2002, 1, "-124.7,49.5", 300), (2001, 2, "-124.2,49.3", 50)]
GOOD += [(2002, 3, "-123.9,49.2", 20)]


def prepared(folder, spawns, header=HEADER):
    lines = [f"SoG,{y},14,142,{n},1,{at},Dive,NA,NA,{t}\n" for y, n, at, t in spawns]
    (folder / "spawns.csv").write_text(header + "".join(lines), encoding="utf-8")
    return prepare_folder({"spawns.csv": folder / "spawns.csv"}, DataSettings())


def about_places(found):
    codes = ("far_spawns", "unread_coordinates")
    return [(one.code, one.line) for one in found.problems if one.code in codes]


@pytest.mark.parametrize(
    "text",
    [
        "-124.5",
        "\N{MINUS SIGN}124,5",
        "124.5 W",
        "124,5° O",
        "124°30'W",
        "-124 30 00",
        "-1.245e+02",
        "(124.5)",
        "124.5-",
        "124° 30' 0\" w",
    ],
)
def test_degrees_are_read_as_people_write_them(text):
    assert degrees(text) == -124.5


@pytest.mark.parametrize("text", ["", "north", "5483920", "49 75", "12-13"])
def test_anything_else_is_no_angle(text):
    assert math.isnan(degrees(text))


def test_a_map_has_the_last_year_and_the_mean_of_each_place(tmp_path):
    found = prepared(tmp_path, [*GOOD, (2002, 4, "NA,NA", 7), (2002, 5, "0,0", 1)])
    spawns = spawn_maps(found.tables["spawns"])["SOG"]
    assert spawns.places == [
        (-124.7, 49.5, 300, 200),
        (-124.2, 49.3, 0, 25),
        (-123.9, 49.2, 20, 10),
    ]
    assert (spawns.first_year, spawns.last_year, spawns.unplaced_t) == (2001, 2002, 8)
    assert about_places(found) == []


@pytest.mark.parametrize(
    ("at", "code"),
    [
        ("-128.3,52.2", "far_spawns"),  # on the Central Coast
        ("-124.2,48.2", "far_spawns"),  # a slip of one digit
        ("49.3,-124.2", "unread_coordinates"),  # exchanged
        ("412000,5460000", "unread_coordinates"),  # UTM
        ("-124.2,see chart", "unread_coordinates"),
        ("-124.2,", "unread_coordinates"),
    ],
)
def test_a_bad_point_is_a_warning_and_off_the_map_but_its_spawn_counts(tmp_path, at, code):
    found = prepared(tmp_path, [*GOOD, (2002, 4, at, 9)])
    assert about_places(found) == [(code, 6)]
    assert found.stocks["SOG"].index_t[-1] == 329
    spawns = spawn_maps(found.tables["spawns"])["SOG"]
    assert (len(spawns.places), spawns.unplaced_t) == (3, 9)


def test_west_goes_without_saying_in_british_columbia(tmp_path):
    found = prepared(tmp_path, [*GOOD, (2002, 4, "124.3,49.3", 9)])
    assert about_places(found) == []
    assert found.tables["spawns"]["longitude"].max() == -123.9


def test_without_coordinates_there_is_no_map_and_no_warning(tmp_path):
    found = prepared(tmp_path, GOOD, HEADER.replace("Longitude,Latitude", "Boat,Crew"))
    assert (spawn_maps(found.tables["spawns"]), about_places(found)) == ({}, [])


def test_two_strays_side_by_side_do_not_vouch_for_each_other():
    points = np.array([[-124.7, 49.5], [-124.2, 49.3], [-123.9, 49.2], [-131, 53], [-131.1, 53]])
    assert strays(points).tolist() == [False, False, False, True, True]


def test_dfos_open_file_raises_no_alarm_and_its_map_holds_the_published_index():
    path = outside("external/open-data/Pacific_herring_spawn_index_data_2025_EN.csv")
    found = prepare_folder({path.name: path}, DataSettings(), last_year=2016)
    assert about_places(found) == []
    spawns = spawn_maps(found.tables["spawns"])["SOG"]
    mapped_t = sum(place[2] for place in spawns.places) + spawns.unplaced_t
    assert mapped_t == pytest.approx(129_501.6, abs=0.1)  # Kronlund et al. 2018
