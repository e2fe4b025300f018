"""A sheet's rows, and their cells gathered into columns."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice
from operator import itemgetter
from typing import Any

import numpy as np

from clupea.arrays import Bools, Ints
from clupea.ingest.headers import Header
from clupea.ingest.marks import cell_text

Row = tuple[int, list[Any]]  # its first line, and its cells
_CHUNK_ROWS = 128  # few enough to stay in cache, and never to wake the garbage collector


@dataclass(frozen=True)
class Cells:
    """A column as its distinct cells, so that each is parsed once however long the file is."""

    distinct: list[Any]
    codes: Ints

    def where(self, test: Callable[[str], Any]) -> Bools:
        """For each row, whether the text of its cell passes."""
        passed = np.array([bool(test(cell_text(cell))) for cell in self.distinct], dtype=bool)
        return passed[self.codes]

    def take(self, rows: Any) -> "Cells":
        return Cells(self.distinct, self.codes[rows])

    def text(self, row: Any) -> str:
        return cell_text(self.distinct[self.codes[row]])


@dataclass(frozen=True)
class Sheet:
    """A text file or a worksheet. `header` is None when it holds no input table."""

    name: str | None
    above: Sequence[Row]  # the rows before the header; with no header, the first rows
    header: Header | None = None
    header_line: int = 0
    rows: Iterable[Row] = ()
    delimiter: str | None = None


def gather(rows: Iterator[Row], positions: Iterable[int]) -> tuple[Ints, dict[int, Cells]]:
    """The line of each row, and the cells at each of the positions."""
    lines = array("q")
    codes = {at: array("i") for at in positions}
    distinct: dict[int, dict[Any, int]] = {at: defaultdict(count().__next__) for at in codes}
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        chunk_lines, chunk_rows = zip(*chunk, strict=True)
        lines.extend(chunk_lines)
        for at, own in codes.items():
            own.extend(map(distinct[at].__getitem__, map(itemgetter(at), chunk_rows)))
    return np.asarray(lines), {at: Cells(list(distinct[at]), np.asarray(codes[at])) for at in codes}


def interleaved(columns: Sequence[Cells]) -> Cells:
    """Several columns as one, row by row."""
    starts = np.cumsum([0, *(len(column.distinct) for column in columns)])
    codes = [column.codes + start for column, start in zip(columns, starts, strict=False)]
    distinct = [cell for column in columns for cell in column.distinct]
    return Cells(distinct, np.column_stack(codes).ravel())
