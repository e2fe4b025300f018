"""Keeping users' text as text in a CSV file that a spreadsheet will open."""

import csv
from pathlib import Path

# A leading apostrophe is escaped too, so that reading can always take one off.
_ESCAPED_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def inert(text: str) -> str:
    return f"'{text}" if text.startswith(_ESCAPED_STARTS) else text


def read_rows(path: Path) -> list[dict[str, str]]:
    """A result table with its text as it was; no rows if the file is absent."""
    if not path.exists():
        return []
    with path.open(newline="", encoding="utf-8") as file:
        rows = csv.DictReader(file, restval="")
        return [{name: str(cell).removeprefix("'") for name, cell in row.items()} for row in rows]
