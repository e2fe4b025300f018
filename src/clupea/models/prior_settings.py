"""Priors, as they are written in the config."""

from typing import Annotated

from pydantic import Field

from clupea.settings import Settings

Positive = Annotated[float, Field(gt=0)]
Share = Annotated[float, Field(ge=0, le=1)]
ByAge = Annotated[dict[int, Share], Field(min_length=1)]


class Normal(Settings):
    mean: float
    sd: Positive


class LogNormal(Settings):
    median: Positive
    log_sd: Positive
