"""The recipes of a stock's estimates and advice."""

from collections.abc import Mapping

from clupea.advice.circumstances import Band
from clupea.advice.settings import (
    ControlRuleSettings,
    ProductionSettings,
    ProjectionSettings,
    ReferencePointSettings,
)
from clupea.recipes.base import Part, Recipe, Ref
from clupea.recipes.refitting import RefitWithout
from clupea.recipes.sampling import Estimate


class PolicySettings(Part):
    control_rule: ControlRuleSettings
    recruitment: str | None
    recruitment_forecast: dict[int, str]
    recent_years: int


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
    gear_shares: Mapping[str, float] | None
    seed: int


class Weighted(Part):
    """A member of an ensemble, or an operating model."""

    weight: float
    estimate: Estimate
    points: Ref[FindReferencePoints]


class PoolEnsemble(Recipe):
    step, rule = "ensemble", "pool_ensemble"
    members: dict[str, Weighted]


class GiveAdvice(Recipe):
    step, rule = "advice", "give_advice"
    estimates: dict[str, Estimate]
    without_surprises: Ref[RefitWithout]
    policy: PolicySettings
    limit_b0_share: float
    advice_model: str
    chosen_model_not_run: bool
    weights: dict[str, float] | None
    options: dict[str, ControlRuleSettings]
    note: str | None
    earlier_projections: list[Band]
    projection_seeds: dict[str, int]
    """They give each decision table's biomass, whatever its catch options."""
