"""Lines of a raw file, as people read them."""

from collections.abc import Iterable


def line_ranges(spans: Iterable[tuple[int, int]]) -> str:
    """`2-9, 14` from first and last lines, joining the spans that touch."""
    joined: list[list[int]] = []
    for first, last in sorted(spans):
        if joined and first <= joined[-1][1] + 1:
            joined[-1][1] = max(joined[-1][1], last)
        else:
            joined.append([first, last])
    return ", ".join(f"{first}-{last}" if last > first else str(first) for first, last in joined)
