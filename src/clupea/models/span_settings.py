"""The years whose recruitment is ranked: settings that two models share."""

from typing import Self

from pydantic import Field, model_validator

from clupea.settings import Settings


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
