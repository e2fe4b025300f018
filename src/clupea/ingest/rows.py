"""Tell the rows of data under a header from remarks, units and the header of another table."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from clupea.ingest.cells import Row
from clupea.ingest.headers import Header, match_columns
from clupea.ingest.limits import MAX_LISTED
from clupea.ingest.marks import cell_text, holds_values, is_number, year_in
from clupea.ingest.problems import Problem, error, shown
from clupea.ingest.recognise import best_header
from clupea.ingest.units import unit_factor
from clupea.ingest.wording import say
from clupea.stock.names import STOCK_NAMES, stock_code

# #REF! and #N/A are a spreadsheet's errors, not comments.
_COMMENT = re.compile(r"#(?!N/A$|[A-Z/0]+[!?]$)")
_TELLING_FIRST = ("year", "season", "date", "stock", "location")
_SPARE_WORDS = 3


@dataclass
class RowFilter:
    """Passes on the data rows at the header's width, and keeps account of the others."""

    header: Header
    delimiter: str | None
    names: Sequence[str]  # of the worksheet and the file
    where: dict[str, Any]
    errors: list[Problem] = field(default_factory=list)
    aside: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))  # by reason
    remarks: list[tuple[int, list[str]]] = field(default_factory=list)
    short_lines: list[int] = field(default_factory=list)
    factors: dict[int, float] = field(default_factory=dict)  # from a row of units
    contents: "array[int]" = field(default_factory=lambda: array("q"))  # hashes of keyless rows
    following: tuple[int, Header] | None = None  # the header at which these rows ended
    _stocks: set[str] = field(default_factory=set)

    def data_rows(self, rows: Iterator[Row]) -> Iterator[Row]:
        """A row is looked at closely only if its year and stock have not been met in data."""
        positions, width = self.header.positions, len(self.header.cells)
        telling = [positions[name] for name in _TELLING_FIRST if name in positions]
        first, second = (telling + sorted(self.header.read - {*telling}))[:2]
        last_read = max(self.header.read - {positions.get("note"), positions.get("area")})
        spill, keyless = self._spill_position(), not self.header.schema.key
        met: set[tuple[Any, Any]] = set()
        usual_length = None
        for line, row in rows:
            length = len(row)
            if length < width:
                row = row + [""] * (width - length)
            pair = row[first], row[second]
            if pair not in met or "#" in str(row[0]):
                if self._set_aside(line, row, usual_length is None):
                    if self.following:
                        return
                    continue
                if any(map(cell_text, pair)):
                    met.add(pair)
                usual_length = usual_length or length
            if length > width:
                # A delimiter that ends every row is harmless. One in a single row shifts cells.
                shifted = length != usual_length and cell_text(row[width - 1])
                if shifted or any(map(cell_text, row[width:])):
                    self._refuse(line, row, say("error.too_many_cells", cells=length, width=width))
                    continue
            elif length <= last_read:
                self.short_lines.append(line)
            if spill and _is_split(row[spill - 1], row[spill], bool(self.header.cells[spill])):
                self._refuse(line, row[:length], say("error.split_number"))
                continue
            if keyless:
                self.contents.append(hash(tuple(row[:width])))
            yield line, row

    def _set_aside(self, line: int, row: list[Any], is_first: bool) -> bool:
        texts = [cell_text(cell) for cell in row]
        if not (filled := [text for text in texts if text]):
            return True
        names = self.header.cells
        if filled == [name for name in names if name] and texts[0] == names[0]:
            self.aside["header_again"].append(line)
            return True
        numbered = 0 not in self.header.read and re.fullmatch(r"# ?\d+", texts[0])
        if not _COMMENT.match(filled[0]) or numbered:
            dated = not self.header.across and any(map(year_in, filled))
            other = None if dated else best_header(texts, self.names, self._titles())
            if not (dated or other) and len(filled) > 2 and not any(map(is_number, filled)):
                # The rows under a header that is not understood must not pass as more of these.
                alike = match_columns(self.header.schema, texts)
                other = alike if alike.matched > 1 else None
            if other:
                self.following = line, other
                return True
            if is_first and self._take_units(texts):
                self.aside["units"].append(line)
                return True
            if self._is_data(texts, filled):
                if "stock" in self.header.positions:
                    self._stocks.add(texts[self.header.positions["stock"]].upper())
                return False
        self.aside["remark"].append(line)
        if len(self.remarks) < MAX_LISTED:
            self.remarks.append((line, filled))
        return True

    def _titles(self) -> list[str]:
        return [" ".join(texts) for _, texts in self.remarks[-1:]]

    def _take_units(self, texts: list[str]) -> bool:
        schema, header = self.header.schema, self.header
        names = {at: name for name, at in header.positions.items()}
        stated = {
            at: unit_factor(texts[at], schema.columns[names.get(at) or schema.amount or ""])
            for at in header.amount_positions
        }
        factors = {at: factor for at, factor in stated.items() if factor is not None}
        if any(
            is_number(text) or year_in(text) for at, text in enumerate(texts) if at not in factors
        ):
            return False
        if any(is_number(texts[at]) for at in factors):
            return False
        self.factors |= factors
        return bool(factors)

    def _is_data(self, texts: list[str], filled: list[str]) -> bool:
        """In doubt it is, so that a damaged row gets an error and is not lost as a remark."""
        if len(filled) == 1 and ":" not in filled[0]:
            # A row typed with another delimiter is one cell.
            words = re.split(r"[\s,;|]+", filled[0])
            few = len(words) <= len(self.header.cells) + _SPARE_WORDS
            if few and holds_values(words) and any(map(self._is_code, words)):
                return True
        positions = self.header.positions
        needs = self.header.schema.needs
        needed = [texts[positions[name]] for names in needs for name in names if name in positions]
        return (
            sum(is_number(text) or bool(year_in(text)) for text in filled) > 1
            or any(map(self._is_code, filled))
            or any(is_number(texts[at]) for at in self.header.amount_positions)
            or bool(year_in(filled[0]))
            or (all(needed) and any(map(year_in, needed)) and ":" not in filled[0])
        )

    def _is_code(self, text: str) -> bool:
        columns = self.header.schema.columns
        return (
            stock_code(text) in STOCK_NAMES
            or text.upper() in self._stocks
            or any(columns[name].code_of(text) for name in ("gear", "method") if name in columns)
        )

    def _spill_position(self) -> int | None:
        """The note or unnamed column that would take the tail of an unquoted `2,850`."""
        names, note = self.header.cells, self.header.positions.get("note")
        after = (at + 1 for at in self.header.amount_positions if self.delimiter == ",")
        return next((at for at in after if at < len(names) and (at == note or not names[at])), None)

    def _refuse(self, line: int, row: list[Any], message: str) -> None:
        self.aside["error"].append(line)
        if len(self.errors) < MAX_LISTED:
            value = shown((self.delimiter or " ").join(map(str, row)))
            self.errors.append(error("ragged_row", message, line=line, value=value, **self.where))


def _is_split(before: str, after: str, is_note: bool) -> bool:
    tail = r"\d{3}(\.\d+)?" if is_note else r"\d+(\.\d+)?"
    return after[:1].isdigit() and before.isdigit() and bool(re.fullmatch(tail, after))
