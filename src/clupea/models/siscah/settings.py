"""Settings of SISCAH. The defaults are DFO's for the Strait of Georgia in 2024."""

from typing import Self

from pydantic import Field, model_validator

from clupea.models.instant_settings import MATURITY, InstantSettings
from clupea.models.prior_settings import ByAge, LogNormal, Positive
from clupea.settings import Settings

PUBLISHED_M_BASE = {"SOG": 0.562}
RECRUITMENT_SD = "SD of log recruitment."


class SelectivitySteps(Settings):
    other: Positive = Field(default=0.9, description="The food, bait and reduction fisheries.")
    roe_seine: Positive = Field(default=0.95, description="The roe seine fishery.")
    roe_gillnet: Positive = Field(default=1.19, description="The roe gillnet fishery.")


class SiscahSettings(InstantSettings):
    maturity: ByAge = Field(default={2: 0.24974, 3: 0.9}, description=MATURITY)
    steepness: float = Field(default=0.7, gt=0.2, lt=1, description="Of the Beverton-Holt curve.")
    recruitment_sd: Positive = Field(default=0.7, description=RECRUITMENT_SD)
    m_sd: Positive = Field(default=0.3, description="SD of the yearly errors of log M.")
    m_prior: LogNormal = Field(
        default=LogNormal(median=0.45, log_sd=0.4), description="On the first year's M."
    )
    surface_q_prior: LogNormal = Field(
        default=LogNormal(median=1, log_sd=1), description="On the surface survey's q."
    )
    selectivity_steps: SelectivitySteps = Field(
        default=SelectivitySteps(), description="Years from 50% to 95% selectivity."
    )
    min_age_proportion: float = Field(
        default=0.02, gt=0, lt=0.5, description="Ages below this share of a sample are pooled."
    )
    min_fish_aged: float = Field(default=200, ge=1, description="Smaller age samples are left out.")
    recruitment_tilt: float = Field(
        default=4,
        ge=0,
        le=8,
        description="Weight of a term that favours low recruitment deviations, and so a high mean "
        "recruitment for the last three cohorts. 0 leaves it out.",
    )
    mean_recruitment_prior: bool = Field(
        default=True,
        description="Give recruitment a prior about its mean, beside that about the curve. "
        "False needs a `recruitment_tilt` of 0.",
    )
    mean_residual_weight: float = Field(
        default=1, ge=0, description="Of the penalty on the mean residual from the curve."
    )
    scale_prior: bool = Field(
        default=True, description="Add log B0 and log mean recruitment to the objective."
    )
    ponding_mortality: float = Field(
        default=0.315, ge=0, description="Of fish ponded for spawn on kelp, beside M."
    )

    @model_validator(mode="after")
    def _tilt_is_held(self) -> Self:
        """Nothing else stops the tilt from raising the mean, and the forecast, without limit."""
        if self.recruitment_tilt and not self.mean_recruitment_prior:
            raise ValueError("without mean_recruitment_prior, recruitment_tilt must be 0")
        return self


class DimSettings(SiscahSettings):
    """M is a random walk."""


class DdmSettings(SiscahSettings):
    """M rises as the stock falls."""

    recruitment_sd: Positive = Field(default=0.8, description=RECRUITMENT_SD)
    m_prior: LogNormal = Field(
        default=LogNormal(median=0.45, log_sd=0.2), description="On the unfished stock's M."
    )
    m_base: float | None = Field(
        default=None,
        gt=0,
        le=2,
        description="M at a very large biomass. Default: DFO's 0.562 for SOG; for other stocks, "
        "the value that fits the index and ages best.",
    )
