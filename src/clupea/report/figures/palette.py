"""Colours that readers with any common colour blindness can tell apart (Okabe and Ito 2008).

Whatever differs in colour differs in dash or marker too, for printing in grey.
"""

from collections.abc import Collection
from itertools import count
from typing import Any

import numpy as np
from matplotlib import colormaps

BLUE, ORANGE, GREEN, PURPLE = "#0072b2", "#e69f00", "#009e73", "#cc79a7"
SKY, VERMILION, INK, GREY = "#56b4e9", "#d55e00", "#222222", "#8a8a8a"
ALARM = "#b00020"

_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, GREY)
_DASHES = ("-", (0, (5, 1.5)), (0, (1, 1)), (0, (5, 1.5, 1, 1.5)))
_MARKERS = "os^DvP"
_COMPONENTS = (
    "index_surface",
    "index_dive",
    "ages_other",
    "ages_roe_seine",
    "ages_roe_gillnet",
    "recruitment",
    "priors",
    "m_steps",
    "catch",
    "stock_recruit",
    "q_prior",
    "penalties",
    "high_f_prior",
    "index",
    *("m_errors", "first_numbers", "tilt", "m_prior", "mean_residual"),
)
_MODELS = (
    "hcam",
    "sca_am2",
    "escapement",
    "sisca",
    "age1987",
    "sca_am1",
    "siscah_ddm",
    "siscah_dim",
)

STYLE: dict[str, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "clupea",
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.xmargin": 0.025,
    "grid.color": "#e6e6e6",
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "ytick.left": False,
    "ytick.major.pad": 0,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0,
    "legend.labelspacing": 0.4,
    "legend.columnspacing": 1,
    "legend.handlelength": 1.8,
    "legend.handletextpad": 0.4,
}


def colour(position: int) -> str:
    return _COLOURS[position % len(_COLOURS)]


def by_age(count: int) -> Any:
    """From dark to light, which grey print keeps too."""
    return colormaps["viridis"](np.linspace(0, 0.9, count))


def line(position: int, **changes: Any) -> dict[str, Any]:
    return {"color": colour(position), "linestyle": _DASHES[position % len(_DASHES)], **changes}


def point(position: int, **changes: Any) -> dict[str, Any]:
    marker = _MARKERS[position % len(_MARKERS)]
    return {"color": colour(position), "marker": marker, "linestyle": "none", **changes}


def dotted_line(position: int) -> dict[str, Any]:
    return point(position, markersize=3) | line(position)


def place_of(name: str, among: Collection[str] = ()) -> int:
    """A model, or a part of the objective, looks the same in every figure.

    A user's takes a place that none of the others `among` has."""
    places = {one: known.index(one) for known in (_COMPONENTS, _MODELS) for one in known}
    if name in places:
        return places[name]
    taken = {places.get(one) for one in among}
    free = (place for place in count() if place not in taken)
    return dict(zip(sorted({name, *among} - places.keys()), free, strict=False))[name]
