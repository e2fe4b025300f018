"""What can be wrong with the input, and where."""

from dataclasses import dataclass, field
from string import Formatter
from typing import Any, Literal

Severity = Literal["error", "blocks_fit", "warning"]
SEVERITIES: tuple[Severity, ...] = ("error", "blocks_fit", "warning")

WARNING_MESSAGES = {
    "unrecognised_file": "not read: it has the header of no input table",
    "unread_column": "the column {header} is not read; is it meant to be {expected}?",
    "text_outside_table": "{count} line(s) hold remarks, units or totals, which are not read",
    "assumed_encoding": "the file is not UTF-8, so this name is read as Windows-1252; if it is "
    "wrong, set data.encoding",
    "short_rows": "{count} row(s) have fewer cells than the header; the rest are taken as blank",
    "unusual_values": "{count} value(s) lie outside the usual {low} to {high}; check the unit",
    "cover_as_proportion": "no cover is above 1, but the column is read as percent",
    "cover_capped": "{count} algal cover(s) over 100% are taken as 100%",
    "shared_seasons": "rows for {years} are added to those in {other_file}; check for overlap",
    "outside_stocks": "{count} row(s) have no region and are left out",
    "absent_table": "{table} is given without {absent}",
    "unmeasured_spawns": "{count} spawn(s) lack samples, a length or a width, and are left out "
    "in whole or part ({years})",
    "empty_transects": "{count} transect(s) have a width but no quadrats, and take the density "
    "of the others in their spawn",
    "unmapped_sections": "section(s) {sections} are in no area of data.section_areas, and count "
    "only toward the whole stock",
    "catch_withheld": "some catch is withheld (WP) in {years}, so the total is a lower bound",
    "roe_catch_only": "the catch is from the roe fishery alone; any other catch is missing",
    "catch_assumed_zero": "the catch table does not reach {years}; no catch is assumed there",
    "missing_tables": "the stock has no rows of {tables}",
    "ends_early": "the stock's data end in {year}, while others run to {last_year}",
    "index_gap": "no spawn index in {years}",
    "age_gap": "no age samples in {years}",
    "small_samples": "{count} age sample(s) have fewer than {least} fish ({years})",
    "stray_stock": "stock {name} has too few rows to be assessed; is it a misspelling?",
    "forecast_not_used": "the recruitment forecast is for {year}, but the advice is for "
    "{forecast_year}, so it is not used",
    "ages_as_shares": "the ages of {years} look like proportions; give numbers of fish",
    "index_unit": "the largest spawn index is {largest} t; is it in thousands of tonnes?",
    "catch_unit": "the largest catch is {largest} t, beside an index of up to {index} t; "
    "check the unit",
    "index_jump": "the spawn index changes {factor}-fold or more from one survey to the next "
    "in {years}",
    "catch_jump": "the catch changes {factor}-fold or more from the last year fished in {years}",
    "weight_jump": "a weight at age is over {factor} times, or under 1/{factor} of, its median "
    "in {years}",
}
# The names in each warning's `details`, for wording it in another language.
WARNING_DETAILS = {
    code: tuple(dict.fromkeys(name for _, name, _, _ in Formatter().parse(message) if name))
    for code, message in WARNING_MESSAGES.items()
}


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
    message = WARNING_MESSAGES[code].format(**details)
    return Problem("warning", code, message, details=details, **where)


class UnreadableError(Exception):
    """A file cannot be read any further. It becomes one error, and the other files go on."""

    def __init__(self, code: str, message: str, line: int | None = None) -> None:
        super().__init__(message)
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
