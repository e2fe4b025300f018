"""What can be wrong with the input, and where."""

from dataclasses import dataclass, field
from typing import Any, Literal

from clupea.ingest.wording import WARNING_DETAILS, say

Caveat = Literal["", "check_data", "note"]
Severity = Literal["error", "blocks_fit", "warning"]
SEVERITIES: tuple[Severity, ...] = ("error", "blocks_fit", "warning")


@dataclass(frozen=True)
class Problem:
    """An `error` stops every target, `blocks_fit` all but `validate`, and a `warning` none."""

    severity: Severity
    code: str
    message: str
    file: str | None = None
    sheet: str | None = None
    line: int | None = None
    column: str | None = None
    value: str | None = None
    allowed: str | None = None
    stock: str | None = None
    latest_year: int | None = None  # of those that a warning on a stock's record points at
    details: dict[str, Any] = field(default_factory=dict)
    years: tuple[int, ...] = ()  # that a warning points at
    # Whether a warning bears on the advice: as a likely slip, or as a fact to know.
    caveat: Caveat = ""

    @property
    def place(self) -> str:
        labelled = {
            "": self.file,
            "sheet ": self.sheet,
            "line ": self.line,
            "column ": self.column,
            "stock ": self.stock,
        }
        return ", ".join(f"{label}{part}" for label, part in labelled.items() if part)


def file_and_sheet(file: str, sheet: str | None) -> str:
    return f"{file} (sheet {sheet})" if sheet else file


def error(code: str, message: str, **where: Any) -> Problem:
    return Problem("error", code, message, **where)


def warning(code: str, details: dict[str, Any], **where: Any) -> Problem:
    """`details` may hold more than the message names. Its `years` come from those in `where`."""
    years = tuple(sorted({int(year) for year in where.pop("years", ()) if year == year}))
    details = {"years": year_spans(years), **details}
    details = {name: details[name] for name in WARNING_DETAILS[code]}
    message = say(f"warning.{code}", **details)
    where = {"years": years, "latest_year": max(years, default=None), **where}
    return Problem("warning", code, message, details=details, **where)


class UnreadableError(Exception):
    """A file cannot be read any further. It becomes one error, and the other files go on."""

    def __init__(self, code: str, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.code = code
        self.line = line


def shown(value: object) -> str:
    """A cell as a message quotes it: short, and with nothing that a terminal would obey."""
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    return printable(text if len(text) <= 60 else text[:57] + "...")


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def year_spans(years: Any) -> str:
    """Years as runs, such as `1951-1953, 1960`."""
    runs: list[list[int]] = []
    for year in sorted({int(year) for year in years}):
        if runs and runs[-1][1] == year - 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)
