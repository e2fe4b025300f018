"""report.html: one file, with no script and nothing to fetch."""

from base64 import b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from clupea.report import notes, statements
from clupea.report.appendix import setting_rows, warning_rows
from clupea.report.bridge_notes import bridge_notes
from clupea.report.picture import Picture
from clupea.report.selection import Results
from clupea.report.tables import ShownTable, shown_table
from clupea.report.words import Words

# The sections of a stock's chapter, in order, with their tables.
SECTIONS = {
    "advice": ("advice", "harvest_options", "exceptional_circumstances"),
    "status": ("status", "ensemble"),
    "bridge": (),
    "map": (),
    "data": (),
    "fits": ("fits", "runs_tests", "age_residual_summary"),
    "estimates": (),
    "areas": (),
    "posterior": ("convergence", "bootstrap", "parameters"),
    "retrospective": ("retrospective_summary", "retrospective_peels"),
    "decisions": ("decision_table",),
    "reference_points": ("reference_points",),
    "production": (),
    "comparison": ("comparison",),
    "sections": (),
    "influence": (),
    "diagnostics": ("sensitivity", "self_test"),
    "closed_loop": ("closed_loop_tuning", "closed_loop"),
}
# What a manager reads. The other sections follow these, folded.
UNFOLDED = ("advice", "status", "bridge", "decisions", "map")
WITH_MEMBERS = ("status", "ensemble", "fits", "convergence", "failures", "closed_loop_tuning")
ENTRY_COLUMNS = ("step", "stock", "model", "detail", "key")


@dataclass(frozen=True)
class Section:
    name: str
    notes: list[str]
    tables: list[ShownTable]
    pictures: dict[str, list[Picture]]
    """By area; those of the whole stock are under the empty name."""

    @property
    def folded(self) -> bool:
        return self.name not in UNFOLDED

    @property
    def converged(self) -> bool:
        """Folding must not hide a warning."""
        warned = any(picture.warning for own in self.pictures.values() for picture in own)
        return not warned and all(row.converged for table in self.tables for row in table.rows)


@dataclass(frozen=True)
class Chapter:
    stock: str
    name: str
    anchor: str
    verdict: statements.Verdict
    sections: list[Section]


def render_page(
    words: Words,
    results: Results,
    pictures: Mapping[str, list[Picture]],
    problems: list[dict[str, Any]],
    config: Mapping[str, Any],
    lineage: Mapping[str, Any],
    objective_probability: Mapping[str, float],
    coast: Picture | None = None,
) -> str:
    """`pictures` and the closed loop's `objective_probability` have every stock.

    The chapters follow the order of `pictures`.
    """
    results = results.less_members(WITH_MEMBERS)
    environment = Environment(
        loader=PackageLoader("clupea.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda text: b64encode(text.encode()).decode()
    chapters = [
        Chapter(
            stock,
            words.term("stock", stock),
            f"stock-{number}",
            statements.verdict(words, results, stock),
            _sections(words, results, stock, own, objective_probability[stock]),
        )
        for number, (stock, own) in enumerate(pictures.items(), 1)
    ]
    return environment.get_template("report.html").render(
        words=words,
        title=statements.title(words, results),
        coast=coast,
        chapters=chapters,
        models=statements.models_run(results),
        warnings=warning_rows(words, problems),
        settings=setting_rows(config),
        lineage=lineage,
        entry_columns=ENTRY_COLUMNS,
        entries=[[entry[column] for column in ENTRY_COLUMNS] for entry in lineage["entries"]],
    )


def _sections(
    words: Words,
    results: Results,
    stock: str,
    pictures: list[Picture],
    objective_probability: float,
) -> list[Section]:
    said = {
        "advice": notes.advice_notes(words, results, stock),
        "fits": notes.untaken_notes(words, results, stock),
        "bridge": bridge_notes(words, results, stock),
        "production": notes.production_notes(words, results, stock),
        "comparison": notes.comparison_notes(words, results, stock),
        "diagnostics": notes.jitter_notes(words, results, stock),
        "closed_loop": notes.closed_loop_notes(words, results, stock, objective_probability),
    }
    sections = []
    for name, table_names in SECTIONS.items():
        shown = (shown_table(words, t, results.rows(t, stock=stock)) for t in table_names)
        tables = [table for table in shown if table]
        by_area: dict[str, list[Picture]] = {}
        for picture in pictures:
            if picture.section == name:
                by_area.setdefault(picture.area, []).append(picture)
        if said.get(name) or tables or by_area:
            sections.append(Section(name, said.get(name, []), tables, by_area))
    return sorted(sections, key=lambda section: section.folded)
