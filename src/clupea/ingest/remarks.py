"""What is not read, but could bear on the advice: values or units in remarks and unknown files."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from clupea.ingest.cells import Row
from clupea.ingest.headers import Header, match_columns
from clupea.ingest.marks import cell_text, holds_values, is_number, year_in
from clupea.ingest.problems import Problem, shown, warning
from clupea.ingest.recognise import table_hinted
from clupea.ingest.schema import Column, load_schemas
from clupea.ingest.units import units_mentioned
from clupea.stock.names import STOCK_NAMES, stock_code

Remark = tuple[int, list[str]]  # its line, and its cells that are filled
_AMOUNT = re.compile(r"\d ?(?:t|kt|kg|tonnes?|tons?)\b")
_ANY_YEAR = re.compile(r"\b(?:19|20)\d\d\b")


def as_remarks(rows: Sequence[Row]) -> list[Remark]:
    texts = ((line, [text for cell in row if (text := cell_text(cell))]) for line, row in rows)
    return [(line, filled) for line, filled in texts if filled]


def values_in_remarks(remarks: Sequence[Remark], **where: Any) -> Iterator[Problem]:
    """Rows of data that are commented out or above the header, and amounts given in prose."""
    rows = [(line, texts) for line, texts in remarks if _is_row_of_values(texts)]
    prose = [
        (line, texts)
        for line, texts in remarks
        if _AMOUNT.search(text := " ".join(texts)) and _ANY_YEAR.search(text)
    ]
    if found := rows or prose:
        line, texts = found[-1]
        details = {"count": len(found), "text": shown(", ".join(texts))}
        caveat = "check_data" if rows else "note"
        yield warning("values_set_aside", details, line=line, caveat=caveat, **where)


def _is_row_of_values(texts: list[str]) -> bool:
    texts = [texts[0].lstrip("# "), *texts[1:]]
    if len(texts) == 1:
        texts = re.split(r"[\s,;|]+", texts[0])
        return holds_values(texts) and any(map(_is_herring_word, texts))
    return len(texts) > 2 and holds_values(texts)


def units_in_remarks(
    remarks: Sequence[tuple[int | None, list[str]]],
    column: Column,
    applied: set[float],
    **where: Any,
) -> Iterator[Problem]:
    """A unit in a title, note or name may be that of something else, so it is never applied."""
    for line, texts in remarks:
        mentioned = dict(units_mentioned(" ".join(texts), column))
        if mentioned and applied.isdisjoint(mentioned.values()):
            details = {"text": shown(" ".join(texts)), "unit": next(iter(mentioned))}
            yield warning("unit_not_applied", details, line=line, caveat="check_data", **where)
            return


def unrecognised(rows: Sequence[Row], file: str, sheet: str | None = None) -> Problem:
    """For a file or worksheet that is no input table. `rows` are its first, if it has any."""
    where: dict[str, Any] = {"file": file, "sheet": sheet}
    remarks = as_remarks(rows)
    hinted = table_hinted([sheet or file])
    nearest = _nearest_header(remarks)
    words = (word for _, texts in remarks for text in texts for word in (text, *text.split()[:9]))
    herring = any(map(_is_herring_word, words))
    valued = [
        (line, texts)
        for line, texts in remarks
        if holds_values(texts)
        or _is_row_of_values(texts)
        or (any(map(is_number, texts)) and len(texts) > 1 and (nearest or herring))
    ]
    if valued and nearest:
        line, header = nearest
        missing = ", ".join(names[0] for names in header.missing)
        details = {"table": header.schema.name, "missing": missing}
        return warning("nearly_a_table", details, line=line, caveat="check_data", **where)
    if valued:
        caveat = "check_data" if hinted or herring else "note"
        return warning("unrecognised_values", {}, line=valued[0][0], caveat=caveat, **where)
    return warning("unrecognised_file", {}, caveat="note" if hinted and not rows else "", **where)


def _nearest_header(remarks: Sequence[Remark]) -> tuple[int, Header] | None:
    """A row that lacks just one column of a summary table."""
    near = [
        (line, header)
        for line, texts in remarks
        if not any(map(year_in, texts))
        for schema in load_schemas().values()
        if schema.group == "summary" and len(schema.needs) > 3
        if len((header := match_columns(schema, texts[:200])).missing) == 1
    ]
    return max(near, key=lambda found: found[1].matched, default=None)


def _is_herring_word(text: str) -> bool:
    gear = load_schemas()["catch"].columns["gear"].code_of(text)
    return stock_code(text) in STOCK_NAMES or gear not in (None, "other")
