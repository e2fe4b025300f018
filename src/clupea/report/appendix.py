"""The end of the report: validation warnings and settings."""

import json
from collections.abc import Mapping
from typing import Any

from clupea.report.words import Words, flattened

PLACE_PARTS = ("file", "sheet", "line", "column")


def warning_rows(words: Words, problems: list[dict[str, Any]]) -> list[tuple[str, str, str]]:
    """The stock, the place and the text of each warning."""
    return [
        (
            problem["stock"] or "",
            ", ".join(words(f"place.{p}", value=problem[p]) for p in PLACE_PARTS if problem[p]),
            words(f"warning.{problem['code']}", **_details(words, problem["details"])),
        )
        for problem in problems
        if problem["severity"] == "warning"
    ]


def setting_rows(config: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Keys and values as a config file would hold them, whatever the report's language."""
    return [(key, json.dumps(value, ensure_ascii=False)) for key, value in flattened(config)]


def _details(words: Words, details: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: words.significant(value, 7)
        if isinstance(value, int | float) and not name.endswith("year")
        else value
        for name, value in details.items()
    }
