"""The spawns' coordinates. They feed the maps alone, so a bad one is never an error."""

import re
import unicodedata

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree

from clupea.arrays import Floats
from clupea.prepare.reduction import Reduction, summed
from clupea.stock.places import KM_PER_DEGREE, STOCK_CENTRES, SpawnMap

COORDINATES = ["longitude", "latitude"]
# In DFO's open file no place is over 52 km from another of its stock, or 206 km from their middle.
FROM_NEAREST_KM, FROM_MIDDLE_KM = 100, 300
FEWEST_PLACES = 3  # of two, either might be the stray
_NONE = ("", "NA", "N/A", "#N/A", "NAN", "NULL", "ND", "S.O.", "-", ".")
_PART = r"(\d{1,3}(?:\.\d+)?(?:E[-+]?\d\d?)?)"
_ANGLE = re.compile(rf"([-+]?){_PART}(?:[° ]+{_PART}(?:[' ]+{_PART})?)?[°'\" ]*([NSEWO]?)")
_MARKS = str.maketrans(
    {",": ".", "\N{MINUS SIGN}": "-", "\N{PRIME}": "'", "\N{DOUBLE PRIME}": '"', "º": "°"}
)


def located(rows: pd.DataFrame, work: Reduction) -> pd.DataFrame:
    """With the coordinates in degrees, or blank where they cannot be read or believed."""
    texts = {name: rows[name].fillna("").astype(str) for name in COORDINATES}
    east, north = (
        text.map({one: degrees(one) for one in text.unique()}).astype(float)
        for text in texts.values()
    )
    given = ~np.logical_and(*(text.str.upper().isin(_NONE) for text in texts.values()))
    # Databases write 0, 0 for a place that is not known.
    given &= ((east != 0) | (north != 0)) & rows["stock"].notna()
    usable = given & (east.abs() <= 180) & (north.abs() <= 90)
    work.warn("unread_coordinates", rows[given & ~usable], "longitude")
    # In British Columbia, west often goes without saying.
    east = east.mask(rows["stock"].isin(list(STOCK_CENTRES)), -east.abs())
    rows = rows.assign(longitude=east.where(usable), latitude=north.where(usable))
    far = pd.Series(False, rows.index)
    for _, own in rows[usable].groupby("stock"):
        far[own.index] = strays(own[COORDINATES].to_numpy())
    work.warn("far_spawns", rows[far], "longitude")
    return rows.assign(**{name: rows[name].mask(far) for name in COORDINATES})


def degrees(text: str) -> float:
    """From `-124.5`, `124,5 W` or `124°30'W`; NaN from anything else."""
    text = " ".join(unicodedata.normalize("NFKC", text.translate(_MARKS)).upper().split())
    # A spreadsheet may show a negative number as (124.5) or 124.5-.
    found = _ANGLE.fullmatch(re.sub(r"^(?:\((.*)\)|(.+)-)$", r"-\1\2", text))
    if found is None:
        return np.nan
    sign, whole, minutes, seconds, side = found.groups("0")
    if max(float(minutes), float(seconds)) >= 60:
        return np.nan
    size = float(whole) + float(minutes) / 60 + float(seconds) / 3600
    return -size if sign == "-" or side in ("S", "W", "O") else size


def strays(points: Floats) -> NDArray[np.bool]:
    """(N,) whether each of one stock's (N, 2) points is far from its other places."""
    places, which = np.unique(points, axis=0, return_inverse=True)
    if len(places) < FEWEST_PLACES:
        return np.zeros(len(points), bool)
    middle = np.median(places, axis=0)
    km = (places - middle) * KM_PER_DEGREE * [np.cos(np.radians(middle[1])), 1]
    nearest_km = KDTree(km).query(km, k=2)[0][:, 1]
    far: NDArray[np.bool] = (nearest_km > FROM_NEAREST_KM) | (np.hypot(*km.T) > FROM_MIDDLE_KM)
    return far[which.ravel()]


def spawn_maps(spawns: pd.DataFrame) -> dict[str, SpawnMap]:
    """From the published `spawns`, for each stock that has any with coordinates."""
    spawns = spawns.assign(tonnes=spawns.filter(regex="_t$").sum(axis=1))
    maps = {}
    for stock, own in spawns[spawns["tonnes"] > 0].groupby("stock"):
        years = own["year"].unique()
        own = own.assign(last=own["tonnes"].where(own["year"] == years.max(), 0))
        sums = summed(own, COORDINATES, ["last", "tonnes"])
        sums["tonnes"] /= len(years)
        placed = sums["longitude"].notna()
        if placed.any():
            places = list(sums[placed].round(4).itertuples(index=False, name=None))
            unplaced_t = round(float(sums["last"][~placed].sum()), 4)
            maps[stock] = SpawnMap(int(years.min()), int(years.max()), places, unplaced_t)
    return maps
