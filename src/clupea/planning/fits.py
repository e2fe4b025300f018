"""The tasks that fit and sample one stock's models. Asking twice gives the same task."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from clupea.autodiff.lanes import lane_count
from clupea.config.ensembles import member_settings
from clupea.config.files import Folders
from clupea.config.keys import Config
from clupea.config.resolve import borrowed_catchability, models_of, stock_config
from clupea.errors import ClupeaError
from clupea.inference.settings import ChainSettings
from clupea.models.registry import Registration
from clupea.planning.plan import Job, Made, Plan, Subject, batches
from clupea.prepare.index import StockListing
from clupea.provenance.hashing import derive_seed, file_sha256
from clupea.provenance.task import DataSource
from clupea.recipes.base import ModelSource, Recipe, Ref
from clupea.recipes.fitting import FitModel, OnFit
from clupea.recipes.publishing import PrepareData
from clupea.recipes.sampling import (
    BootstrapBatch,
    Estimate,
    SampleChain,
    SummariseBootstrap,
    SummarisePosterior,
)
from clupea.settings import Settings
from clupea.stock.names import file_stem


def source_of(entry: Registration, settings: Settings) -> ModelSource:
    return ModelSource(
        address=entry.address,
        modules=entry.modules,
        files={name: file_sha256(path) for name, path in entry.files.items()},
        settings=settings.model_dump(mode="json"),
    )


@dataclass
class StockPlan:
    plan: Plan
    config: Config
    stock: str
    prepared: Ref[PrepareData]
    listing: StockListing
    folders: Folders
    with_rows: list[Ref[Recipe]] = field(default_factory=list)
    """The results whose rows go into the result tables."""

    def __post_init__(self) -> None:
        self.settings = stock_config(self.config, self.stock)
        known = models_of(self.config)
        members = member_settings(self.settings, known)
        self.registered = {**known, **dict.fromkeys(members, known[self.settings.ensemble.model])}
        self._sections = {name: getattr(self.settings, name) for name in known} | members
        self._fits: dict[tuple[str, int | None], Ref[FitModel]] = {}

    def add(
        self,
        recipe: Made,
        model: str = "",
        *,
        rule: str = "",
        year: int | None = None,
        label: str = "",
        detail: str = "",
        wildcards: Mapping[str, str] | None = None,
    ) -> Ref[Made]:
        """The job's wildcards are the stock, the model, a peel's year, and any others given."""
        last_year = year or self.listing.last_year
        source = DataSource(self.prepared.key, self.listing.file, last_year)
        subject = Subject(self.stock, model, source, self.listing.digests[last_year])
        named = {"stock": file_stem(self.stock), "model": model, "year": year, **(wildcards or {})}
        job = Job.of(rule or recipe.rule, **{name: value for name, value in named.items() if value})
        return self.plan.add(recipe, job, subject, label, detail)

    def seed(self, *purpose: object) -> int:
        return derive_seed(self.config.seed, self.stock, *purpose)

    def source(self, model: str, settings: Settings | None = None) -> ModelSource:
        return source_of(self.registered[model], settings or self._sections[model])

    def fit_recipe(self, model: str, settings: Settings | None = None) -> FitModel:
        lender = borrowed_catchability(settings or self._sections[model]).get("surface_q")
        lent = self.fit(lender) if lender else None
        return FitModel(model=self.source(model, settings), surface_q_from=lent)

    def fit(self, model: str, year: int | None = None) -> Ref[FitModel]:
        """A peel has the key that the fit had when its year was the last."""
        if (model, year) not in self._fits:
            rule, label, detail = ("fit_peel", "retrospective", str(year)) if year else ("", "", "")
            self._fits[model, year] = self.add(
                self.fit_recipe(model), model, rule=rule, year=year, label=label, detail=detail
            )
        return self._fits[model, year]

    def on_fit(self, model: str, *purpose: object, year: int | None = None) -> OnFit:
        """What every step takes that starts from a fit."""
        recipe, fit = self.fit_recipe(model), self.fit(model, year)
        seed = self.seed(model, *purpose)
        return OnFit(model=recipe.model, surface_q_from=recipe.surface_q_from, fit=fit, seed=seed)

    def estimate(self, model: str) -> Estimate:
        """With the posterior or the bootstrap, whichever the model has."""
        uncertainty = self.registered[model].uncertainty
        if uncertainty == "posterior":
            return self.sampled(model)
        fit = self.fit(model)
        return Estimate(
            fit=fit, draws=self.bootstrap(model) if uncertainty == "bootstrap" else None
        )

    def sampled(self, model: str, year: int | None = None) -> Estimate:
        if self.registered[model].uncertainty != "posterior":
            raise ClupeaError(
                f"Model `{model}` has no posterior to simulate {self.stock} from. "
                "Set closed_loop.operating_model."
            )
        sampler, peel = self.config.sampler, f"{year or ''}"
        settings = ChainSettings(**self.config.posterior.model_dump(exclude={"chains"}))
        chains = [
            self.add(
                SampleChain(
                    **dict(self.on_fit(model, "chain", number, year=year)),
                    sampler=sampler,
                    chain=settings,
                ),
                model,
                rule="sample_peel_chain" if year else "",
                year=year,
                detail=f"{peel} {number}".strip(),
                wildcards={"chains": name},
            )
            for (start, end), name in batches(self.config.posterior.chains, lane_count())
            for number in range(start + 1, end + 1)
        ]
        on_fit = self.on_fit(model, "predictive", year=year)
        summary = SummarisePosterior(**dict(on_fit), sampler=sampler, chains=chains)
        rule = "summarise_peel_posterior" if year else ""
        return Estimate(
            fit=on_fit.fit, draws=self.add(summary, model, rule=rule, year=year, detail=peel)
        )

    def bootstrap(self, model: str) -> Ref[SummariseBootstrap]:
        on_fit, settings = self.on_fit(model, "bootstrap"), self.config.bootstrap
        parts = [
            self.add(
                BootstrapBatch(**dict(on_fit), replicates=span),
                model,
                detail=name,
                wildcards={"replicates": name},
            )
            for span, name in batches(settings.replicates, settings.batch_size)
        ]
        summary = SummariseBootstrap(fit=on_fit.fit, batches=parts, replicates=settings.replicates)
        return self.add(summary, model)
