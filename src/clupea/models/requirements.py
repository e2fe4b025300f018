"""What the models need of the data, and their settings as they apply to those data."""

from collections.abc import Mapping

import numpy as np

from clupea.arrays import Bools, Floats, Ints
from clupea.errors import CannotFitError
from clupea.models.forecast import RECRUITMENT_AGE
from clupea.models.prior_settings import RecruitmentSpan
from clupea.settings import Settings
from clupea.stock.data import StockData

MIN_YEARS = 10
MIN_SURVEYS = 5
MIN_AGE_SAMPLES = 3
MIN_AGES = 3
MIN_RANKED_YEARS = 3  # one for each third
MAX_CATCH_OVER_INDEX = 50


def require_enough_data(data: StockData, free_scale: bool = False) -> None:
    """Raise CannotFitError unless the record can support a catch-at-age model."""
    counts = {
        "years of data": (data.years.size, MIN_YEARS),
        "years of spawn index": (data.surveyed.sum(), MIN_SURVEYS),
        "years of age samples": (data.age_counts.any(axis=(1, 2)).sum(), MIN_AGE_SAMPLES),
    }
    short = [f"{n} {what} (needs {least})" for what, (n, least) in counts.items() if n < least]
    if short:
        raise CannotFitError("too_little_data", f"too little data to fit: {'; '.join(short)}")
    if not data.ages[0] <= RECRUITMENT_AGE < data.ages[-1] or data.ages.size < MIN_AGES:
        raise CannotFitError(
            "too_few_ages",
            f"the data have ages {data.ages[0]} to {data.ages[-1]}; the forecast needs "
            f"{MIN_AGES} ages at least, among them the recruits of age 3 and the fish of age 4",
        )
    require_plausible_catch(data, free_scale)


def require_plausible_catch(data: StockData, free_scale: bool = False) -> None:
    """A model can always explain a catch by inventing fish, and would then advise on them.

    In DFO's record no year's catch is even 10 times the stock's largest index. `free_scale`
    says that the model assumes nothing of the index's scale, and so can take it in any unit.
    """
    if data.index_unit and free_scale:
        return
    if data.index_unit:
        raise CannotFitError(
            "index_not_in_tonnes",
            f"the spawn index is in {data.index_unit}, but this model takes it as tonnes; give its "
            "method as surface, whose scale hcam and sca_am2 estimate",
        )
    yearly_t = data.catch_t.sum(axis=1)
    largest_index_t = np.nanmax(data.index_t)
    if yearly_t.max() > MAX_CATCH_OVER_INDEX * largest_index_t:
        raise CannotFitError(
            "catch_too_large",
            f"the catch of {yearly_t.max():,.0f} t in {data.years[yearly_t.argmax()]} is over "
            f"{MAX_CATCH_OVER_INDEX} times the largest spawn index ({largest_index_t:,.0f} t), "
            "too large for any plausible stock; check the units of both, or set data.index_units",
        )


def shares_by_gear(data: StockData, mortality_shares: list[float], model: str) -> Floats:
    if len(mortality_shares) != len(data.gears):
        raise CannotFitError("settings", f"{model}.mortality_shares needs {len(data.gears)} shares")
    return np.array(mortality_shares)


def ranked_years(years: Ints, span: RecruitmentSpan, known: Bools | bool = True) -> Bools:
    """The years whose recruitment is ranked into poor, average and good; there must be enough."""
    first = span.first_recruitment_year or years[0]
    last = span.last_recruitment_year or years[-1]
    ranked: Bools = (first <= years) & (years <= last) & known
    if ranked.sum() < MIN_RANKED_YEARS:
        raise CannotFitError(
            "too_little_data",
            f"too little data to rank recruitment: {ranked.sum()} years from {first} to {last} "
            f"give an estimate of it (needs {MIN_RANKED_YEARS}); check the spawn index, the seine "
            "samples, first_recruitment_year and last_recruitment_year",
        )
    return ranked


def schedule_at(ages: Ints, by_age: Mapping[int, float]) -> Floats:
    """A schedule such as maturity: 0 below the listed ages, 1 above, and linear in any gap."""
    listed = sorted(by_age)
    shares: Floats = np.interp(ages, listed, [by_age[age] for age in listed], left=0, right=1)
    return shares


def maturity_of(data: StockData, settings: Settings, key: str) -> tuple[Floats, tuple[str, ...]]:
    """Maturity (A,), and a caveat if the data's own differs from the setting `key`.

    A setting that was changed from its default wins; otherwise the data do.
    """
    configured = schedule_at(data.ages, getattr(settings, key))
    default = schedule_at(data.ages, type(settings).model_fields[key].default)
    if data.maturity is None or np.allclose(data.maturity, configured):
        return configured, ()
    if np.array_equal(configured, default):
        return data.maturity, ("maturity_from_file",)
    return configured, ("maturity_from_config",)
