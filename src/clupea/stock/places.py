"""Where stocks spawn."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

KM_PER_DEGREE = 111.2
_FILE = "spawn_maps.json"
# Longitude and latitude: the median of each stock's locations in DFO's open spawn index.
STOCK_CENTRES = {
    "HG": (-131.4, 52.5),
    "PRD": (-130.5, 54.1),
    "CC": (-128.3, 52.2),
    "SOG": (-124.0, 49.4),
    "WCVI": (-126.0, 49.3),
    "A27": (-127.9, 50.5),
    "A2W": (-132.5, 53.3),
}


@dataclass(frozen=True)
class SpawnMap:
    first_year: int
    last_year: int
    places: list[tuple[float, float, float, float]]
    """Longitude, latitude, the last year's tonnes, and the mean over the years with any spawn."""
    unplaced_t: float
    """The last year's spawn that has no usable coordinates."""


def write_spawn_maps(maps: Mapping[str, SpawnMap], folder: Path) -> None:
    (folder / _FILE).write_text(json.dumps({stock: vars(one) for stock, one in maps.items()}))


def read_spawn_maps(folder: Path) -> dict[str, SpawnMap]:
    saved = json.loads((folder / _FILE).read_bytes())
    return {
        stock: SpawnMap(**one | {"places": list(map(tuple, one["places"]))})
        for stock, one in saved.items()
    }
