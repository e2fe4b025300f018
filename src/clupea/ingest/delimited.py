"""Comma-, semicolon-, tab- and bar-separated text."""

import csv
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from clupea.ingest.cells import Row, Sheet
from clupea.ingest.problems import UnreadableError
from clupea.ingest.recognise import HEADER_SEARCH_ROWS, find_header
from clupea.ingest.text import text_lines
from clupea.ingest.wording import say

_DELIMITERS = ",;\t|"
# Follows the last line. No text holds it, so it is lost only into a quote that is never closed.
_END = "\0"


def read_delimited(path: Path, encoding: str, name: str) -> Sheet:
    """The delimiter is the one that makes the best header."""
    lines = text_lines(path, encoding)
    head = list(islice(lines, HEADER_SEARCH_ROWS))
    if not "".join(head).strip():
        raise UnreadableError("empty_file", say("error.empty_file"))
    candidates = []
    splits: list[list[list[str]]] = [[[line] for line in head]]
    for delimiter in _DELIMITERS:
        if any(delimiter in line for line in head):
            try:
                splits.append(list(csv.reader(head, delimiter=delimiter, skipinitialspace=True)))
            except csv.Error:
                continue
            if found := find_header(splits[-1], [name]):
                candidates.append((delimiter, *found))
    if not candidates:
        return Sheet(None, list(enumerate(max(splits, key=lambda rows: sum(map(len, rows))), 1)))
    delimiter, position, header = max(candidates, key=lambda found: found[2].matched)
    numbered = _rows(chain(head, lines), delimiter, len(header.cells))
    *above, (header_line, _) = islice(numbered, position + 1)
    return Sheet(None, above, header, header_line, numbered, delimiter)


def _rows(lines: Iterable[str], delimiter: str, width: int) -> Iterator[Row]:
    last_line = ""

    def remembered() -> Iterator[str]:
        nonlocal last_line
        for last_line in lines:  # noqa: UP028
            yield last_line
        yield _END

    reader = csv.reader(remembered(), delimiter=delimiter, skipinitialspace=True)
    line, full_rows, short_rows = 1, 0, 0
    try:
        for row in reader:
            if row and row[-1].endswith(_END):
                if row != [_END]:
                    raise _open_quote(line)
                return
            if reader.line_num > line and _swallows_rows(row, delimiter, width):
                raise _open_quote(line)
            if len(row) >= width:
                full_rows += 1
            elif len(row) > 1:
                is_remark = ":" in row[0] or row[0].count(" ") > 4
                if full_rows > 1 and not (short_rows or is_remark or last_line.endswith("\n")):
                    raise UnreadableError("truncated_file", say("error.truncated_file"), line)
                short_rows += full_rows > 0
            yield line, row
            line = reader.line_num + 1
    except csv.Error as failure:
        raise _open_quote(line) from failure


def _swallows_rows(row: list[str], delimiter: str, width: int) -> bool:
    """Two stray quotes make one cell of all the rows between them."""
    later_lines = (line for cell in row for line in cell.split("\n")[1:])
    return any(
        line.count(delimiter) >= max(2, width - 2) and any(map(str.isdigit, line))
        for line in later_lines
    )


def _open_quote(line: int) -> UnreadableError:
    return UnreadableError("open_quote", say("error.open_quote"), line)
