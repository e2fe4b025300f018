"""The plan of a whole run: the prepared data, each stock's stages, and the files to publish."""

from collections.abc import Iterable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

from pydantic import JsonValue

from clupea.config.files import Folders
from clupea.config.keys import Config
from clupea.config.parsing import suggestion
from clupea.config.resolve import advice_model, portable_config, stock_config
from clupea.config.stated import config_over_stated
from clupea.errors import ClupeaError
from clupea.planning.explaining import add_bridge, add_influence
from clupea.planning.fits import StockPlan
from clupea.planning.plan import Job, Plan
from clupea.planning.published import Earlier
from clupea.planning.sides import Reader
from clupea.planning.stages import add_stages
from clupea.prepare.index import Index
from clupea.provenance.files import read_json
from clupea.provenance.hashing import file_sha256
from clupea.provenance.task import Task
from clupea.recipes.base import Recipe, Ref
from clupea.recipes.publishing import (
    BuildDatabase,
    BuildTables,
    DrawFigures,
    ExportIscam,
    Lineage,
    PrepareData,
    WriteReport,
)
from clupea.stock.names import STOCK_NAMES
from clupea.stock.places import SpawnMap, read_spawn_maps

STAGE_TABLES = {
    "fit": "fits biomass",
    "advice": "advice caveats convergence decision_table reference_points production comparison",
    "retrospective": "retrospective",
}


def plan_preparing(
    config: Config, raw_sha256: dict[str, str], passed_over: Sequence[str] = ()
) -> Plan:
    first_years = {stock: stock_config(config, stock).first_year for stock in config.per_stock}
    recipe = PrepareData(
        files=raw_sha256,
        passed_over=list(passed_over),
        data=config.data,
        stocks=config.stocks,
        first_year=config.first_year,
        first_years={s: y for s, y in first_years.items() if y and y != config.first_year},
        last_year=config.last_year,
    )
    plan = Plan()
    plan.add(recipe, Job(recipe.rule))
    return plan


def plan_results(
    preparing: Plan,
    folder: Path,
    config: Config,
    written: Mapping[str, JsonValue],
    stages: set[str],
    folders: Folders,
    reader: Reader,
) -> Plan:
    """`folder` holds the prepared data, and `written` is the config as its files give it."""
    plan, index = Plan(dict(preparing.tasks), dict(preparing.jobs)), Index.of(folder)
    prepared: Ref[PrepareData] = Ref(*preparing.tasks)
    stocks = [
        StockPlan(
            plan,
            config_over_stated(config, written, own.stated_settings),
            name,
            prepared,
            own,
            folders,
        )
        for name, own in index.stocks.items()
    ]
    tables = None
    if stages:
        _check_per_stock(config, index.stocks_in_files)
        earlier = Earlier.named_by(config, folders, reader) if "report" in stages else None
        for stock in stocks:
            add_stages(stock, stages)
            if "report" in stages:
                add_bridge(stock, earlier)
            if "diagnostics" in stages:
                add_influence(stock, folder)
        always = " ".join(names for stage, names in STAGE_TABLES.items() if stage in stages)
        rows = [made for stock in stocks for made in stock.with_rows]
        recipe = BuildTables(prepared=prepared, rows=rows, always=always.split())
        tables = plan.add(recipe, Job(recipe.rule))
    assessed = list(plan.tasks.values())
    others: list[Ref[Recipe]] = [Ref(task.key) for task in assessed if task.recipe.stock]
    plan.add(
        BuildDatabase(prepared=prepared, tables=tables, others=others), Job(BuildDatabase.rule)
    )
    for stock in stocks:
        controls = stock.source("sca_am2").settings
        export = ExportIscam(sca_am2=controls, projection=stock.settings.projection)
        stock.add(export, label="tables", detail="iscam")
    if tables and "report" in stages:
        sections = read_json(folder / "spawn_sections.json")
        maps = read_spawn_maps(folder)
        report = WriteReport(
            prepared=prepared,
            tables=tables,
            figures={s.stock: _add_figures(s, sections, maps) for s in stocks},
            language=config.language,
            config=portable_config(config),
            lineage=_lineage(assessed),
            template=_template(folders.document_template),
            objective_probability={
                stock.stock: stock.settings.closed_loop.objective_probability for stock in stocks
            },
        )
        plan.add(report, Job(report.rule))
    return plan


def _check_per_stock(config: Config, in_data: Iterable[str]) -> None:
    """A misspelt stock would silently get the default cutoff."""
    known = list(dict.fromkeys([*in_data, *STOCK_NAMES]))
    for stock in config.per_stock:
        if stock not in known:
            raise ClupeaError(
                f"Config: `per_stock` names {stock}, which is not in the data. "
                f"{suggestion(stock, known)}"
            )


def _add_figures(
    stock: StockPlan, sections: Mapping[str, JsonValue], maps: Mapping[str, SpawnMap]
) -> Ref[DrawFigures]:
    recipe = DrawFigures(
        rows=stock.with_rows,
        language=stock.config.language,
        advice_model=advice_model(stock.settings),
        spawn_sections=sections.get(stock.stock, []),
        spawn_map=maps.get(stock.stock),
    )
    return stock.add(recipe, label="report", detail="figures")


def _template(path: Path | None) -> dict[str, str]:
    """Read now, so that a bad one stops the run before the fits and not after them."""
    if path is None:
        return {}
    from clupea.report.document.template import read_template

    read_template(path)
    return {path.name: file_sha256(path)}


def _lineage(tasks: list[Task]) -> Lineage:
    return Lineage(
        raw_files={name: v for task in tasks for name, v in task.recipe.raw_files.items()},
        libraries={name: v for task in tasks for name, v in task.recipe.libraries.items()},
        version=version("clupea"),
        entries=[task.listing for task in tasks],
    )
