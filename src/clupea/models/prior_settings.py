"""Priors and schedules, as the config writes them. A prior is called for its term."""

import math
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from clupea.models.pieces.densities import normal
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

    def __call__(self, value: Any) -> Any:
        return normal(value, self.mean, self.sd)


class LogNormal(Settings):
    median: Positive
    log_sd: Positive

    def of_log(self, log_value: Any) -> Any:
        return normal(log_value, math.log(self.median), self.log_sd)


class RecruitmentSpan(Settings):
    first_recruitment_year: int | None = Field(
        None, ge=1800, description="First year ranked for poor, average and good recruitment."
    )
    last_recruitment_year: int | None = Field(
        None, ge=1800, description="Last year ranked for poor, average and good recruitment."
    )

    @model_validator(mode="after")
    def _span_runs_forward(self) -> Self:
        first, last = self.first_recruitment_year, self.last_recruitment_year
        if first is not None and last is not None and first > last:
            raise ValueError("first_recruitment_year must not be after last_recruitment_year")
        return self
