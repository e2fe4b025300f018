"""A results folder as one side of a bridge. Its recipes may be in the layout of release 0.1.0."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from clupea.advice.settings import ProjectionSettings
from clupea.archive import load_record, packed_record
from clupea.config.files import Folders
from clupea.config.keys import Config
from clupea.config.resolve import models_of
from clupea.errors import ClupeaError
from clupea.explain.refits import FIGURES, Assessed, Refit
from clupea.models.registry import Registration
from clupea.planning.fits import source_of
from clupea.planning.sides import Account, Reader, code_of
from clupea.provenance.published import PREVIOUS, PublishedRun
from clupea.provenance.task import Task
from clupea.recipes.advising import PolicySettings
from clupea.recipes.base import ModelSource
from clupea.recipes.explaining import End, Published
from clupea.recipes.publishing import PrepareData
from clupea.recipes.refitting import Basis, Side
from clupea.stock.data import StockData
from clupea.stored.fit import StoredFit
from clupea.stored.policy import policy_of


@dataclass(frozen=True)
class Earlier:
    """Only the models in `registered` are run: a folder never chooses the code that is loaded."""

    run: PublishedRun
    registered: Mapping[str, Registration]
    reader: Reader

    @classmethod
    def named_by(cls, config: Config, folders: Folders, reader: Reader) -> "Earlier | None":
        if config.bridge_from is None:
            return None
        results = folders.base / Path(config.bridge_from).expanduser()
        try:
            if results.resolve() in (folders.results, (folders.results / PREVIOUS).resolve()):
                raise ClupeaError(
                    f"this run replaces {results}. Give the earlier results a folder of their own."
                )
            return cls(PublishedRun.open(results), models_of(config), reader)
        except ClupeaError as error:
            raise ClupeaError(f"Config: `bridge_from`: {error}") from None

    def __post_init__(self) -> None:
        if not self.run.selected_advice():
            raise ClupeaError(f"{self.run.results} holds no advice. Run the target `advice` there.")
        if not self.run.store.entries.is_dir():
            raise ClupeaError(
                f"The store of {self.run.results}, {self.run.store.root}, is missing."
            )
        self.reader.stores.append(self.run.store)

    def account(self, stock: str) -> Account | None:
        """None if it has no advice for that stock."""
        if (row := self.run.selected_advice().get(stock)) is None:
            return None
        try:
            return self._account(stock, row)
        except (ValidationError, KeyError, ValueError, StopIteration):
            raise ClupeaError(
                f"{self.run.results} was altered, or holds settings that this release does not "
                "know. `clupea audit` says whether it was altered."
            ) from None

    def _account(self, stock: str, row: Mapping[str, str]) -> Account:
        own = [task for task in self.run.tasks if task.recipe.stock == stock]
        fits = {task.recipe.model: task for task in own if task.label == "fit"}
        advice = next(task for task in own if task.label == "advice")
        advising = Basis.weights_of(row["model"], advice.recipe.settings["weights"])
        sources = {model: self._source(fits[model]) for model in advising}
        lenders = [source.settings.get("surface_q") for source in sources.values()]
        sources |= {model: self._source(fits[model]) for model in lenders if isinstance(model, str)}
        basis, files = Basis(name=row["model"], weights=advising, models=sources), self._files()
        data = self.reader.stock_data(files, stock) or self._as_it_was_read(advice)
        policy = _policy(advice.recipe.settings, data.last_year + 1)

        advised = [float(cell) if (cell := row[f"{name}_t"]) else None for name in FIGURES]
        at_mode: Any = advised
        if any(task.label == "posterior" and task.recipe.model in advising for task in own):
            stored = Assessed(advising, {m: self._stored_fit(fits[m]) for m in advising})
            at_mode = stored.figures(policy_of(stock, policy), data, advised[-1] or float("nan"))
        published = Published(
            advised=advised,
            at_mode=at_mode,
            recruitment=row["recruitment"],
            converged=row["converged"] == "true",
        )
        side = Side(basis=basis, last_year=data.last_year, data=packed_record(data))
        code = code_of([fits[model] for model in sources])
        return Account(side, End(policy=policy, advice=published), files, code)

    def _files(self) -> PrepareData:
        recipe = self.run.tasks[0].recipe
        settings = {"passed_over": [], **recipe.settings, "files": recipe.raw_files}
        return PrepareData.model_validate(settings.pop("selection", {}) | settings)

    def _source(self, fit: Task) -> ModelSource:
        name, section = fit.recipe.model, fit.recipe.settings["model"]
        if name not in self.registered:
            raise ClupeaError(
                f"The advice in {self.run.results} rests on `{name}`, a model that is neither "
                "clupea's, nor installed, nor under `model_files` in your config."
            )
        entry = self.registered[name]
        values = section["settings"] if "address" in section else section
        return source_of(entry, entry.settings.model_validate(values))

    def _stored_fit(self, fit: Task) -> Refit:
        stored = StoredFit(self.run.entry(fit))
        return Refit(stored.at_mode, stored.season, True)

    def _as_it_was_read(self, task: Task) -> StockData:
        """For files that a later release refuses."""
        assert task.source
        return load_record(StockData, self.run.entry(self.run.tasks[0]) / task.source.file)


def _policy(settings: Mapping[str, Any], forecast_year: int) -> PolicySettings:
    if "policy" in settings:
        return PolicySettings.model_validate(settings["policy"])
    level = settings["recruitment_forecast"]
    return PolicySettings(
        control_rule=settings["control_rule"],
        recruitment=settings["recruitment"],
        recruitment_forecast={forecast_year: level} if level else {},
        recent_years=ProjectionSettings().recent_years,  # no rule of that release read it
    )
