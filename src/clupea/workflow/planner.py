"""The plan of a whole run: the prepared data, each stock's stages, and the files to publish."""

from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from typing import Any

from clupea.advice.caveats import warning_caveats
from clupea.config.keys import Config
from clupea.config.parsing import suggestion
from clupea.config.resolve import stock_config
from clupea.errors import ClupeaError
from clupea.provenance.files import read_json
from clupea.provenance.task import Task
from clupea.stock.names import STOCK_NAMES
from clupea.workflow.plan import TARGET_STAGES, Plan
from clupea.workflow.stages import add_stages
from clupea.workflow.stock_tasks import StockTasks

PATH_KEYS = {"raw_data", "results", "store"}
# Written even when empty, so that a program finds its columns when every fit has failed.
STAGE_TABLES = {
    "fit": ("fits", "biomass"),
    "advice": (
        "advice",
        "convergence",
        "decision_table",
        "reference_points",
        "production",
        "comparison",
    ),
    "retrospective": ("retrospective",),
}


def portable_config(config: Config) -> dict[str, Any]:
    """Without the folders, which no result depends on."""
    return config.model_dump(mode="json", exclude=PATH_KEYS)


def add_prepare(plan: Plan, config: Config, raw_sha256: dict[str, str]) -> Task:
    first_years = {stock: stock_config(config, stock).first_year for stock in config.per_stock}
    selection = {
        "stocks": config.stocks,
        "first_year": config.first_year,
        "first_years": {s: y for s, y in first_years.items() if y and y != config.first_year},
        "last_year": config.last_year,
    }
    settings = {"data": config.data.model_dump(mode="json"), "selection": selection}
    return plan.add("prepare", ("prepare_data", "all"), settings=settings, raw_files=raw_sha256)


def stages_of(targets: Iterable[str]) -> set[str]:
    return set().union(*(TARGET_STAGES[target] for target in targets))


def data_are_usable(prepared_folder: Path, stages: set[str]) -> bool:
    index = read_json(prepared_folder / "index.json")
    return not index["errors"] and not (stages and index["blocks_fit"])


def add_results(plan: Plan, config: Config, stages: set[str], prepared: Task, folder: Path) -> None:
    """`folder` holds the finished `prepared` task."""
    index = read_json(folder / "index.json")
    listings = index["stocks"] if stages else {}
    if stages:
        _check_per_stock(config, index["stocks_in_files"])
    problems = read_json(folder / "problems.json")
    for name, listing in listings.items():
        listing["caveats"] = warning_caveats(problems, name, listing["last_year"])
    stocks = [StockTasks(plan, config, name, prepared.key, row) for name, row in listings.items()]
    for stock in stocks:
        add_stages(stock, stages)
    tables = None
    if stages:
        always = [
            name for stage, names in STAGE_TABLES.items() if stage in stages for name in names
        ]
        with_rows = _by_key(task for stock in stocks for task in stock.with_rows)
        job = ("build_tables", "all")
        tables = plan.add("tables", job, settings={"always": always}, inputs=with_rows)
    assessed = list(plan.tasks.values())
    named = {"prepared": prepared, "tables": tables}
    others = _by_key(task for task in assessed if task not in (prepared, tables))
    plan.add("database", ("build_tables", "all"), inputs=named | others)
    if "report" in stages:
        figures = _add_figures(stocks, read_json(folder / "spawn_sections.json"))
        settings = {
            "language": config.language,
            "config": portable_config(config),
            "lineage": _lineage(assessed),
            "objective_probability": {
                stock.stock: stock.settings.closed_loop.objective_probability for stock in stocks
            },
        }
        plan.add("report", ("write_report", "all"), settings=settings, inputs=named | figures)


def _by_key(tasks: Iterable[Task]) -> dict[str, Task]:
    return {f"entry/{task.key}": task for task in tasks}


def _check_per_stock(config: Config, in_data: Iterable[str]) -> None:
    """A misspelt stock would silently get the default cutoff."""
    known = list(dict.fromkeys([*in_data, *STOCK_NAMES]))
    for stock in config.per_stock:
        if stock not in known:
            raise ClupeaError(
                f"Config: `per_stock` names {stock}, which is not in the data. "
                f"{suggestion(stock, known)}"
            )


def _add_figures(stocks: list[StockTasks], sections: dict[str, Any]) -> dict[str, Task]:
    return {
        f"figures/{stock.stock}": stock.add(
            "figures",
            ("draw_figures",),
            label="report",
            detail="figures",
            settings={
                "language": stock.config.language,
                "advice_model": stock.advice_model,
                "spawn_sections": sections.get(stock.stock, []),
            },
            inputs=_by_key(stock.with_rows),
        )
        for stock in stocks
    }


def _lineage(tasks: list[Task]) -> dict[str, Any]:
    return {
        "raw_files": tasks[0].recipe.raw_files,
        "libraries": {name: v for task in tasks for name, v in task.recipe.libraries.items()},
        "version": version("clupea"),
        "entries": [task.listing for task in tasks],
    }
