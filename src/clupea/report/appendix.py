"""The end of the report: validation warnings and settings."""

import math
from collections.abc import Mapping
from typing import Any

import yaml

from clupea.report.words import Words

PLACE_PARTS = ("stock", "file", "sheet", "line", "column")


def warning_rows(words: Words, problems: list[dict[str, Any]]) -> list[tuple[str, str]]:
    """The place and the text of each warning."""
    return [
        (
            ", ".join(words(f"place.{p}", value=problem[p]) for p in PLACE_PARTS if problem[p]),
            warning_text(words, problem["code"], problem["details"]),
        )
        for problem in problems
        if problem["severity"] == "warning"
    ]


def warning_text(words: Words, code: str, details: Mapping[str, Any]) -> str:
    return words(f"warning.{code}", **_details(words, details))


def setting_rows(config: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Each top-level key and its value as YAML, single values first, in any language."""
    ordered = sorted(config.items(), key=lambda item: isinstance(item[1], Mapping))
    style: dict[str, Any] = {"default_flow_style": True, "allow_unicode": True, "sort_keys": False}
    return [
        (key, yaml.safe_dump(value, width=math.inf, **style).removesuffix("...\n").strip())
        for key, value in ordered
    ]


def _details(words: Words, details: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: words.significant(value, 7)
        if isinstance(value, int | float) and not name.endswith("year")
        else value
        for name, value in details.items()
    }
