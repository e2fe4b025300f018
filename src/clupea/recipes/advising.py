"""The recipes of a stock's estimates and advice."""

from clupea.advice.settings import (
    ControlRuleSettings,
    ProductionSettings,
    ProjectionSettings,
    ReferencePointSettings,
)
from clupea.recipes.base import Part, Recipe
from clupea.recipes.sampling import Estimate


class PolicySettings(Part):
    control_rule: ControlRuleSettings
    recruitment: str | None
    recruitment_forecast: dict[int, str]


class TabulateEstimates(Recipe):
    step, rule = "estimates", "tabulate_estimates"
    estimate: Estimate


class ProjectCatches(Recipe):
    step, rule = "projection", "project_catches"
    estimate: Estimate
    projection: ProjectionSettings
    control_rule: ControlRuleSettings
    limit_b0_share: float
    seed: int


class FindReferencePoints(Recipe):
    step, rule = "reference_points", "find_reference_points"
    estimate: Estimate
    reference_points: ReferencePointSettings
    production: ProductionSettings


class GiveAdvice(Recipe):
    step, rule = "advice", "give_advice"
    estimates: dict[str, Estimate]
    policy: PolicySettings
    limit_b0_share: float
    advice_model: str
    chosen_model_not_run: bool
    weights: dict[str, float] | None
    recent_years: int
    projection_seeds: dict[str, int]
    """With `recent_years`, they give each decision table's biomass, whatever its catch options."""
