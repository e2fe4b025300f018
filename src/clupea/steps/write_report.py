"""Write report.html, advice.docx and results.xlsx."""

import json

import pandas as pd

from clupea.recipes.publishing import WriteReport
from clupea.report.document.basis import Sources
from clupea.report.document.outline import document_bytes
from clupea.report.document.template import read_template
from clupea.report.figures.maps import coast
from clupea.report.page import render_page
from clupea.report.picture import load_pictures
from clupea.report.selection import Results
from clupea.report.words import Words
from clupea.report.workbook import workbook_bytes
from clupea.results.catalogue import TABLES
from clupea.stock.places import read_spawn_maps
from clupea.stored.context import Context


def run(recipe: WriteReport, context: Context) -> None:
    words, prepared = Words(recipe.language), context.folder(recipe.prepared)
    paths = {name: context.folder(recipe.tables) / "typed" / f"{name}.parquet" for name in TABLES}
    frames = {name: pd.read_parquet(path) for name, path in paths.items() if path.exists()}
    results, problems = Results(frames), json.loads((prepared / "problems.json").read_bytes())
    pictures = {stock: load_pictures(context.folder(ref)) for stock, ref in recipe.figures.items()}
    overview = coast(words, results, list(pictures), read_spawn_maps(prepared))
    objective, lineage = recipe.objective_probability, recipe.lineage
    page = render_page(
        words, results, pictures, problems, recipe.config, dict(lineage), objective, overview
    )
    warnings = sum(problem["severity"] == "warning" for problem in problems)
    sources = Sources(lineage.version, sorted(lineage.raw_files), warnings, objective)
    styles = next((read_template(context.raw / sha) for sha in recipe.template.values()), None)
    document = document_bytes(words, results, pictures, overview, sources, styles)
    (context.output / "report.html").write_bytes(page.encode())
    (context.output / "advice.docx").write_bytes(document)
    (context.output / "results.xlsx").write_bytes(workbook_bytes(words, frames))
    if overview:
        (context.output / "figures").mkdir()
        (context.output / "figures" / "coast.svg").write_bytes(overview.svg.encode())
