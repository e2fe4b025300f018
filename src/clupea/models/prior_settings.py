"""Priors and schedules, as the models' sections of the config write them."""

from typing import Annotated

from pydantic import AfterValidator, Field

from clupea.settings import Settings

Positive = Annotated[float, Field(gt=0)]
Share = Annotated[float, Field(ge=0, le=1)]
ByAge = Annotated[dict[int, Share], Field(min_length=1)]


def _fill_the_year(shares: list[float]) -> list[float]:
    if abs(sum(shares) - 1) > 1e-9:
        raise ValueError("must sum to 1")
    return shares


SharesOfYear = Annotated[list[Positive], AfterValidator(_fill_the_year)]


class Normal(Settings):
    mean: float
    sd: Positive


class LogNormal(Settings):
    median: Positive
    log_sd: Positive
