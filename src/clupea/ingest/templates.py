"""Empty input tables to fill in."""

from pathlib import Path

from clupea.ingest.schema import load_schemas


def write_templates(folder: Path) -> None:
    """Header-only CSV files: the summary tables, and the record tables under records/.

    A template that is left empty is ignored. A file that exists is never replaced.
    """
    places = {"summary": folder, "records": folder / "records", "survey": folder / "records"}
    for schema in load_schemas().values():
        if schema.group in places:
            path = places[schema.group] / f"{schema.name}.csv"
            if not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                headers = ",".join(column.header for column in schema.columns.values())
                path.write_text(f"{headers}\n", encoding="utf-8")
