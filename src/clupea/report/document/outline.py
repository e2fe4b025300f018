"""The draft, in the order of DFO's Fisheries Science Advisory Report."""

from collections.abc import Mapping, Sequence

from clupea.report import notes
from clupea.report.document import basis, science_advice, stock_pages
from clupea.report.document.template import Template
from clupea.report.document.writer import Writer
from clupea.report.picture import Picture
from clupea.report.selection import Results
from clupea.report.statements import title, verdict
from clupea.report.words import Words


def document_bytes(
    words: Words,
    results: Results,
    pictures: Mapping[str, Sequence[Picture]],
    coast: Picture | None,
    sources: basis.Sources,
    template: Template | None = None,
) -> bytes:
    """`pictures` has every stock, in order."""
    results = results.less_members(["failures"])
    page, stocks = Writer(words, template, title(words, results)), list(pictures)
    page.paragraph(words("document.notice", version=sources.version), "Draft Notice")
    page.heading(words("heading.context"), 1)
    names = ", ".join(words.term("stock", stock) for stock in stocks)
    page.paragraph(words("document.context", stocks=names))
    page.gap("context")
    science_advice.write(page, results, stocks, coast)
    basis.write(page, results, stocks, sources)
    page.heading(words("heading.assessment"), 1)
    for stock in stocks:
        stock_pages.write(page, results, stock, pictures[stock])
    _uncertainty(page, results, stocks, sources.warnings)
    basis.write_sources(page, sources)
    return page.to_bytes()


def _uncertainty(page: Writer, results: Results, stocks: list[str], warnings: int) -> None:
    words = page.words
    page.heading(words("heading.uncertainty"), 1)
    page.gap("uncertainty")
    if warnings:
        page.paragraph(words("document.warnings", count=words.number(warnings)))
    for stock in stocks:
        page.heading(words.term("stock", stock), 2)
        said = verdict(words, results, stock)
        found = [
            *filter(None, [said.reason]),
            *map(science_advice.sentence, said.caveats),
            *filter(None, [" ".join(notes.comparison_notes(words, results, stock))]),
            *map(science_advice.sentence, notes.advice_notes(words, results, stock)),
            *_retrospective(words, results, stock),
        ]
        for text in found or [words("document.no_caveats")]:
            page.bullet(text)


def _retrospective(words: Words, results: Results, stock: str) -> list[str]:
    return [
        words(
            "document.rho",
            model=words.term("model", row["model"]),
            rho=words.number(row["mohns_rho"], 2),
            converged=words.number(row["converged_peels"]),
            peels=words.number(row["peels"]),
        )
        for advice in results.records("advice", stock=stock, selected=True)
        for row in results.records("retrospective_summary", stock=stock, model=advice["model"])
        if row["converged_peels"]
    ]
