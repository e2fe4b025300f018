"""Excel workbooks (.xlsx)."""

import html
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook

from clupea.ingest.cells import Sheet
from clupea.ingest.limits import MAX_SHEET_CELLS, MAX_WORKBOOK_BYTES, megabytes
from clupea.ingest.problems import UnreadableError
from clupea.ingest.recognise import HEADER_SEARCH_ROWS, find_header
from clupea.ingest.wording import say

_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]+)(\d+)""")
# calamine returns an error, or a formula with no saved result, as if the cell were blank.
_NO_VALUE = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>]*\bt="e"|(?![^>]*\bt="str")[^>]*>'
    rb"<f\b[^>]*?(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>)"
)
_SHARED = re.compile(rb"""\bt=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d+)""")
_TOO_LARGE = say("error.large_workbook", limit=megabytes(MAX_WORKBOOK_BYTES))
_RICH_TEXT = re.compile(rb"<(si|is)>(.*?)</\1>", re.S)
_RUN = re.compile(r"<r>(.*?)<t\b[^>]*>([^<]*)</t>", re.S)
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ElementTree.ParseError,
    CalamineError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    ValueError,
)


def read_workbook(path: Path, file: str) -> Iterator[Sheet]:
    """Each worksheet that is not empty."""
    try:
        no_value, marked = _inspect(path)
        with CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes())) as book:
            for name, broken in no_value.items():
                sheet = book.get_sheet_by_name(name)
                rows: list[list[Any]] = sheet.to_python(False)
                if marked:
                    rows = [[marked.get(cell, cell) for cell in row] for row in rows]
                for row, column in broken:
                    if row < len(rows):
                        rows[row] += [""] * (column + 1 - len(rows[row]))
                        rows[row][column] = "#FORMULA!"
                if rows:
                    yield _sheet(name, rows, file, sheet.merged_cell_ranges or [])
    except _DAMAGE as failure:
        raise UnreadableError("damaged_workbook", say("error.damaged_workbook")) from failure


def _sheet(name: str, rows: list[list[Any]], file: str, merged: list[Any]) -> Sheet:
    found = find_header(rows[:HEADER_SEARCH_ROWS], [name, file])
    if found is None:
        return Sheet(name, list(enumerate(rows[:HEADER_SEARCH_ROWS], 1)))
    position, header = found
    # A year merged over three rows is that of each. An amount is not, or it would count thrice.
    for (top, column), (bottom, _) in merged:
        if position < top < len(rows) and column not in header.amount_positions:
            for row in rows[top + 1 : bottom + 1]:
                if column < len(row) and any(cell != "" for cell in row):
                    row[column] = rows[top][column]
    # As dictionary keys, TRUE and 1 would be the same cell.
    cells = ([str(cell) if cell is True or cell is False else cell for cell in row] for row in rows)
    numbered = ((line, row) for line, row in enumerate(cells, 1) if line > position + 1)
    return Sheet(name, list(enumerate(rows[:position], 1)), header, position + 1, numbered)


def _inspect(path: Path) -> tuple[dict[str, list[tuple[int, int]]], dict[Any, str]]:
    """Refuse what would not fit in memory.

    Returns each worksheet's cells that lack a value, and the texts that have raised marks."""
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_WORKBOOK_BYTES:
            raise UnreadableError("too_large", _TOO_LARGE)
        # A size in the directory may be false. Reading stops at it, and the checksum then fails.
        if archive.testzip() is not None:
            raise zipfile.BadZipFile
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {
            link.attrib["Id"]: link.attrib["Target"].removeprefix("/").removeprefix("xl/")
            for link in links
            if link.attrib["Type"].endswith("/worksheet")
        }
        strings = b"".join(
            archive.read(member) for member in members if "sharedstrings" in member.filename.lower()
        )
        string_bytes = [len(string) for string in re.split(rb"<(?:\w+:)?si\b", strings)[1:]]
        sheets, marked = {}, _with_raised_marks(strings)
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        for sheet in book.iterfind(".//{*}sheet"):
            for key, link_id in sheet.attrib.items():
                if key.endswith("}id") and link_id in targets:
                    xml = archive.read(f"xl/{targets[link_id]}")
                    _refuse_too_large(xml, string_bytes)
                    marked |= _with_raised_marks(xml)
                    sheets[sheet.attrib["name"]] = [
                        (int(row) - 1, _column_number(column) - 1)
                        for column, row in _NO_VALUE.findall(xml)
                    ]
        return sheets, marked


def _with_raised_marks(xml: bytes) -> dict[Any, str]:
    """calamine drops formatting, and so gives 102401 for 10240 with a raised 1."""
    marked = {}
    for _, rich in _RICH_TEXT.findall(xml) if b'"superscript"' in xml else ():
        runs = [
            (html.unescape(text), '"superscript"' in style)
            for style, text in _RUN.findall(rich.decode(errors="replace"))
        ]
        if any(raised for _, raised in runs):
            marked["".join(text for text, _ in runs)] = "".join(
                re.sub(r"[^\d\s]", "*", text).translate(_RAISED) if raised else text
                for text, raised in runs
            )
    return marked


def _refuse_too_large(xml: bytes, string_bytes: list[int]) -> None:
    """A sheet is read as a full rectangle, with its own copy of the text in every cell."""
    letters, last_row = set(), 0
    for cell in _CELL.finditer(xml):
        # Formatting alone, often applied to whole rows or columns, takes no memory.
        if xml[xml.find(b">", cell.end()) - 1] != ord("/"):
            letters.add(cell[1])
            last_row = max(last_row, int(cell[2]))
    span = last_row * max(map(_column_number, letters), default=0)
    if max(span, xml.count(b"</c>")) > MAX_SHEET_CELLS:
        message = say("error.large_sheet", limit=f"{MAX_SHEET_CELLS:,}")
        raise UnreadableError("too_large", message)
    if sum(string_bytes[int(cell[1])] for cell in _SHARED.finditer(xml)) > MAX_WORKBOOK_BYTES:
        raise UnreadableError("too_large", _TOO_LARGE)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
