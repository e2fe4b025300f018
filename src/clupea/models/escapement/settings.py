"""Settings of the escapement model. The defaults are those of Haist et al. 1988, section 2.1."""

from typing import Annotated, Literal

from pydantic import Field

from clupea.models.prior_settings import Positive, RecruitmentSpan

ModelName = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]*$")]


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
