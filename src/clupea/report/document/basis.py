"""What the assessment rests on: its models, reference points, objectives, data and sources."""

from collections.abc import Mapping
from dataclasses import dataclass

from clupea.ingest.problems import year_spans
from clupea.report import notes
from clupea.report.document.writer import Writer
from clupea.report.selection import Results
from clupea.report.standing import standing_of
from clupea.report.statements import marked_model, models_run
from clupea.report.words import MISSING


@dataclass(frozen=True)
class Sources:
    version: str
    files: list[str]
    warnings: int
    objective_probability: Mapping[str, float]


def write(page: Writer, results: Results, stocks: list[str], sources: Sources) -> None:
    words = page.words
    leads = {stock: words("document.lead", name=words.term("stock", stock)) for stock in stocks}
    page.heading(words("heading.basis"), 1)
    page.heading(words("heading.details"), 2)
    page.gap("details")
    for model in models_run(results):
        lead = words("document.lead", name=words.term("model", model))
        page.bullet(words.strings.get(f"about_model.{model}", words("document.own_model")), lead)
    page.paragraph(words("document.estimates"))
    page.heading(words("heading.structure"), 2)
    page.paragraph(words("document.structure"))
    for stock in stocks:
        areas = results.rows("series", stock=stock, quantity="area_biomass_t")["area"].unique()
        if len(areas):
            page.bullet(words("document.areas", areas=", ".join(areas)), leads[stock])
    page.gap("structure")
    page.heading(words("heading.reference_points"), 2)
    _reference_points(page, results, stocks)
    page.heading(words("heading.objectives"), 2)
    page.gap("objectives")
    for stock in stocks:
        share = sources.objective_probability[stock]
        if said := notes.closed_loop_notes(words, results, stock, share):
            page.bullet(" ".join(said), leads[stock])
    page.heading(words("heading.data"), 2)
    _data(page, results, stocks)
    page.gap("data")


def write_sources(page: Writer, sources: Sources) -> None:
    words = page.words
    page.heading(words("heading.sources"), 1)
    page.gap("sources")
    page.paragraph(words("document.made_from", version=sources.version))
    for file in sources.files:
        page.bullet(file)


def _reference_points(page: Writer, results: Results, stocks: list[str]) -> None:
    words = page.words
    amounts = ("spawning_biomass_t", "unfished_biomass_t", "lrp_t", "usr_t")
    rows = [[words(f"column.{name}") for name in ("stock", "model", *amounts, "zone")]]
    bases: dict[str, None] = {}
    for stock in stocks:
        if standing := standing_of(results, stock):
            row = vars(standing)
            zone = MISSING if standing.zone == "unknown" else words.term("zone", standing.zone)
            tonnes = [words.number(row[name]) for name in amounts]
            rows.append([words.term("stock", stock), marked_model(words, row), *tonnes, zone])
            if basis := words.term("b0_basis", standing.b0_basis):
                model = words.term("model", standing.model)
                bases[f"{basis} ({model})"] = None
    if len(rows) > 1:
        which = words("document.b0_basis", list=", ".join(bases))
        caption = words("document.points") + f" {which}" * bool(bases)
        page.table(caption, rows, [False, False, True, True, True, True, False])
    page.gap("reference_points")


def _data(page: Writer, results: Results, stocks: list[str]) -> None:
    words = page.words
    rows = [[words("column.stock"), words("key.index"), words("figure.ages.title")]]
    for stock in stocks:
        fitted = (results.rows(table, stock=stock) for table in ("index_fit", "age_fit"))
        years = [year_spans(one.dropna(subset="observed")["year"]) or MISSING for one in fitted]
        rows.append([words.term("stock", stock), *years])
    page.table(words("document.data"), rows, [False] * 3)
