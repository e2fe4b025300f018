"""The years whose recruitment is ranked into poor, average and good."""

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.errors import CannotFitError
from clupea.models.span_settings import RecruitmentSpan

MIN_YEARS = 3  # one for each third


def within_span(strength: Floats, years: Ints, span: RecruitmentSpan) -> Floats:
    """The known values of `strength` (T,) in the span; there must be enough to rank."""
    first = span.first_recruitment_year or years[0]
    last = span.last_recruitment_year or years[-1]
    ranked: Floats = strength[(first <= years) & (years <= last) & np.isfinite(strength)]
    if ranked.size < MIN_YEARS:
        raise CannotFitError(
            "too_little_data",
            f"too little data to rank recruitment: {ranked.size} years from {first} to {last} "
            f"give an estimate of it (needs {MIN_YEARS}); check the spawn index, the seine "
            "samples, first_recruitment_year and last_recruitment_year",
        )
    return ranked
