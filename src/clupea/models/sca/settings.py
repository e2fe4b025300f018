"""Settings of the iSCAM-compatible model. The defaults are DFO's for herring."""

from pydantic import Field

from clupea.models.prior_settings import ByAge, Normal, Positive
from clupea.settings import Settings


class Beta(Settings):
    shape_low: Positive
    shape_high: Positive


class Gamma(Settings):
    shape: Positive
    rate: Positive


class ScaSettings(Settings):
    maturity: ByAge = Field(
        {2: 0.24974, 3: 0.9},
        description="Share mature by age; older fish are 1. If changed, beats an iSCAM file's.",
    )
    surface_log_q_prior: Normal | None = Field(None, description="Prior on log surface q.")
    dive_log_q_prior: Normal | None = Field(None, description="Prior on log dive q.")
    dive_weight: Positive = Field(1.1666, description="Weight of the dive index; surface is 1.")
    catch_sd: Positive = Field(0.0707, description="SD of log catch.")
    age_weight: Positive = Field(
        1.0, description="1 is iSCAM's term; 0.5 is the usual concentrated log-likelihood."
    )
    min_age_proportion: float = Field(
        0.02, ge=0, lt=0.5, description="Ages at or below this share of a sample are pooled."
    )
    m_nodes: int = Field(12, ge=3, le=200, description="Nodes of the spline of changes in log M.")
    constant_m: bool = Field(False, description="Estimate one M for all years.")
    m_step_sd: Positive = Field(0.1, description="SD of the differences of the changes in log M.")
    log_m_prior: Normal = Field(
        Normal(mean=-0.7985077, sd=0.4), description="Prior on log M in the first year."
    )
    steepness_prior: Beta = Field(
        Beta(shape_low=10, shape_high=4.925373), description="Prior on (steepness - 0.2) / 0.8."
    )
    fixed_steepness: float | None = Field(
        None, gt=0.2, lt=1, description="Hold steepness at this value."
    )
    rho_prior: Beta = Field(
        Beta(shape_low=17.08696, shape_high=39.0559),
        description="Prior on the share of the variance that is observation error.",
    )
    precision_prior: Gamma = Field(
        Gamma(shape=25, rate=28.75), description="Prior on the inverse of the total variance."
    )


class Am1Settings(ScaSettings):
    """Both catchabilities are estimated, with an informative prior."""

    surface_log_q_prior: Normal | None = Field(
        Normal(mean=-0.569, sd=0.274), description="Prior on log surface q."
    )
    dive_log_q_prior: Normal | None = Field(
        Normal(mean=-0.569, sd=0.274), description="Prior on log dive q."
    )


class Am2Settings(ScaSettings):
    """The dive index is all but absolute."""

    dive_log_q_prior: Normal | None = Field(
        Normal(mean=0, sd=0.01), description="Prior on log dive q."
    )
