"""The egg-density equations, against values worked by hand."""

from math import sqrt

import numpy as np
import pytest
from pytest import approx

from clupea.ingest.schema import load_schemas
from clupea.prepare.spawn import egg_density
from tests.prepare.folders import codes, found, prepare


def table(name, *rows):
    headers = [column.header for column in load_schemas()[name].columns.values()]
    lines = [",".join(headers), *(row + "," * (len(headers) - 1 - row.count(",")) for row in rows)]
    return {f"{name}.csv": "\n".join(lines) + "\n"}


SURVEY = {
    **table("locations", "1,CC,7,72,1", "2,CC,9,91,1"),
    **table(
        "spawn_events",
        "1985,1,1,Surface,1000,100",
        "1970,2,1,Surface,1000,100",
        "2000,1,1,Dive,9999,,1000",
        "2000,2,1,Dive,1000",
        "2001,1,1,Dive,1000",
    ),
    **table("spawn_surface", "1985,1,1,,2,50,4,25", "1970,2,1,5"),
    **table(
        "spawn_transects",
        "2000,1,1,1,100,0.5",
        "2000,1,1,2,50,0.5",
        "2000,2,1,1,100,0.5",
        "2001,1,1,1,100,0.25",
    ),
    **table(
        "spawn_quadrats",
        "2000,1,1,1,1,1,100",
        "2000,1,1,2,1,2,50",
        "2000,2,1,1,1,1,100",
        "2001,1,1,1,1",
    ),
    **table("spawn_algae", "2001,1,1,1,1,SA,2,50"),
}


@pytest.fixture(scope="module")
def surveyed(tmp_path_factory):
    prepared = prepare(tmp_path_factory.mktemp("survey"), SURVEY, {"coefficients": "1988"})
    return prepared.tables


def test_the_1988_set_from_records_to_tonnes(surveyed):
    index = surveyed["spawn_index"].set_index("year")
    # Two layers: (183.252 + 153.476) x 1000 m x (74.727 + 81.6) m / 100,000.
    assert index["tonnes"][1985] == approx(336.728 * 1.56327)
    # Intensity 5 is 2.9633 layers, and widths in area 9 are not adjusted.
    assert index["tonnes"][1970] == approx(410.6497, abs=1e-4)
    # Rock: 340 x 1000 m x 75 m, and 340 x 1000 m x 100 m.
    assert index["tonnes"][2000] == approx(255 + 340)
    # 868.208 x 2^0.7812 x 0.5^1.5599 = 868.208 x 1.71856 x 0.339175.
    assert index["tonnes"][2001] == approx(506.07, abs=0.01)
    assert index["method"].tolist() == ["surface", "surface", "dive", "dive"]


def test_the_standard_error_of_a_dive_index(surveyed):
    # Transects imply 340 t and 170 t: a standard error of 85 t, and a squared coefficient of
    # variation of 2/9 for one transect, which the spawn with a single transect borrows.
    errors = surveyed["spawn_index"].set_index("year")["standard_error_t"]
    assert errors[2000] == approx(sqrt(85**2 + 340**2 * 2 / 9))
    assert np.isnan(errors[1985])
    sections = surveyed["spawn_sections"].query("year == 2000")
    assert sections["section"].tolist() == [72, 91]
    assert sections[["tonnes", "standard_error_t"]].iloc[0].tolist() == approx([255, 85])


@pytest.mark.parametrize(
    ("alga", "quadrat_m2", "density"),
    [
        ("GR", 0.25, 1019.450),
        ("RW", 0.25, 751.087),
        ("KF", 0.25, 727.992),
        ("KS", 0.25, 830.528),
        ("SM", 0.25, 830.528),
        ("LA", 0.25, 806.044),
        ("SA", 1.0, 787.551),
        ("SA", 0.5, 525.266),
    ],
)
def test_one_layer_at_full_cover_in_the_1988_set(alga, quadrat_m2, density):
    chosen = egg_density.COEFFICIENT_SETS["1988"]
    factor = chosen.alga_factors[alga] * chosen.quadrat_factors[quadrat_m2]
    assert chosen.algae_density(1, 1, factor) == approx(density, abs=1e-3)


def test_the_five_grades_before_1951_spread_over_the_nine():
    layers = egg_density.layers_from_intensity(np.array([3, 3, 6.0]), np.array([1950, 1951, 1950]))
    assert layers == approx([2.9633, 1.3360, np.nan], nan_ok=True)


def test_what_the_equations_cannot_take_is_an_error(tmp_path):
    prepared = prepare(tmp_path, {**SURVEY, **table("spawn_surface", "1985,1,1,5")})
    assert found(prepared) == [
        ("no_egg_layers", "spawn_surface.csv", 2, None),
        ("quadrat_size", "spawn_transects.csv", 5, "Quadrat_Size"),
    ]


def test_orphans_are_errors_but_a_table_alone_can_be_validated(tmp_path):
    files = {
        **table("spawn_quadrats", "2000,1,1,1,1,1,0.5"),
        **table("spawn_algae", "2000,1,1,1,2,XX,2,50"),
    }
    prepared = prepare(tmp_path, files)
    assert found(prepared) == [
        ("unknown_code", "spawn_algae.csv", 2, "Type_Vegetation"),
        ("orphan_row", "spawn_algae.csv", 2, "Station"),
    ]
    assert codes(prepared, "blocks_fit") == ["missing_table"]
    assert codes(prepared, "warning") == ["cover_as_proportion"]
