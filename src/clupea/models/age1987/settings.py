"""Settings of the 1987 age-structured model. The defaults follow Haist et al. 1988, section 3."""

from pydantic import Field

from clupea.models.prior_settings import Positive, RecruitmentSpan, SharesOfYear


class Age1987Settings(RecruitmentSpan):
    natural_mortality: float = Field(0.45, gt=0, le=2, description="M, for all ages and years.")
    mortality_shares: SharesOfYear = Field(
        [0.9, 0.05, 0.05], description="Share of the year's M in each gear's period."
    )
    index_variance: Positive = Field(0.05, description="Variance of the log spawn index.")
    recruitment_variance: Positive = Field(
        0.25, description="Variance of log recruitment about the Ricker curve."
    )
    catch_variance: Positive = Field(0.0025, description="Variance of the log catch in numbers.")
    pool_ages_from: int = Field(
        7, ge=4, description="This age and older form one class in the likelihood of the samples."
    )
    weight_per_fish: float = Field(
        0.4, gt=0, le=1, description="Sample weight per fish aged, where the data give no weight."
    )
    max_sample_weight: Positive | None = Field(None, description="A cap on every sample's weight.")
    availability_sd: Positive = Field(
        2.0, description="SD of the weak prior on yearly logit availability at ages 2 and 3."
    )
