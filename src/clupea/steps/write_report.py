"""Write report.html and results.xlsx."""

import json
from pathlib import Path

import pandas as pd

from clupea.recipes.publishing import WriteReport
from clupea.report.page import render_page
from clupea.report.picture import INDEX_FILE, Picture
from clupea.report.selection import Results
from clupea.report.words import Words
from clupea.report.workbook import workbook_bytes
from clupea.results.catalogue import TABLES
from clupea.stored.context import Context


def run(recipe: WriteReport, context: Context) -> None:
    words = Words(recipe.language)
    paths = {name: context.folder(recipe.tables) / "typed" / f"{name}.parquet" for name in TABLES}
    frames = {name: pd.read_parquet(path) for name, path in paths.items() if path.exists()}
    page = render_page(
        words,
        Results(frames),
        {stock: _pictures(context.folder(drawn)) for stock, drawn in recipe.figures.items()},
        json.loads((context.folder(recipe.prepared) / "problems.json").read_bytes()),
        recipe.config,
        dict(recipe.lineage),
        recipe.objective_probability,
    )
    (context.output / "report.html").write_bytes(page.encode())
    (context.output / "results.xlsx").write_bytes(workbook_bytes(words, frames))


def _pictures(folder: Path) -> list[Picture]:
    return [
        Picture(**entry | {"svg": (folder / entry["svg"]).read_bytes().decode()})
        for entry in json.loads((folder / INDEX_FILE).read_bytes())
    ]
