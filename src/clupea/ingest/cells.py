"""Gather the rows under a header into columns, and check that each row fits the header."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count, islice
from operator import itemgetter
from typing import Any

import numpy as np

from clupea.arrays import Ints
from clupea.ingest.headers import Header
from clupea.ingest.limits import MAX_LISTED
from clupea.ingest.problems import Problem, error, shown, warning
from clupea.stock.names import STOCK_NAMES, stock_code

Row = tuple[int, list[Any]]  # its first line, and its cells
_CHUNK_ROWS = 128  # few enough to stay in cache, and never to wake the garbage collector
_DOUBTFUL_STARTS = ("#", "\ufeff", "Total", "TOTAL", "total", "Grand")
# #REF! and #N/A are a spreadsheet's errors, not comments.
_COMMENT_OR_TOTAL = re.compile(r"#(?![A-Z/0]+[!?]?$)|(?i:(grand )?totals?:?$)")


@dataclass(frozen=True)
class Cells:
    """A column as its distinct cells, so that each is parsed once however long the file is."""

    distinct: list[Any]
    codes: Ints


@dataclass(frozen=True)
class Sheet:
    """A text file or a worksheet. `header` is None when it holds no input table."""

    name: str | None
    header: Header | None = None
    header_line: int = 0
    rows: Iterable[Row] = ()
    delimiter: str | None = None


@dataclass
class RowFilter:
    """Passes on the data rows at the header's width, and notes what else it meets."""

    header: Header
    delimiter: str | None
    where: dict[str, Any]
    errors: list[Problem] = field(default_factory=list)
    noted: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))

    def problems(self) -> list[Problem]:
        return self.errors + [
            warning(code, {"count": len(lines)}, line=lines[0], **self.where)
            for code, lines in self.noted.items()
        ]

    def data_rows(self, rows: Iterable[Row]) -> Iterator[Row]:
        names, positions = self.header.cells, self.header.positions
        width = len(names)
        first, second = sorted(positions.values())[:2]
        last_read = max(position for name, position in positions.items() if name != "note")
        unnamed = [position for position in range(last_read, width) if not names[position]]
        spill = self._spill_position()
        usual_length = None
        for line, row in rows:
            length = len(row)
            doubtful = (
                usual_length is None
                or length <= second
                or row[first] == names[first]
                or not _filled(row[second])
                or str(row[0]).startswith(_DOUBTFUL_STARTS)
            )
            if doubtful and self._skipped(line, row, usual_length is None):
                continue
            usual_length = usual_length or length
            if length > width:
                # A delimiter that ends every row is harmless. One in a single row shifts cells.
                shifted = length != usual_length and _filled(row[width - 1])
                if shifted or any(map(_filled, row[width:])):
                    self._refuse(line, row, f"has {length} cells, but the header has {width}")
                    continue
            elif length < width:
                if length <= last_read:
                    self.noted["short_rows"].append(line)
                row = row + [""] * (width - length)
            if spill and _is_split_number(row[spill - 1], row[spill], bool(names[spill])):
                self._refuse(line, row, "seems to have a number split at a comma")
                continue
            if unnamed and any(_filled(row[position]) for position in unnamed):
                self.noted["text_outside_table"].append(line)
            yield line, row

    def _skipped(self, line: int, row: list[Any], is_first: bool) -> bool:
        """Whether the row is blank, the header again where files were joined, or other text."""
        texts = [text for cell in row if (text := str(cell).strip(" \t\xa0\ufeff\x1a"))]
        if not texts or texts == [name for name in self.header.cells if name]:
            return True
        units = is_first and not any(re.search(r"\d", text) for text in texts)
        if units or _COMMENT_OR_TOTAL.match(texts[0]) or (len(texts) == 1 and _is_prose(texts[0])):
            self.noted["text_outside_table"].append(line)
            return True
        return False

    def _spill_position(self) -> int | None:
        """The note or unnamed column that would take the tail of an unquoted `2,850`."""
        columns, names = self.header.schema.columns, self.header.cells
        positions = self.header.positions
        for name, position in positions.items():
            after = position + 1
            amount = self.delimiter == "," and columns[name].type == "number"
            if (
                amount
                and after < len(names)
                and (after == positions.get("note") or not names[after])
            ):
                return after
        return None

    def _refuse(self, line: int, row: list[Any], fault: str) -> None:
        if len(self.errors) < MAX_LISTED:
            self.errors.append(
                error(
                    "ragged_row",
                    f"the row {fault}; put quotes round any cell that holds the delimiter",
                    line=line,
                    value=shown((self.delimiter or " ").join(map(str, row))),
                    **self.where,
                )
            )


def gather(rows: Iterator[Row], positions: dict[str, int]) -> tuple[Ints, dict[str, Cells]]:
    """The line of each row, and the cells of each column that is read."""
    lines = array("q")
    codes = {name: array("i") for name in positions}
    distinct: dict[str, dict[Any, int]] = {name: defaultdict(count().__next__) for name in codes}
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        chunk_lines, chunk_rows = zip(*chunk, strict=True)
        lines.extend(chunk_lines)
        for name, position in positions.items():
            cells = map(itemgetter(position), chunk_rows)
            codes[name].extend(map(distinct[name].__getitem__, cells))
    columns = {name: Cells(list(distinct[name]), np.asarray(codes[name])) for name in codes}
    return np.asarray(lines), columns


def _filled(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(cell.strip())


def _is_prose(text: str) -> bool:
    """A row that was cut short, or typed with another delimiter, is one cell too, but is data."""
    numbers = re.findall(r"(?:^|[\s,;])\d[\d.]*(?=$|[\s,;])", text)
    return " " in text and len(numbers) < 2 and stock_code(text) not in STOCK_NAMES


def _is_split_number(before: str, after: str, is_note: bool) -> bool:
    tail = r"\d{3}(\.\d+)?" if is_note else r"\d+(\.\d+)?"
    return after[:1].isdigit() and before.isdigit() and bool(re.fullmatch(tail, after))
