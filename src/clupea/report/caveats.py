"""The one wording of a caveat, for the terminal, the tables and the report."""

import json
from collections.abc import Mapping
from typing import Any

from clupea.report.appendix import warning_text
from clupea.report.words import Words

SEPARATOR = "; "
_SHARES = ("share", "most", "fitted")


def caveat_text(words: Words, row: Mapping[str, Any]) -> str:
    """`row` is one of the `caveats` table. A code without words is a user's model's own text."""
    details = json.loads(row["details"])
    if "warning" in details:
        said = warning_text(words, details["warning"], details["details"]).removesuffix(".")
        values: dict[str, object] = {"warning": said[0].lower() + said[1:]}
    else:
        values = {name: _written(words, name, value) for name, value in details.items()}
    if row["gear"]:
        values["gear"] = _written(words, "gear", row["gear"])
    if row["input_table"]:
        values["year"] = int(row["year"])
    key = f"caveat.{row['code']}"
    text = words(key, **values) if key in words.strings else str(row["code"])
    place = place_text(words, row)
    text = f"{text} ({place})" if place else text
    return text.replace(SEPARATOR, ", ").replace("\N{NO-BREAK SPACE}t", " t")


def place_text(words: Words, row: Mapping[str, Any]) -> str:
    lines = "lines" if set(row["lines"]) & set("-,") else "line"
    parts = {"place.file": "file", "place.sheet": "sheet", f"caveat_part.{lines}": "lines"}
    return ", ".join(
        words(kind, value=row[column]) for kind, column in parts.items() if row[column]
    )


def _written(words: Words, name: str, value: Any) -> str:
    if name == "text":
        return str(value)
    if name == "models":
        return ", ".join(_other_model(words, **other) for other in value)
    if name.endswith("gear"):
        return words.term("gear", value).lower()
    if name.endswith("_t"):
        return words.tonnes(value)
    if name in _SHARES:
        return words.percent(value, 1 if value < 0.01 else 0)
    return str(value) if name.endswith("year") else words.significant(value, 3)


def _other_model(words: Words, model: str, harvest_t: float, converged: bool) -> str:
    name = model if converged else f"{model} ({words('mark.short')})"
    return words("caveat_part.with_model", model=name, harvest=words.tonnes(harvest_t))
