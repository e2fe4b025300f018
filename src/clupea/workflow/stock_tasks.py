"""The tasks that fit and sample one stock's models. Asking twice gives the same task."""

from typing import Any

from clupea.config.keys import Config
from clupea.config.resolve import (
    advice_model,
    borrowed_catchability,
    chosen_model_is_not_run,
    stock_config,
)
from clupea.errors import ClupeaError
from clupea.inference.samplers import SAMPLERS
from clupea.models.registry import MODELS
from clupea.provenance.hashing import derive_seed
from clupea.provenance.task import DataSource, Task
from clupea.settings import Settings
from clupea.stock.names import file_stem
from clupea.workflow.plan import Cut, Plan, batches


class StockTasks:
    def __init__(
        self, plan: Plan, config: Config, stock: str, prepared: str, listing: dict[str, Any]
    ) -> None:
        """`listing` is the stock's part of the index that the `prepare` entry holds."""
        self.plan, self.config, self.stock = plan, config, stock
        self._prepared, self._listing = prepared, listing
        self.settings = stock_config(config, stock)
        self.first_year: int = listing["first_year"]
        self.last_year: int = listing["last_year"]
        self.input_caveats: list[str] = listing["caveats"]
        if chosen_model_is_not_run(self.settings, config.models):
            self.input_caveats = [*self.input_caveats, "chosen_model_not_run"]
        self.advice_model = advice_model(self.settings, config.models)
        self.with_rows: list[Task] = []
        """The tasks whose rows go into the result tables."""

    def add(self, step: str, job: tuple[str, ...], model: str = "", **more: Any) -> Task:
        """`job` is the rule, and any words that tell this stock's jobs of that rule apart."""
        year = more.pop("year", self.last_year)
        source = DataSource(self._prepared, self._listing["file"], year)
        cut = Cut(source, self._listing["digests"][str(year)])
        name = ".".join([file_stem(self.stock), *job[1:]])
        return self.plan.add(step, (job[0], name), cut=cut, stock=self.stock, model=model, **more)

    def add_rows(self, step: str, model: str = "", **more: Any) -> Task:
        """A quick step that only tabulates."""
        self.with_rows.append(self.add(step, ("tabulate_stock",), model, **more))
        return self.with_rows[-1]

    def add_on_model(self, step: str, job: tuple[str, ...], model: str, **more: Any) -> Task:
        """A step that builds the model."""
        settings: Settings = more.pop("model_settings", None) or getattr(self.settings, model)
        borrowed = {
            f"borrowed/{setting}": self.fit(source)
            for setting, source in borrowed_catchability(settings).items()
        }
        more["settings"] = {"model": settings.model_dump(mode="json"), **more.get("settings", {})}
        more["inputs"] = borrowed | more.get("inputs", {})
        more["modules"] = [MODELS[model].module, *more.get("modules", ())]
        return self.add(step, job, model, **more)

    def seed(self, *purpose: object) -> int:
        return derive_seed(self.config.seed, self.stock, *purpose)

    def section(self, name: str) -> dict[str, Any]:
        section: Settings = getattr(self.settings, name)
        return section.model_dump(mode="json")

    def harvest_policy(self) -> dict[str, Any]:
        forecasts = self._listing["recruitment_forecast"]
        return {
            "control_rule": self.section("control_rule"),
            "recruitment": self.settings.recruitment,
            "recruitment_forecast": forecasts.get(str(self.last_year + 1)),
        }

    def fit(self, model: str, year: int | None = None) -> Task:
        """A peel has the key that the fit had when its year was the last."""
        if year is None:
            return self.add_on_model("fit", ("fit_models",), model)
        return self.add_on_model(
            "fit", ("fit_peels",), model, year=year, label="retrospective", detail=year
        )

    def draws(self, model: str) -> Task | None:
        """The posterior or the bootstrap, whichever the model has; the posterior if both."""
        uncertainty = MODELS[model].uncertainty
        if uncertainty == "none":
            return None
        return self.posterior(model) if uncertainty == "posterior" else self.bootstrap(model)

    def posterior(self, model: str, year: int | None = None) -> Task:
        if MODELS[model].uncertainty != "posterior":
            raise ClupeaError(
                f"Model `{model}` has no posterior to simulate {self.stock} from. "
                "Set closed_loop.operating_model."
            )
        fit, sampler = self.fit(model, year), self.config.sampler
        peel: dict[str, Any] = {"year": year} if year else {}
        words = [str(year)] if year else []
        chains = {
            f"chain/{number}": self.add_on_model(
                "chain",
                ("sample_chain", model, *words, str(number)),
                model,
                settings={
                    "sampler": sampler,
                    "chain": self.config.posterior.model_dump(exclude={"chains"}),
                },
                seed=self.seed(model, "chain", number),
                inputs={"fit": fit},
                modules=[SAMPLERS[sampler][0]],
                detail=" ".join([*words, str(number)]),
                **peel,
            )
            for number in range(1, self.config.posterior.chains + 1)
        }
        return self.add_on_model(
            "posterior",
            ("summarise_posterior", *words),
            model,
            settings={"sampler": sampler},
            seed=self.seed(model, "predictive"),
            inputs={"fit": fit, **chains},
            detail=year or "",
            **peel,
        )

    def bootstrap(self, model: str) -> Task:
        fit, settings = self.fit(model), self.config.bootstrap
        parts = {
            f"batch/{first}": self.add_on_model(
                "bootstrap",
                ("bootstrap_batch", model, str(first)),
                model,
                settings={"replicates": [first, end]},
                seed=self.seed(model, "bootstrap"),
                inputs={"fit": fit},
                detail=f"{first + 1}-{end}",
            )
            for first, end in batches(settings.replicates, settings.batch_size)
        }
        return self.add(
            "bootstrap_summary",
            ("tabulate_stock",),
            model,
            settings={"replicates": settings.replicates},
            inputs={"fit": fit, **parts},
        )
