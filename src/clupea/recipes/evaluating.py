"""The recipes of retrospectives, diagnostics and the closed loop."""

from clupea.closed_loop.settings import ClosedLoopSettings, Fishery
from clupea.recipes.advising import PolicySettings, Weighted
from clupea.recipes.base import ModelSource, Recipe, Ref
from clupea.recipes.fitting import FitModel, OnFit
from clupea.recipes.sampling import Estimate


class SummariseRetrospective(Recipe):
    step, rule = "retrospective_summary", "summarise_retrospective"
    full: Estimate
    peels: dict[int, Estimate]


class FindResiduals(OnFit):
    step, rule = "residuals", "find_residuals"


class JitterStarts(OnFit):
    step, rule = "jitter", "jitter_starts"
    starts: int
    sd: float


class ProfileLikelihood(OnFit):
    step, rule = "profile", "profile_likelihood"
    points: int


class SelfTestBatch(OnFit):
    step, rule = "self_test", "self_test_batch"
    replicates: tuple[int, int]


class SummariseDiagnostics(Recipe):
    step, rule = "diagnostics_summary", "summarise_diagnostics"
    fit: Ref[FitModel]
    cases: dict[str, Ref[FitModel]]
    self_tests: list[Ref[SelfTestBatch]]
    self_test_replicates: int
    policy: PolicySettings


class SimulateBatch(Recipe):
    step, rule = "closed_loop", "simulate_batch"
    truth: Estimate
    scenario: str
    estimate: str | ModelSource
    """`index`, `perfect`, or the model to refit."""
    policy: PolicySettings
    fishery: Fishery
    replicates: tuple[int, int]
    closed_loop: ClosedLoopSettings
    seed: int


class SummariseClosedLoop(Recipe):
    step, rule = "closed_loop_summary", "summarise_closed_loop"
    truths: dict[str, Weighted]
    batches: dict[str, dict[str, dict[str, list[Ref[SimulateBatch]]]]]
    """By operating model, scenario and procedure."""
    harvest_rates: dict[str, float]
    closed_loop: ClosedLoopSettings
