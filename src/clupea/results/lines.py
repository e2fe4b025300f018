"""Lines of a raw file, as people read them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

Source = Mapping[str, Any]
"""A row of the table of sources: a run of lines that fed a stock, table and year."""
MOST_LINE_RANGES = 3


def line_ranges(spans: Iterable[tuple[int, int]]) -> str:
    """`2-9, 14` from first and last lines, joining the spans that touch."""
    joined: list[list[int]] = []
    for first, last in sorted(spans):
        if joined and first <= joined[-1][1] + 1:
            joined[-1][1] = max(joined[-1][1], last)
        else:
            joined.append([first, last])
    return ", ".join(f"{first}-{last}" if last > first else str(first) for first, last in joined)


def place_of(sources: Sequence[Source], gear: str) -> dict[str, str]:
    """The first file that fed an observation, and its lines."""
    spans: dict[tuple[str, str], list[tuple[int, int]]] = {}
    for row in [row for row in sources if gear and row["gear"] == gear] or sources:
        sheet = row["sheet"] if isinstance(row["sheet"], str) else ""
        spans.setdefault((row["file"], sheet), []).append((row["first_line"], row["last_line"]))
    file, sheet = min(spans)
    ranges = line_ranges(spans[file, sheet]).split(", ")
    shown = ranges if len(ranges) <= MOST_LINE_RANGES else [*ranges[:MOST_LINE_RANGES], "..."]
    return {"file": file, "sheet": sheet, "lines": ", ".join(shown)}
