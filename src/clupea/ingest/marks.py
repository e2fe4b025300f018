"""What a cell's text looks like, before its column gives it a type."""

import re
from collections.abc import Sequence
from typing import Any

from clupea.ingest.schema import plain

_RAISED = "*†‡§ªº¹²³\u02b0-\u02b8\u02e1-\u02e3\u1d2c-\u1d6a\u1d9c-\u1dbf\u2070-\u209c\u2460-\u24ff"
_MARKS = re.compile(rf"^[{_RAISED}]+ ?| ?[{_RAISED}]+(?:[, ][{_RAISED}]+)*$")
_BRACKETED = re.compile(r"(?<=\d) ?(?:\[\w{1,2}\]|\((?:\d|[a-fp])\))$")
_YEAR = re.compile(r"((?:19|20)\d\d)(?:\d|\.0|[/\-\u2013]\d{1,4}|-\d\d-\d\d.*)?")
_NUMBER = re.compile(r"[-+<>~]?\.?\d[\d.,' \xa0\u202f]*(?:[eE][-+]?\d+)?")
_TOTAL_WORD = re.compile(r"(?<![a-z])(?:sub|sous|grand)?tota(?:ls?|ux|le)(?![a-z])", re.I)
_TOTAL = re.compile(
    r"(?:sum|somme|tot|all|both|tous|toutes|tout|combined|combine|overall|ensemble|whole|entire)"
    r"(?:of|les|des)?(?:all)?"
    r"(?:(?:sub)?areas?|gears?|ages?|stocks?|regions?|years?|sections?|fisheries"
    r"|secteurs|zones|engins|annees)?(?:combined)?|coastwide|stockwide"
)
STATISTICS = {"se", "sd", "cv", "ci", "lower", "upper", "lo", "hi", "min", "max", "variance"}
_AVERAGE = re.compile(r"mean|average|avg|median|moyenne|mediane")


def cell_text(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip(" \t\n\xa0\ufeff\x1a")


def without_marks(text: str) -> str:
    """Less its footnote marks, which Unicode's normal forms would turn into digits."""
    return _BRACKETED.sub("", _MARKS.sub("", text)) or text


def year_in(text: str) -> int | None:
    """The year with which a year, a season or an ISO date starts."""
    year = _YEAR.fullmatch(without_marks(text))
    return int(year[1]) if year else None


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(without_marks(text)))


def holds_values(texts: Sequence[str]) -> bool:
    """Whether a row has a year and some other number, as every row of data has."""
    years = [text for text in texts if year_in(text)]
    numbers = [text for text in texts if is_number(text) and not year_in(text)]
    return bool(years) and len(years) + len(numbers) > 1


def says_total(text: str) -> bool:
    return bool(_TOTAL_WORD.search(without_marks(text)))


def is_total(text: str) -> bool:
    return says_total(text) or bool(_TOTAL.fullmatch(plain(without_marks(text))))


def is_average(text: str) -> bool:
    return bool(_AVERAGE.fullmatch(plain(without_marks(text))))
