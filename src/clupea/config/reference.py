"""The files that are made from the config's classes and the table catalogue: `make docs`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from clupea.config.keys import Config, StockConfig
from clupea.resources import BUNDLE
from clupea.results.catalogue import TABLES

MARK = "<!-- The rest of this page is written by `make docs`. -->"


def generated_files() -> dict[Path, str]:
    pages = {"configuration.md": _config_lines(), "results.md": _table_lines()}
    files = {}
    for name, lines in pages.items():
        path = BUNDLE / "docs" / name
        prose = path.read_text(encoding="utf-8").partition(MARK)[0]
        files[path] = "\n".join([prose + MARK, *lines]) + "\n"
    schema = json.dumps(Config.model_json_schema(), indent=1) + "\n"
    return files | {BUNDLE / "schemas" / "config.schema.json": schema}


def _config_lines() -> Iterator[str]:
    config = Config()
    groups = {
        "Keys of the whole run": [
            n for n in Config.model_fields if n not in StockConfig.model_fields
        ],
        "Keys that may differ by stock": list(StockConfig.model_fields),
    }
    for title, names in groups.items():
        sections = [name for name in names if isinstance(getattr(config, name), BaseModel)]
        yield from ("", f"## {title}")
        yield from _key_table(config, [name for name in names if name not in sections])
        for name in sections:
            section = getattr(config, name)
            yield from ("", f"### `{name}`")
            yield from _key_table(section, list(type(section).model_fields))


def _key_table(section: BaseModel, names: list[str]) -> Iterator[str]:
    yield from ("", "| key | default | meaning |", "|---|---|---|")
    for name in names:
        description = type(section).model_fields[name].description
        yield f"| `{name}` | {_default(getattr(section, name))} | {description} |"


def _default(value: Any) -> str:
    text = json.dumps(to_jsonable_python(value)).replace('"', "")
    if value is None:
        return ""
    return f"`{text}`" if len(text) < 70 else "see `schemas/config.schema.json`"


def _table_lines() -> Iterator[str]:
    yield from ("", "| table | what it holds | columns after `stock`, `model` |", "|---|---|---|")
    for name, table in TABLES.items():
        yield f"| `{name}` | {table.about} | {', '.join(table.columns[2:])} |"


if __name__ == "__main__":
    for target, content in generated_files().items():
        target.write_text(content, encoding="utf-8")
