"""The unit of each row's amounts: from its own cell of a unit column, else from the header."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from clupea.arrays import Floats, Ints
from clupea.ingest.cells import Cells
from clupea.ingest.columns import unit_position
from clupea.ingest.limits import MAX_LISTED
from clupea.ingest.marks import cell_text
from clupea.ingest.options import ReadOptions
from clupea.ingest.problems import Problem, error, shown
from clupea.ingest.remarks import Remark, units_in_remarks
from clupea.ingest.rows import RowFilter
from clupea.ingest.schema import plain
from clupea.ingest.units import unit_factor
from clupea.ingest.values import MISSING
from clupea.ingest.wording import say


@dataclass
class RowUnits:
    rows: RowFilter
    columns: Mapping[int, Cells]
    lines: Ints
    options: ReadOptions

    def __post_init__(self) -> None:
        self.header = self.rows.header
        self.amount = self.header.schema.amount or ""
        self.position = unit_position(self.header)
        self.own = np.zeros(0)
        if self.position is not None:
            units = self.columns[self.position]
            self.own = np.array([self._factor(cell_text(one)) for one in units.distinct])[
                units.codes
            ]

    def factors(self) -> dict[str, Floats]:
        """By column, what each value is multiplied by; a wide row has several values."""
        header, size = self.header, len(self.lines)
        stated, per_row = header.factors | self.rows.factors, len(header.labels) or 1
        factors = {
            name: np.full(size * per_row, stated[at])
            for name, at in header.positions.items()
            if at in stated
        }
        if header.across:
            factors[self.amount] = np.tile([stated.get(at, 1.0) for at in header.labels], size)
        if self.position is not None:
            own = np.repeat(self.own, per_row)
            factors[self.amount] = np.where(own > 0, own, factors.get(self.amount, 1.0))
        return {name: np.nan_to_num(own, nan=1.0) for name, own in factors.items()}

    def problems(self, titles: list[Remark], factors: Mapping[str, Floats]) -> Iterator[Problem]:
        header, where = self.header, self.rows.where
        for at, factor in self.rows.factors.items():
            if factor != header.factors.get(at, factor):
                message = say("error.which_ton" if np.isnan(factor) else "error.two_units")
                line, column = self.rows.aside["units"][0], shown(header.cells[at])
                yield error("unknown_unit", message, line=line, column=column, **where)
        for row in np.flatnonzero(np.isnan(self.own))[:MAX_LISTED]:
            assert self.position is not None
            yield error(
                "unknown_unit",
                say("error.unknown_unit", table=header.schema.name),
                line=int(self.lines[row]),
                column=shown(header.cells[self.position]),
                value=shown(self.columns[self.position].text(row)),
                allowed=say("allowed.unit"),
                **where,
            )
        if self.amount and len(self.lines):
            applied = set(np.unique(factors.get(self.amount, 1.0)).tolist())
            column_read = header.schema.columns[self.amount]
            yield from units_in_remarks(
                [*titles, *self._free_text()], column_read, applied, **where
            )

    def _factor(self, unit: str) -> float:
        """0 for a blank, and NaN for what is no unit of the amount."""
        schema = self.header.schema
        declared = self.options.index_units.values() if schema.name == "spawn_index" else ()
        if unit.casefold() in MISSING or plain(unit) in map(plain, declared):
            return 0.0
        return unit_factor(unit, schema.columns[self.amount]) or np.nan

    def _free_text(self) -> Iterator[tuple[int | None, list[str]]]:
        yield from self.rows.remarks
        yield from ((None, [name]) for name in self.rows.names)
        read = {*self.header.read, self.position}
        for at, cells in self.columns.items():
            if at not in read or at == self.header.positions.get("note"):
                firsts = np.unique(cells.codes, return_index=True)[1][:MAX_LISTED]
                yield from ((int(self.lines[row]), [cells.text(row)]) for row in firsts)
