"""The least that an age-structured model needs, and the schedules that models take by age."""

from collections.abc import Mapping

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.errors import CannotFitError
from clupea.models.forecast import RECRUITMENT_AGE
from clupea.stock.data import StockData

MIN_YEARS = 10
MIN_SURVEYS = 5
MIN_AGE_SAMPLES = 3
MAX_CATCH_OVER_INDEX = 50


def require_enough_data(data: StockData) -> None:
    """Raise CannotFitError unless the record can support a catch-at-age model."""
    counts = {
        "years of data": (data.years.size, MIN_YEARS),
        "years of spawn index": (data.surveyed.sum(), MIN_SURVEYS),
        "years of age samples": (data.age_counts.any(axis=(1, 2)).sum(), MIN_AGE_SAMPLES),
    }
    short = [f"{n} {what} (needs {least})" for what, (n, least) in counts.items() if n < least]
    if short:
        raise CannotFitError("too_little_data", f"too little data to fit: {'; '.join(short)}")
    if not data.ages[0] < RECRUITMENT_AGE < data.ages[-1]:
        raise CannotFitError("too_few_ages", "the forecast needs ages 2, 3 and 4 at least")
    require_plausible_catch(data)


def require_plausible_catch(data: StockData) -> None:
    """A model can always explain a catch by inventing fish, and would then advise on them.

    In DFO's record no year's catch is even 10 times the stock's largest index.
    """
    yearly_t = data.catch_t.sum(axis=1)
    largest_index_t = np.nanmax(data.index_t)
    if yearly_t.max() > MAX_CATCH_OVER_INDEX * largest_index_t:
        raise CannotFitError(
            "catch_too_large",
            f"the catch of {yearly_t.max():,.0f} t in {data.years[yearly_t.argmax()]} is over "
            f"{MAX_CATCH_OVER_INDEX} times the largest spawn index ({largest_index_t:,.0f} t), "
            "too large for any plausible stock; check the units of both",
        )


def schedule_at(ages: Ints, by_age: Mapping[int, float]) -> Floats:
    """A schedule such as maturity: 0 below the listed ages, 1 above, and linear in any gap."""
    listed = sorted(by_age)
    shares: Floats = np.interp(ages, listed, [by_age[age] for age in listed], left=0, right=1)
    return shares
