"""Settings of the samplers and the bootstrap."""

from pydantic import Field

from clupea.settings import Settings


class ChainSettings(Settings):
    draws: int = Field(1000, ge=20, le=100_000, description="Draws kept from each chain.")
    warmup: int = Field(500, ge=50, le=100_000, description="Iterations spent on tuning.")
    target_accept: float = Field(
        0.9, gt=0.5, lt=1, description="Mean acceptance that the step size is tuned to."
    )
    max_thinning: int = Field(
        8,
        ge=1,
        le=1000,
        description="A chain that mixes slowly runs on, up to this many times `draws`.",
    )


class PosteriorSettings(ChainSettings):
    chains: int = Field(4, ge=2, le=64, description="Chains. Four share a job.")


class BootstrapSettings(Settings):
    models: list[str] = Field(
        [], description="Models to bootstrap, of those that are run. age1987 always is."
    )
    replicates: int = Field(50, ge=2, le=10_000, description="Replicates per stock and model.")
    batch_size: int = Field(25, ge=1, description="Replicates per job.")
