"""Egg density, in thousands of eggs per m², and the spawners that laid the eggs.

The current set is that of Grinnell et al. 2023. The 1988 set is from Haist et al. 1988, 2.1.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from clupea.arrays import Floats

# 200 eggs per gram of female, and half of the fish female.
THOUSAND_EGGS_PER_TONNE = 100_000
FIRST_YEAR_OF_LAYERS = 1979
FIRST_YEAR_OF_NINE_INTENSITIES = 1951
KELP_SWATH_M = 2
_LAYERS_AT_INTENSITY = (0.5529, 0.9444, 1.3360, 2.1496, 2.9633, 4.1318, 5.3002, 6.5647, 7.8291)
_BOTTOM_DENSITY_PER_LAYER = 340
# (first year, last year, factor) for the lead lines that shrank.
_SHRINKAGE = {
    "HG": [(2009, 2014, 1.15)],
    "A2W": [(2009, 2014, 1.15)],
    "PRD": [(2003, 2012, 1.075), (2013, 2014, 1.15)],
    "CC": [(2003, 2013, 1.075)],
    "SOG": [(2003, 2013, 1.075)],
    "WCVI": [(2003, 2013, 1.075)],
    "A27": [(2003, 2012, 1.075)],
}


@dataclass(frozen=True)
class Coefficients:
    surface_intercept: float
    surface_per_layer: float
    algae_scale: float
    layers_power: float
    cover_power: float
    alga_factors: Mapping[str, float]
    quadrat_factors: Mapping[float, float]  # by area in m²

    def surface_density(self, layers: Any) -> Any:
        return self.surface_intercept + self.surface_per_layer * layers

    def algae_density(self, layers: Any, cover: Any, factor: Any) -> Any:
        """`cover` is a proportion, and `factor` the alga's times the quadrat's."""
        return self.algae_scale * layers**self.layers_power * cover**self.cover_power * factor


_ALGAE = ("GR", "GG", "KF", "KS", "LA", "RW", "SM", "SA")
COEFFICIENT_SETS = {
    "current": Coefficients(
        surface_intercept=14.698,
        surface_per_layer=212.218,
        algae_scale=600.567,
        layers_power=0.6355,
        cover_power=1.413,
        alga_factors=dict(
            zip(_ALGAE, (0.9715, 1, 0.9119, 1.1766, 0.6553, 0.7793, 1.1766, 1), strict=True)
        ),
        quadrat_factors={0.5: 1.0512},
    ),
    # Standing kelp and sargassum are the report's "other brown algae". It has no class for
    # grunge, which is counted with stringy algae, as in the current set.
    "1988": Coefficients(
        surface_intercept=183.252,
        surface_per_layer=76.738,
        algae_scale=868.2080,
        layers_power=0.7812,
        cover_power=1.5599,
        alga_factors=dict(
            zip(_ALGAE, (1.1742, 1, 0.8385, 0.9566, 0.9284, 0.8651, 0.9566, 1), strict=True)
        ),
        quadrat_factors={1.0: 0.9071, 0.5: 0.6050, 0.25: 1.0},
    ),
}


def layers_from_intensity(intensity: Floats, year: Floats) -> Floats:
    """NaN for an intensity that is blank or off the year's scale."""
    grade = np.where(year < FIRST_YEAR_OF_NINE_INTENSITIES, 2 * intensity - 1, intensity)
    layers: Floats = np.interp(grade, np.arange(1, 10), _LAYERS_AT_INTENSITY, np.nan, np.nan)
    return layers


def adjusted_width_1988(observed_m: Floats, statistical_area: Floats) -> Floats:
    """Surface observers miss the deep edge of a spawn, except on the steep shores of 9 to 13."""
    steep = (statistical_area >= 9) & (statistical_area <= 13)
    return np.where(steep, observed_m, 74.727 + 0.816 * observed_m)


def bottom_density(layers: Any, cover: Any) -> Any:
    return _BOTTOM_DENSITY_PER_LAYER * layers * cover


def thousand_eggs_per_plant(layers: Any, height_m: Any, stalks_per_plant: Any) -> Any:
    return 73 * layers**0.673 * height_m**0.932 * stalks_per_plant**0.703


def shrinkage_factor(stock: Any, year: Any) -> Floats:
    factor = np.ones(len(year))
    for name, periods in _SHRINKAGE.items():
        for first, last, value in periods:
            factor[np.asarray((stock == name) & (year >= first) & (year <= last))] = value
    return factor


def spawners_t(density: Any, length_m: Any, width_m: Any) -> Any:
    return density * length_m * width_m / THOUSAND_EGGS_PER_TONNE


def spawn_on_kelp_spawners_t(product_kg: Any) -> Any:
    """Product is 88% eggs, gains 13.2% in brine, and a tonne of spawners lays 238 kg of eggs."""
    return product_kg * 0.88 / 1.132 / 238
