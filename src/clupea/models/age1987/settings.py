"""Settings of the 1987 age-structured model. The defaults follow Haist et al. 1988, section 3."""

from typing import Self

from pydantic import Field, model_validator

from clupea.models.prior_settings import Positive
from clupea.settings import Settings


class Age1987Settings(Settings):
    natural_mortality: float = Field(0.45, gt=0, le=2, description="M, for all ages and years.")
    mortality_shares: list[Positive] = Field(
        [0.9, 0.05, 0.05], description="Share of the year's M in each gear's period."
    )
    index_variance: Positive = Field(0.05, description="Variance of the log spawn index.")
    recruitment_variance: Positive = Field(
        0.25, description="Variance of log recruitment about the Ricker curve."
    )
    catch_variance: Positive = Field(0.0025, description="Variance of the log catch in numbers.")

    @model_validator(mode="after")
    def _shares_fill_the_year(self) -> Self:
        if abs(sum(self.mortality_shares) - 1) > 1e-9:
            raise ValueError("mortality_shares must sum to 1")
        return self
