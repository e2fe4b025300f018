"""Settings of HCAMv2. The defaults are those of Cleary et al. 2010, table 2."""

from typing import Literal

from pydantic import Field

from clupea.models.prior_settings import ByAge, LogNormal, Normal, Positive, SharesOfYear
from clupea.settings import Settings


class HcamSettings(Settings):
    availability: ByAge = Field(
        {2: 0.25, 3: 0.9},
        description="Share mature by age; older fish are 1. If changed, beats an iSCAM file's.",
    )
    mortality_shares: SharesOfYear = Field(
        [0.9, 0.05, 0.05], description="Share of the year's M in each gear's period."
    )
    mean_m_prior: Normal = Field(Normal(mean=0.45, sd=0.2), description="Prior on the mean of M.")
    m_step_sd: Positive = Field(0.1, description="SD of the random walk in log M.")
    constant_m: bool = Field(False, description="Estimate one M for all years.")
    recruitment_sd: Positive = Field(0.8, description="SD of log recruitment.")
    steepness_prior: LogNormal = Field(
        LogNormal(median=0.67, log_sd=0.17), description="Prior on steepness, within 0.2 to 0.99."
    )
    fixed_steepness: float | None = Field(
        None, gt=0.2, lt=0.99, description="Hold steepness at this value."
    )
    initial_f_prior: LogNormal = Field(
        LogNormal(median=0.3166, log_sd=0.6633), description="Prior on F before the first year."
    )
    high_f_from: Positive = Field(10.0, description="The prior on each F is flat up to this.")
    high_f_sd: Positive = Field(10.0, description="SD of the half-normal prior on F above that.")
    surface_sd: Positive = Field(0.35, description="SD of the log surface index.")
    dive_sd: Positive = Field(0.30, description="SD of the log dive index.")
    age_likelihood: Literal["multinomial", "robust_normal"] = Field(
        "multinomial", description="Equation T8.1 or T8.2 of Cleary et al. 2010."
    )
    age_process_error: float = Field(
        0.009, ge=0, description="A sample of n fish counts as n / (1 + this * n)."
    )
    gillnet_full_from_age: int | None = Field(
        None, ge=2, description="Hold gillnet selectivity at 1 from this age."
    )
    weak_prior_scale: Positive = Field(
        1.0, description="Widens the priors on R0 and selectivity, which the original left flat."
    )
