"""How DFO sets iSCAM up for herring."""

from typing import Any

import numpy as np

from clupea.arrays import Floats

FISHERY_GEARS = {1: "other", 2: "roe_seine", 3: "roe_gillnet"}
SURVEY_GEARS = {4: "surface", 5: "dive"}
USUAL_INDEX_WEIGHT = {"surface": 1.0, "dive": 1.1666}
END_MARKER = 999
AGE_BLOCK_MARKER = -12345
WRITTEN_HERE = "# Data file for iSCAM, written by clupea"
# iSCAM has no such setting, so a control file can carry it only in a comment.
AGE_WEIGHT_COMMENT = "# clupea age_weight:"
# With fewer age samples a gear's curve is held at these ages of 50% and this spread.
LEAST_SAMPLES_FOR_SELECTIVITY = 2
HELD_A50, HELD_SPREAD = {1: 3.0, 2: 3.0, 3: 5.0}, 0.5
_ALLOCATION_YEARS = 20


def usual_maturity(ages: Any) -> Any:
    return np.select([ages < 2, ages == 2, ages == 3], [0, 0.24974, 0.9], 1.0)


def usual_allocation(catch_t: Floats) -> Floats:
    """The gears' shares in the last 20 years with catch. `catch_t` is by year and gear."""
    recent_t = catch_t[catch_t.any(axis=1)][-_ALLOCATION_YEARS:].sum(axis=0)
    shares: Floats = recent_t / (recent_t.sum() or 1)
    return shares


def usual_catch_options_t(last_index_t: float) -> list[float]:
    """For a projection file, which must list some: round steps to about 30% of the last index."""
    step_t = max(float(f"{0.03 * last_index_t:.1g}"), 1.0)
    return [step_t * steps for steps in range(11)]
