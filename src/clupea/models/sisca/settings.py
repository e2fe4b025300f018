"""Settings of SISCA. docs/sisca.md says which defaults are published and which are assumed."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from clupea.models.instant_settings import InstantSettings
from clupea.models.prior_settings import LogNormal, Positive, Share
from clupea.settings import Settings

Correlation = Annotated[float, Field(ge=0, le=0.99)]


class SdPrior(Settings):
    """An inverse gamma prior on a variance, worth so many observations with this SD."""

    sd: Positive
    observations: Positive


class SiscaSettings(InstantSettings):
    steepness: float = Field(default=0.67, gt=0.2, lt=1, description="Of the Beverton-Holt curves.")
    recruitment_sd: Positive = Field(default=0.89, description="SD of log recruitment.")
    recruitment_correlation: Correlation = Field(
        default=0.5, description="Of recruitment among areas."
    )
    m_step_sd: Positive = Field(default=0.1, description="SD of the yearly steps of log M.")
    m_correlation: Correlation = Field(default=0.5, description="Of those steps among areas.")
    m_prior: LogNormal = Field(
        default=LogNormal(median=0.45, log_sd=0.4), description="On the common M of the first year."
    )
    seine_a50_prior: LogNormal = Field(
        default=LogNormal(median=3, log_sd=0.5),
        description="On the age at 50% selectivity of every gear but the gillnet.",
    )
    gillnet_a50_prior: LogNormal = Field(
        default=LogNormal(median=5, log_sd=0.5), description="Likewise for the gillnet."
    )
    selectivity_step_prior: LogNormal = Field(
        default=LogNormal(median=1, log_sd=0.5),
        description="On the years from 50% to 95% selectivity.",
    )
    area_sd: Positive = Field(
        default=0.1,
        description="SD of an area's log M and log selectivity about the common values.",
    )
    surface_q_prior: LogNormal | None = Field(
        default=LogNormal(median=0.566, log_sd=1),
        description="On each area's conditional q. Without it, a lightly fished stock that has "
        "no dive survey has no upper limit.",
    )
    index_sd_prior: SdPrior = Field(
        default=SdPrior(sd=0.4, observations=10), description="On the SD of each area's log index."
    )
    age_sd_prior: SdPrior = Field(
        default=SdPrior(sd=0.5, observations=2),
        description="Keeps the conditional SD of a short series of age samples above zero.",
    )
    min_age_proportion: float = Field(
        default=0.02,
        ge=0,
        lt=0.5,
        description="Ages at or below this share of a sample are pooled.",
    )
    min_fish_aged: float = Field(default=200, ge=1, description="Smaller age samples are left out.")
    exact_harvest_rate: float = Field(
        default=0.9, gt=0, lt=1, description="Above this, a harvest rate is bent to stay below 1."
    )
    ponding_mortality: float = Field(
        default=0.3, ge=0, description="Instantaneous mortality of fish ponded for spawn on kelp."
    )
    pond_spawning_share: float = Field(
        default=0.35, gt=0, le=1, description="Share of the mature fish in a pond that spawn."
    )
    movement: dict[int, dict[str, dict[str, Share]]] = Field(
        default={},
        description="By first age, origin and destination, the share of fish that move each "
        "year. The rest stay. An age's table holds until the next age that is listed.",
    )

    @model_validator(mode="after")
    def _movement_conserves_fish(self) -> Self:
        for age, table in self.movement.items():
            for origin, shares in table.items():
                total = sum(shares.values())
                if total > 1 + 1e-9 or (origin in shares and total < 1 - 1e-9):
                    raise ValueError(
                        f"movement from {origin} at age {age} sums to {total:g}; it must be at "
                        "most 1, and exactly 1 if the share that stays is given"
                    )
        return self
