"""Settings of the closed-loop evaluation of management procedures."""

from typing import Annotated, Literal, get_args

from pydantic import Field, field_validator

from clupea.advice.settings import ControlRuleSettings
from clupea.settings import Settings

Scenario = Literal["historical_m", "recent_m", "density_dependent_m"]
SCENARIOS: tuple[Scenario, ...] = get_args(Scenario)
ESTIMATES_WITHOUT_A_MODEL = ("index", "perfect")
NOT_IN_A_BATCH = frozenset(
    {"operating_model", "replicates", "batch_size", "scenarios", "procedures"}
    | {"objective_probability"}
)
"""The settings that no replicate's trajectory depends on."""

ProcedureName = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_]{0,39}$")]
LogSd = Annotated[float, Field(ge=0, le=3)]


class Procedure(Settings):
    estimate: str = Field(
        default="index",
        description="Where the run comes from: index, perfect (the truth), or the name of a "
        "model to refit every year.",
    )
    control_rule: ControlRuleSettings = Field(
        default=ControlRuleSettings.model_validate({}),
        description="Turns the estimate into a catch limit. Its keys are laid over the stock's "
        "own `control_rule`.",
    )

    @property
    def refitted_model(self) -> str | None:
        return None if self.estimate in ESTIMATES_WITHOUT_A_MODEL else self.estimate


def _by_index(**rule: object) -> Procedure:
    return Procedure(control_rule=ControlRuleSettings.model_validate(rule))


class ClosedLoopSettings(Settings):
    operating_model: str | None = Field(
        default=None,
        description="The model whose posterior is the truth. Default: that of the advice.",
    )
    years: int = Field(default=15, ge=2, le=200, description="Years to project.")
    replicates: int = Field(default=100, ge=2, le=10_000, description="Per scenario and procedure.")
    batch_size: int = Field(default=50, ge=1, description="Replicates per job.")
    scenarios: list[Scenario] = Field(
        default=list(SCENARIOS), min_length=1, description="Futures of natural mortality."
    )
    procedures: dict[ProcedureName, Procedure] = Field(
        default={
            "no_fishing": _by_index(kind="fixed_rate", harvest_rate=0),
            "cutoff": _by_index(kind="cutoff"),
            "hockey_stick": _by_index(kind="hockey_stick"),
            "hockey_stick_capped": _by_index(kind="hockey_stick", cap_t=2000),
        },
        min_length=1,
        max_length=100,
        description="The management procedures to compare, by name.",
    )
    objective_probability: float = Field(
        default=0.75,
        gt=0,
        le=1,
        description="The least share of years at or above the limit point.",
    )
    recent_years: int = Field(
        default=5, ge=1, description="Years behind future weights and the recent M."
    )
    low_biomass_m_factor: float = Field(
        default=1.5,
        ge=1,
        le=10,
        description="Density-dependent M rises to this multiple at no biomass.",
    )
    m_sd: LogSd = Field(default=0.1, description="SD of log M from year to year.")
    recruitment_sd: LogSd | None = Field(
        default=None, description="SD of log recruitment. Default: the operating model's."
    )
    index_sd: LogSd | None = Field(
        default=None,
        description="SD of the log index. Default: that of the operating model's residuals.",
    )
    index_years: int = Field(
        default=1, ge=1, le=5, description="Surveys averaged by the index estimate."
    )
    fish_aged: int = Field(
        default=200, ge=1, le=100_000, description="In each simulated age sample."
    )

    @field_validator("scenarios")
    @classmethod
    def _each_once(cls, scenarios: list[Scenario]) -> list[Scenario]:
        return list(dict.fromkeys(scenarios))
