"""The year of a model whose fisheries are instants: settings that two models share."""

from typing import Self

from pydantic import Field, model_validator

from clupea.models.prior_settings import ByAge, Positive, Share
from clupea.settings import Settings

MATURITY = "Share mature by age; older fish are 1. If changed, beats an iSCAM file's."


class Timing(Settings):
    """Fractions of the year, which starts on 1 July."""

    other: Share = Field(default=0.54, description="The food, bait and reduction fisheries.")
    roe_seine: Share = Field(default=0.766, description="The roe seine fishery.")
    roe_gillnet: Share = Field(default=0.774, description="The roe gillnet fishery.")
    spawning: Share = Field(default=0.79, description="Ponding, then spawning.")

    @model_validator(mode="after")
    def _fisheries_first(self) -> Self:
        if max(self.other, self.roe_seine, self.roe_gillnet) > self.spawning:
            raise ValueError("no fishery may come after spawning")
        return self


class InstantSettings(Settings):
    timing: Timing = Field(
        default=Timing(), description="When each gear fishes and the fish spawn."
    )
    maturity: ByAge = Field(default={2: 0.25, 3: 0.9}, description=MATURITY)
    age1_weight_g: Positive = Field(
        default=14.0, description="Age 1 is neither caught nor sampled."
    )
