"""The recipes whose files are published."""

from pydantic import JsonValue

from clupea.advice.settings import ProjectionSettings
from clupea.prepare.settings import DataSettings
from clupea.recipes.base import Part, Recipe, Ref
from clupea.stock.places import SpawnMap


class PrepareData(Recipe):
    step, rule = "prepare", "prepare_data"
    libraries = ("pandas", "pyarrow", "great-expectations", "python-calamine")
    files: dict[str, str]
    passed_over: list[str]
    data: DataSettings
    stocks: list[str] | None
    first_year: int | None
    first_years: dict[str, int]
    last_year: int | None

    def raw_files(self) -> dict[str, str]:
        return self.files


class ExportIscam(Recipe):
    step, rule = "iscam", "export_iscam"
    sca_am2: dict[str, JsonValue]
    projection: ProjectionSettings


class BuildTables(Recipe):
    step, rule, libraries = "tables", "build_tables", ("pandas", "pyarrow")
    prepared: Ref[PrepareData]
    rows: list[Ref[Recipe]]
    always: list[str]
    """Written even when empty, so that a program finds its columns when every fit has failed."""


class BuildDatabase(Recipe):
    step, rule, libraries = "database", "build_database", ("pyarrow", "duckdb")
    prepared: Ref[PrepareData]
    tables: Ref[BuildTables] | None
    others: list[Ref[Recipe]]


class SectionSpawn(Part):
    year: int
    section: int
    tonnes: float


class DrawFigures(Recipe):
    step, rule, libraries = "figures", "draw_figures", ("pandas", "matplotlib", "basemap-data")
    rows: list[Ref[Recipe]]
    language: str
    advice_model: str
    spawn_sections: list[SectionSpawn]
    """Handed over, not read from the prepared data, so that one stock's change redraws one."""
    spawn_map: SpawnMap | None = None


class Lineage(Part):
    raw_files: dict[str, str]
    libraries: dict[str, str]
    version: str
    entries: list[dict[str, str]]


class WriteReport(Recipe):
    step, rule = "report", "write_report"
    libraries = ("pandas", "matplotlib", "basemap-data", "jinja2", "openpyxl", "python-docx")
    prepared: Ref[PrepareData]
    tables: Ref[BuildTables]
    figures: dict[str, Ref[DrawFigures]]
    language: str
    config: dict[str, JsonValue]
    lineage: Lineage
    objective_probability: dict[str, float]
    template: dict[str, str]
    """The name and SHA-256 of the user's Word template, if there is one."""

    def raw_files(self) -> dict[str, str]:
        return self.template
