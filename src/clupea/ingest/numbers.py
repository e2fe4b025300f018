"""Numbers with either decimal mark, with or without thousands separators."""

import math
import re
from collections.abc import Iterable

from clupea.ingest.wording import say


class CellError(ValueError):
    """A cell cannot be read as its column's type."""

    def __init__(self, message: str, code: str = "unreadable_value") -> None:
        super().__init__(message)
        self.code = code


def _pattern(mark: str, separators: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{separators}])\d{{3}}(?:\1\d{{3}})*"
    return re.compile(rf"[+-]?(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?")


_PATTERNS = {"point": _pattern(".", ", '\u2019"), "comma": _pattern(",", ". '\u2019")}


def readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark that makes it a number."""
    text = text.replace("\u2212", "-")
    values = {}
    for mark, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(text):
            digits = text.replace(match[1], "") if match[1] else text
            values[mark] = float(digits.replace(",", "."))
    return values


def marks_shown(texts: Iterable[str], whole: bool) -> set[str]:
    """The decimal marks that these cells prove. `1,234` proves one only where it must be whole."""
    marks: set[str] = set()
    for text in texts:
        if "." in text or "," in text:
            values = readings(text)
            possible = [mark for mark, value in values.items() if not whole or value.is_integer()]
            if len(possible) == 1:
                marks.update(possible)
    return marks


def parse_number(text: str, mark: str, comma_separated: bool = False) -> float:
    """`mark` is point, comma, unknown (nothing in the file tells) or mixed."""
    values = readings(text)
    if not values or not all(map(math.isfinite, values.values())):
        raise CellError(say("error.not_a_number"))
    if mark in _PATTERNS:
        if mark not in values:
            raise CellError(say(f"error.not_decimal_{mark}"))
        return values[mark]
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    # A program that parts cells by commas writes decimal points, and quotes its thousands.
    if mark == "unknown" and comma_separated:
        return values["point"]
    both = {name: f"{value:.15g}" for name, value in values.items()}
    raise CellError(say(f"error.{mark}_decimal_mark", **both), "ambiguous_number")
