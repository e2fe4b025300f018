"""Seasons, months and dates."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta

from clupea.ingest.numbers import CellError
from clupea.ingest.schema import plain
from clupea.ingest.wording import say

FIRST_MONTH_OF_SEASON = 7
_MONTHS = (
    "january janvier",
    "february fevrier",
    "march mars",
    "april avril",
    "may mai",
    "june juin",
    "july juillet",
    "august aout",
    "september septembre",
    "october octobre",
    "november novembre",
    "december decembre",
)
_TIME = re.compile(r"[T ]\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([AP]M|Z|UTC|[+-]\d\d:?\d\d)?$", re.I)
_EXCEL_EPOCH = date(1899, 12, 30)


def season_of_span(text: str) -> int | None:
    """1988 for `1987/88`, `87/88` or `1987-1988`; None if `text` is not of that form."""
    span = re.fullmatch(r"(\d\d|\d{4}) ?[/\-\u2013] ?(\d{1,2}|\d{4})", text)
    return _season_end(_full_year(span[1]), span[2]) if span else None


def season_of_number(number: int) -> int:
    """A year as it is, or the year that ends a DFO season code such as 19878."""
    return _season_end(number // 10, str(number % 10)) if 19000 <= number < 21000 else number


def _season_end(start: int, end_digits: str) -> int:
    if not str(start + 1).endswith(end_digits):
        raise CellError(say("error.not_a_season"))
    return start + 1


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= 50 else 2000)


def month_named(text: str) -> int | None:
    """From an English or French name, its abbreviation, or both as `March/Mars`."""
    start = plain(text.split("/")[0])
    months = [
        number
        for number, names in enumerate(_MONTHS, 1)
        if len(start) >= 3 and any(name.startswith(start) for name in names.split())
    ]
    return months[0] if len(months) == 1 else None


def date_readings(text: str) -> dict[str, date]:
    """The date under each order of day and month that makes it one."""
    text = _TIME.sub("", text)
    if re.fullmatch(r"[1-7]\d{4}(\.\d+)?", text):
        return dict.fromkeys(("day_first", "month_first"), _EXCEL_EPOCH + timedelta(float(text)))
    compact = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    parts = compact.groups() if compact else re.findall(r"(\d+|[^\W\d]{3,})", text)
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        day_first = month_first = first, second, third
    elif not (first.isdigit() and second.isdigit()):
        day_first = month_first = (
            (third, second, first) if first.isdigit() else (third, first, second)
        )
    else:
        day_first, month_first = (third, second, first), (third, first, second)
    dates = {}
    for order, (year, month, day) in (("day_first", day_first), ("month_first", month_first)):
        # With two digits for the year as well, 09/03/04 has too many readings.
        if len(year) == 4 or (len(year) == 2 and not month.isdigit()):
            with suppress(ValueError, OverflowError):
                dates[order] = date(_full_year(year), month_named(month) or int(month), int(day))
    return dates


def order_shown(texts: Iterable[str]) -> str:
    """The one order that these cells prove, else `unknown`."""
    proven = {next(iter(dates)) for dates in map(date_readings, texts) if len(dates) == 1}
    return proven.pop() if len(proven) == 1 else "unknown"


def parse_date(text: str, order: str) -> date:
    dates = date_readings(text)
    if order in dates:
        return dates[order]
    if not dates:
        raise CellError(say("error.not_a_date"))
    if order != "unknown":
        raise CellError(say("error.date_order", order=order))
    if len(set(dates.values())) > 1:
        raise CellError(say("error.ambiguous_date", **dates), "ambiguous_date")
    return next(iter(dates.values()))
