"""Read, validate and reduce the raw files."""

import json
from importlib import import_module

from clupea.prepare.folder import prepare_folder
from clupea.prepare.output import write_prepared
from clupea.prepare.spawn.places import spawn_maps
from clupea.recipes.publishing import PrepareData
from clupea.stock.places import write_spawn_maps
from clupea.stored.context import Context


def warm_up() -> None:
    import_module("great_expectations")


def run(recipe: PrepareData, context: Context) -> None:
    prepared = prepare_folder(
        {name: context.raw / sha256 for name, sha256 in recipe.files.items()},
        recipe.data,
        stocks=recipe.stocks,
        first_year=recipe.first_year,
        first_years=recipe.first_years,
        last_year=recipe.last_year,
        passed_over=recipe.passed_over,
    )
    write_prepared(prepared, context.output)
    sections = prepared.tables.get("spawn_sections")
    by_stock = {
        stock: rows[["year", "section", "tonnes"]].dropna().to_dict("records")
        for stock, rows in (() if sections is None else sections.groupby("stock"))
    }
    (context.output / "spawn_sections.json").write_text(json.dumps(by_stock))
    spawns = prepared.tables.get("spawns")
    write_spawn_maps({} if spawns is None else spawn_maps(spawns), context.output)
