"""One stock's part of the assessment."""

from collections.abc import Sequence

import pandas as pd

from clupea.report.bridge_notes import bridge_notes
from clupea.report.document.writer import Writer
from clupea.report.picture import Picture
from clupea.report.selection import Results, split, where
from clupea.report.tables import shown_table


def write(page: Writer, results: Results, stock: str, pictures: Sequence[Picture]) -> None:
    words, named = page.words, {picture.name: picture for picture in pictures}
    page.heading(words.term("stock", stock), 2)
    page.figure(named.get("four_panels"))
    advice = results.records("advice", stock=stock, selected=True)
    if advice:
        page.heading(words("heading.projections"), 3)
        page.figure(named.get("control_rule"))
        _projections(page, results, stock, advice[0]["model"])
    else:
        page.paragraph(words("document.no_advice"))
    if said := bridge_notes(words, results, stock):
        page.heading(words("section.bridge"), 3)
        page.paragraph(" ".join(said))
        page.figure(named.get("bridge"))
    if "spawn_map" in named:
        page.heading(words("section.map"), 3)
        page.figure(named["spawn_map"])


def _projections(page: Writer, results: Results, stock: str, model: str) -> None:
    """Those of the model that gives the advice, or of the others if it has none."""
    for name in ("harvest_options", "decision_table", "exceptional_circumstances"):
        rows = results.rows(name, stock=stock)
        own = where(rows, model=model)
        for _, of_model in split(rows if own.empty else own, "model"):
            _result_table(page, name, stock, of_model)


def _result_table(page: Writer, name: str, stock: str, rows: pd.DataFrame) -> None:
    """The model is named in the caption, to leave the page's width to the numbers."""
    words = page.words
    if table := shown_table(words, name, rows):
        model = words.term("model", rows["model"].iloc[0])
        whose = ", ".join(filter(None, (words.term("stock", stock), model)))
        kept = [i for i, column in enumerate(table.columns) if column != "model"]
        headings = [heading.replace("\N{NO-BREAK SPACE}(t)", " (t)") for heading in table.headings]
        lines = [headings, *(row.cells for row in table.rows)]
        page.table(
            f"{table.title} ({whose}). {table.caption}",
            [[line[i] for i in kept] for line in lines],
            [table.numeric[i] for i in kept],
            "" if rows["converged"].all() else words("mark.unconverged", models=model),
        )
