"""The recipes of posteriors and bootstraps."""

from clupea.inference.samplers import SAMPLERS
from clupea.inference.settings import ChainSettings
from clupea.recipes.base import Part, Recipe, Ref
from clupea.recipes.fitting import FitModel, OnFit


class SampleChain(OnFit):
    step, rule, libraries = "chain", "sample_chain", ("emcee",)
    sampler: str
    chain: ChainSettings

    def modules(self) -> tuple[str, ...]:
        return (*super().modules(), SAMPLERS[self.sampler][0])


class SummarisePosterior(OnFit):
    step, rule, libraries = "posterior", "summarise_posterior", ("arviz-stats",)
    sampler: str
    chains: list[Ref[SampleChain]]


class BootstrapBatch(OnFit):
    step, rule = "bootstrap", "bootstrap_batch"
    replicates: tuple[int, int]


class SummariseBootstrap(Recipe):
    step, rule = "bootstrap_summary", "summarise_bootstrap"
    fit: Ref[FitModel]
    batches: list[Ref[BootstrapBatch]]
    replicates: int


class Estimate(Part):
    """A fit, and its draws if the run has any."""

    fit: Ref[FitModel]
    draws: Ref[SummarisePosterior | SummariseBootstrap] | None = None
