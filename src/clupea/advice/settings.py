"""Settings of the control rules, projections, reference points and production analysis."""

from typing import Annotated, Literal, Self

from pydantic import Field, JsonValue, model_validator

from clupea.settings import Settings

Tonnes = Annotated[float, Field(ge=0)]
RecruitmentLevel = Literal["poor", "poor_average", "average", "average_good", "good"]

Label = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_]{0,39}$")]
B0Basis = Literal["parameter", "simulated"]

ENSEMBLE = "ensemble"  # the name that the pooled members go by
WEIGHTED = "weighted"  # the name that a weighted mean of models goes by
MINOR_STOCKS = ("A27", "A2W")
KIND_OF_KEY = {
    "cutoff_t": "cutoff",
    "cutoff_b0_share": "cutoff",
    "lower_b0_share": "hockey_stick",
    "upper_b0_share": "hockey_stick",
    "escapement_b0_share": "minimum_escapement",
}


def default_kind(stock: str) -> str:
    return "fixed_rate" if stock in MINOR_STOCKS else "cutoff"


class ControlRuleSettings(Settings):
    kind: Literal["cutoff", "fixed_rate", "hockey_stick", "minimum_escapement", "closed"] | None = (
        Field(None, description="Default: fixed_rate for A27 and A2W, cutoff for all others.")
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
    escapement_b0_share: float = Field(
        0.3, ge=0, le=1, description="Minimum escapement: the harvest leaves at least this."
    )
    forecast: Literal["by_recruitment", "mode", "draws"] = Field(
        "by_recruitment",
        description="The run that the rule reads: at a level of recruitment, or the model's own "
        "forecast at the mode, or that forecast in each draw, with the median harvest.",
    )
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
        description="Split of the catch in the decision table, the simulated reference points and "
        "the closed loop. Default: that of the last 20 years with catch.",
    )
    recent_years: int = Field(5, ge=1, description="Years over which M and weights are averaged.")

    @model_validator(mode="after")
    def _some_gear_fishes(self) -> Self:
        if self.gear_shares is not None and not sum(self.gear_shares.values()):
            raise ValueError("gear_shares must give some gear a share")
        return self


class SimulationSettings(Settings):
    draws: int = Field(500, ge=20, le=4000, description="Draws projected at each harvest rate.")
    years: int = Field(200, ge=20, le=500, description="Years to project.")
    mean_preserving_m: bool = Field(
        True, description="Errors in M have mean 1. If false they have median 1."
    )


class ReferencePointSettings(Settings):
    limit_b0_share: float = Field(0.3, gt=0, lt=1, description="The limit reference point.")
    m_years: int | None = Field(None, ge=1, description="Average M over the last N years, or all.")
    weight_years: int | None = Field(None, ge=1, description="Likewise for weights at age.")
    spawners_counted: Literal["as_fitted", "year_start"] = Field(
        "as_fitted",
        description="When the equilibria count spawners: as the model does, or before the year's "
        "mortality, as the per-recruit figures of Kronlund et al. 2018 do.",
    )
    productive_years: tuple[int, int] | None = Field(
        None,
        description="First and last year behind the upper stock reference. Default: DFO's for the "
        "five major stocks.",
    )
    usr_share: float | None = Field(
        None,
        gt=0,
        description="The upper stock reference, as a share of the mean biomass in those years. "
        "Default: 0.75 for HG, 0.8 for SOG, else 1.",
    )
    b0: B0Basis = Field(
        "parameter",
        description="The B0 of status and of the closed loop's objectives: the model's parameter, "
        "or the median of long unfished projections, which also give a simulated MSY.",
    )
    simulation: SimulationSettings = Field(
        SimulationSettings.model_validate({}),
        description="Of those projections: `draws` (500), `years` (200), and `mean_preserving_m` "
        "(true; if false, errors in M have median 1 and not mean 1).",
    )

    @model_validator(mode="after")
    def _period_runs_forward(self) -> Self:
        if self.productive_years and self.productive_years[0] > self.productive_years[1]:
            raise ValueError("productive_years must be the first year and then the last")
        return self


class Member(Settings):
    weight: float = Field(1, gt=0, description="Weights need not sum to 1.")
    settings: dict[str, JsonValue] = Field({}, description="Laid over the model's section.")


class EnsembleSettings(Settings):
    model: str = Field("siscah_ddm", description="The model that the members are variants of.")
    members: dict[Label, Member] = Field(
        {},
        max_length=50,
        description="By name, each with a `weight` and the `settings` in which it differs. With "
        "none there is no ensemble.",
    )
    b0: B0Basis | None = Field(None, description="Default: `reference_points.b0`.")


class CircumstancesSettings(Settings):
    projections: str | None = Field(
        None, min_length=1, description="An earlier results folder of the `simulate` target."
    )
    procedure: str | None = Field(
        None, description="The procedure in force. Default: the tuned one, or the only one."
    )


class ProductionSettings(Settings):
    low_depletion: float = Field(0.3, gt=0, description="Biomass is low below this share of B0.")
    min_years: int = Field(4, ge=2, description="Shortest run of low years that is persistent.")
    low_production_b0_share: float = Field(
        0.05, description="Production is low if its mean over the run is below this share of B0."
    )
