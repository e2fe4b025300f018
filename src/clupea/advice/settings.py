"""Settings of the control rules, projections, reference points and production analysis."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from clupea.settings import Settings

Tonnes = Annotated[float, Field(ge=0)]
RecruitmentLevel = Literal["poor", "poor_average", "average", "average_good", "good"]

WEIGHTED = "weighted"  # the name that a weighted mean of models goes by
MINOR_STOCKS = ("A27", "A2W")
KIND_OF_KEY = {
    "cutoff_t": "cutoff",
    "cutoff_b0_share": "cutoff",
    "lower_b0_share": "hockey_stick",
    "upper_b0_share": "hockey_stick",
}


def default_kind(stock: str) -> str:
    return "fixed_rate" if stock in MINOR_STOCKS else "cutoff"


class ControlRuleSettings(Settings):
    kind: Literal["cutoff", "fixed_rate", "hockey_stick"] | None = Field(
        None, description="Default: fixed_rate for A27 and A2W, cutoff for all others."
    )
    harvest_rate: float | None = Field(
        None, ge=0, le=1, description="Largest share of the run. Default: 0.1 fixed, else 0.2."
    )
    cutoff_t: Tonnes | None = Field(
        None, description="A fixed cutoff. Default: DFO's for the five major stocks."
    )
    cutoff_b0_share: float | None = Field(
        None, ge=0, le=1, description="The cutoff as a share of B0. Default for other stocks: 0.25."
    )
    lower_b0_share: float = Field(0.3, ge=0, description="Hockey stick: no harvest below this.")
    upper_b0_share: float = Field(0.6, gt=0, description="Hockey stick: the full rate above this.")
    cap_t: Tonnes | None = Field(None, description="Largest harvest under any rule.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.cutoff_t is not None and self.cutoff_b0_share is not None:
            raise ValueError("give cutoff_t or cutoff_b0_share, not both")
        if self.lower_b0_share >= self.upper_b0_share:
            raise ValueError("lower_b0_share must be below upper_b0_share")
        return self

    def over(self, base: Self) -> Self:
        """`base` with the keys written here. A cutoff of either form replaces its own."""
        written = self.model_dump(exclude_unset=True)
        if self.cutoff_t is not None or self.cutoff_b0_share is not None:
            written = {"kind": "cutoff", "cutoff_t": None, "cutoff_b0_share": None} | written
        return self.model_validate(base.model_dump() | written)


class ProjectionSettings(Settings):
    catch_options_t: list[Tonnes] | None = Field(
        None, max_length=200, description="Default: round steps from 0 to about 30% of the run."
    )
    gear_shares: dict[Literal["other", "roe_seine", "roe_gillnet"], Tonnes] | None = Field(
        None,
        description="Split of the catch in the decision table; the closed loop does not use it. "
        "Default: that of the last 20 years with catch.",
    )
    recent_years: int = Field(5, ge=1, description="Years over which M and weights are averaged.")

    @model_validator(mode="after")
    def _some_gear_fishes(self) -> Self:
        if self.gear_shares is not None and not sum(self.gear_shares.values()):
            raise ValueError("gear_shares must give some gear a share")
        return self


class ReferencePointSettings(Settings):
    limit_b0_share: float = Field(0.3, gt=0, lt=1, description="The limit reference point.")
    m_years: int | None = Field(None, ge=1, description="Average M over the last N years, or all.")
    weight_years: int | None = Field(None, ge=1, description="Likewise for weights at age.")
    spawners_counted: Literal["as_fitted", "year_start"] = Field(
        "as_fitted",
        description="When the equilibria count spawners: as the model does, or before the year's "
        "mortality, as the per-recruit figures of Kronlund et al. 2018 do.",
    )


class ProductionSettings(Settings):
    low_depletion: float = Field(0.3, gt=0, description="Biomass is low below this share of B0.")
    min_years: int = Field(4, ge=2, description="Shortest run of low years that is persistent.")
    low_production_b0_share: float = Field(
        0.05, description="Production is low if its mean over the run is below this share of B0."
    )
