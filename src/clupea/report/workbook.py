"""results.xlsx: a sheet of contents, and then a sheet for each result table."""

import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from clupea.report.words import Words, legible

LEFT_OUT = ("draws",)
SHEET_ROWS = 1_048_575


def workbook_bytes(words: Words, frames: Mapping[str, pd.DataFrame]) -> bytes:
    """Sheets and columns are named as the CSV files are, in either language."""
    kept = {
        name: frame
        for name, frame in frames.items()
        if name not in LEFT_OUT and len(frame) <= SHEET_ROWS
    }
    book = Workbook(write_only=True)
    contents = [(name, words(f"table.{name}.title")) for name in kept]
    headings = [words("workbook.sheet"), words("workbook.holds")]
    _add_sheet(book, words("workbook.contents"), headings, contents, least_width=26)
    for name, frame in kept.items():
        values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        _add_sheet(book, name, list(frame.columns), values, least_width=12)
    file = io.BytesIO()
    book.save(file)
    return _without_dates(file)


def _add_sheet(
    book: Any, name: str, headings: list[str], rows: Iterable[Sequence[Any]], least_width: int
) -> None:
    sheet = book.create_sheet(name)
    sheet.freeze_panes = "A2"
    cells = [WriteOnlyCell(sheet, heading) for heading in headings]
    for number, cell in enumerate(cells, 1):
        cell.font = Font(bold=True)
        width = max(least_width, len(cell.value) + 3)
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.append(cells)
    for row in rows:
        sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, float) and math.isinf(value):
        return str(value)
    if not isinstance(value, str):
        return value
    if value.isprintable() and not value.startswith(("=", "+", "-", "@", "#")):
        return value or None
    cell = WriteOnlyCell(sheet, legible(value))
    # The prefix keeps it text even after someone edits the cell.
    cell.data_type, cell.quotePrefix = "s", True
    return cell


def _without_dates(file: io.BytesIO) -> bytes:
    """openpyxl stamps the time on the workbook and on each file of its archive."""
    undated = io.BytesIO()
    with ZipFile(file) as source, ZipFile(undated, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name == "docProps/core.xml":
                content = re.sub(rb"<dcterms:(created|modified)\b.*?</dcterms:\1>", b"", content)
            target.writestr(ZipInfo(name), content, ZIP_DEFLATED)
    return undated.getvalue()
