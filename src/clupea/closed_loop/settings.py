"""Settings of the closed-loop evaluation of management procedures."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, get_args

from pydantic import Field, field_validator

from clupea.advice.settings import ControlRuleSettings, Label
from clupea.settings import Settings

Scenario = Literal["historical_m", "recent_m", "density_dependent_m", "fitted_m"]
SCENARIOS: tuple[Scenario, ...] = get_args(Scenario)
ESTIMATES_WITHOUT_A_MODEL = ("index", "perfect")
NOT_IN_A_BATCH = frozenset(
    {"operating_model", "replicates", "batch_size", "scenarios", "procedures"}
    | {"objective_probability", "usr_probability", "largest_aav"}
)
"""The settings that no replicate's trajectory depends on."""

LogSd = Annotated[float, Field(ge=0, le=3)]


@dataclass(frozen=True)
class Fishery:
    """How a procedure's limit is taken."""

    gear_shares: Mapping[Any, float] | None = None
    by_area: bool = False
    ponded_share: float = 0.0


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
    by_area: bool = Field(
        default=False, description="Apply the rule in each area, to its own run and B0."
    )
    spawn_on_kelp_share: float = Field(
        default=0, ge=0, le=1, description="The share of the limit that is ponded, not landed."
    )
    tuned_rates: list[Annotated[float, Field(ge=0, le=1)]] | None = Field(
        default=None,
        min_length=2,
        max_length=50,
        description="Try the rule at each of these harvest rates, and find the largest that meets "
        "the first objective.",
    )

    def variants(self, name: str) -> dict[str, float | None]:
        """By the name of its rows, each rate that is tried; None is the rule's own."""
        rates = sorted({round(rate, 4) for rate in self.tuned_rates or ()})
        named = {f"{name}_at_{100 * rate:g}".replace(".", "_"): rate for rate in rates}
        return {**named} or {name: None}

    @property
    def refitted_model(self) -> str | None:
        return None if self.estimate in ESTIMATES_WITHOUT_A_MODEL else self.estimate


def _by_index(**rule: object) -> Procedure:
    return Procedure(control_rule=ControlRuleSettings.model_validate(rule))


class ClosedLoopSettings(Settings):
    operating_model: str | None = Field(
        default=None,
        description="The model whose posterior is the truth, or `ensemble`. Default: the ensemble "
        "if there is one, else the model of the advice.",
    )
    years: int = Field(default=15, ge=2, le=200, description="Years to project.")
    replicates: int = Field(default=100, ge=2, le=10_000, description="Per scenario and procedure.")
    batch_size: int = Field(default=50, ge=1, description="Replicates per job.")
    scenarios: list[Scenario] = Field(
        default=list(SCENARIOS[:3]),
        min_length=1,
        description="Futures of natural mortality. `fitted_m` is the operating model's own law.",
    )
    procedures: dict[Label, Procedure] = Field(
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
    usr_probability: float = Field(
        default=0.5,
        gt=0,
        le=1,
        description="The second objective: that share at or above the upper stock reference.",
    )
    largest_aav: float = Field(
        default=0.25, gt=0, description="The third: the average annual variation in catch."
    )
    weights: Literal["recent", "historical"] = Field(
        default="recent",
        description="Future weights at age: the recent mean, or that of all years.",
    )
    implementation_sd: LogSd = Field(
        default=0, description="SD of the log of the catch about its limit."
    )
    age_sd: LogSd = Field(
        default=0, description="SD of log-normal errors in the shares from which fish are aged."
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
    m_sd: LogSd = Field(
        default=0.1,
        description="SD of log M from year to year, unless the model's law has its own.",
    )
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

    @field_validator("procedures")
    @classmethod
    def _distinct_rows(cls, procedures: dict[str, Procedure]) -> dict[str, Procedure]:
        names = [row for name, one in procedures.items() for row in one.variants(name)]
        if len(set(names)) < len(names):
            raise ValueError("a procedure has the name of a rate of a tuned one")
        return procedures

    @field_validator("scenarios")
    @classmethod
    def _each_once(cls, scenarios: list[Scenario]) -> list[Scenario]:
        return list(dict.fromkeys(scenarios))
