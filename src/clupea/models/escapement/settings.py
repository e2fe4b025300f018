"""Settings of the escapement model. The defaults are those of Haist et al. 1988, section 2.1."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from clupea.models.prior_settings import Positive
from clupea.settings import Settings

ModelName = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]*$")]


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


class EscapementSettings(RecruitmentSpan):
    survival: float = Field(
        0.64, gt=0, le=1, description="Share of this year's spawners that return next year."
    )
    missing_ages: Literal["latest", "mean"] = Field(
        "latest", description="The age composition to use if the last year has no seine samples."
    )
    surface_q: Positive | ModelName = Field(
        1.0,
        description="Divides the index of surface-survey years. "
        "A number, or the name of a fitted model whose surface q is taken.",
    )
