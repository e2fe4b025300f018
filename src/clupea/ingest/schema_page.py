"""docs/input-tables.md, made from the schemas: `python -m clupea.ingest.schema_page`."""

from collections.abc import Iterator

from clupea.ingest.schema import Column, Schema, load_schemas

_GROUPS = {
    "summary": "Summary tables",
    "records": "Fish and landing records",
    "survey": "Spawn survey records",
    "open": "DFO's open data",
    "haist1988": "The tables of the 1987 assessment",
}
_INTRODUCTION = """# Input tables

<!-- Made from schemas/ by `python -m clupea.ingest.schema_page > docs/input-tables.md`. -->

A file is recognised by its header. Case, accents, spaces and punctuation in a header do not matter,
a column's unit may follow its name, and other columns are ignored. [Input files](input-files.md)
covers formats, seasons and stocks.
"""


def schema_page() -> str:
    lines = [_INTRODUCTION]
    for group, title in _GROUPS.items():
        lines.append(f"## {title}\n")
        for schema in load_schemas().values():
            if schema.group == group:
                lines += _section(schema)
    return "\n".join(lines)


def _section(schema: Schema) -> Iterator[str]:
    def headers(names: list[str]) -> str:
        return ", ".join(schema.columns[name].header for name in names)

    yield f"### `{schema.name}`: {schema.title}\n"
    yield schema.description
    if schema.key:
        yield f"No two rows may have the same {headers(schema.key)}."
    if schema.any_of:
        yield f"Each row needs one of {headers(schema.any_of)}."
    if schema.parent:
        yield f"Each row belongs to a row of `{schema.parent}`."
    yield "\n| column | meaning | allowed | other headers |\n|---|---|---|---|"
    yield from map(_row, schema.columns.values())
    yield ""


def _row(column: Column) -> str:
    name = f"`{column.header}`" + (f" ({column.unit})" if column.unit else "")
    need = "; optional" if column.optional else "; may be blank" if column.blank else ""
    usual = "; warns outside {} to {}".format(*column.usual) if column.usual else ""
    aliases = ", ".join(column.aliases)
    return f"| {name} | {column.description} | {column.allowed}{usual}{need} | {aliases} |"


if __name__ == "__main__":
    print(schema_page(), end="")
