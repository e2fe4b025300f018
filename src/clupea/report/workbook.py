"""results.xlsx: a sheet of contents, and then a sheet for each result table.

openpyxl makes the workbook and its headings. The rows are written here and spliced in, which is
ten times quicker than a cell object for each value.
"""

import io
import math
import re
from collections.abc import Mapping
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from clupea.report.words import Words, legible

LEFT_OUT = ("draws",)
SHEET_ROWS = 1_048_575
END_OF_ROWS = b"</sheetData>"


def workbook_bytes(words: Words, frames: Mapping[str, pd.DataFrame]) -> bytes:
    """Sheets and columns are named as the CSV files are, in either language."""
    kept = {
        name: frame
        for name, frame in frames.items()
        if name not in LEFT_OUT and len(frame) <= SHEET_ROWS
    }
    contents = pd.DataFrame(
        [(name, words(f"table.{name}.title")) for name in kept],
        columns=[words("workbook.sheet"), words("workbook.holds")],
    )
    sheets = {words("workbook.contents"): contents, **kept}
    book = Workbook(write_only=True)
    for name, frame in sheets.items():
        _add_headings(book.create_sheet(name), list(frame.columns), 12 if name in kept else 26)
    # The quote prefix keeps a cell text even after someone edits it.
    text_cell = WriteOnlyCell(book.worksheets[0])
    text_cell.quotePrefix = True
    text_style = text_cell.style_id
    skeleton, filled = io.BytesIO(), io.BytesIO()
    book.save(skeleton)
    by_path = {sheet.path.lstrip("/"): sheets[sheet.title] for sheet in book.worksheets}
    with ZipFile(skeleton) as source, ZipFile(filled, "w") as target:
        for path in source.namelist():
            content = source.read(path)
            if path in by_path:
                before, after = content.split(END_OF_ROWS)
                content = before + _rows(by_path[path], text_style).encode() + END_OF_ROWS + after
            elif path == "docProps/core.xml":
                content = re.sub(rb"<dcterms:(created|modified)\b.*?</dcterms:\1>", b"", content)
            # A bare ZipInfo has a fixed date, so equal tables give equal bytes.
            target.writestr(ZipInfo(path), content, ZIP_DEFLATED)
    return filled.getvalue()


def _add_headings(sheet: Any, headings: list[str], least_width: int) -> None:
    sheet.freeze_panes = "A2"
    cells = [WriteOnlyCell(sheet, heading) for heading in headings]
    for number, cell in enumerate(cells, 1):
        cell.font = Font(bold=True)
        width = max(least_width, len(cell.value) + 3)
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.append(cells)


def _rows(frame: pd.DataFrame, text_style: int) -> str:
    letters = [get_column_letter(number + 1) for number in range(frame.columns.size)]
    values = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    return "".join(
        f'<row r="{number}">'
        + "".join(
            f'<c r="{letter}{number}"{_content(value, text_style)}</c>'
            for letter, value in zip(letters, row, strict=True)
            if value != ""
        )
        + "</row>"
        for number, row in enumerate(values, 2)
    )


def _content(value: str | float, text_style: int) -> str:
    """A cell's attributes and value (ECMA-376, part 1, 18.3.1.4). No cell is ever a formula."""
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    if not isinstance(value, str) and math.isfinite(value):
        return f"><v>{value!r}</v>"
    text = escape(legible(str(value)))
    return f' s="{text_style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'
