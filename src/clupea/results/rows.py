"""The rows that a step adds to the result tables. They travel as JSON, so jobs need no pandas."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from clupea.arrays import Floats
from clupea.errors import CannotFitError
from clupea.results.catalogue import TABLES

ROWS_FILE = "rows.json"
INTERVAL_QUANTILES = (0.5, 0.05, 0.95)


class Rows:
    """Blocks of columns by table."""

    def __init__(self, stock: str, model: str = "", converged: bool = True) -> None:
        """The arguments fill their columns in every row that does not give its own."""
        self._defaults = {"stock": stock, "model": model, "converged": converged}
        self._defaults["b0_basis"] = "parameter"
        self.blocks: dict[str, list[dict[str, list[Any]]]] = defaultdict(list)

    def add(self, table: str, **columns: Any) -> None:
        """One row, or as many as the columns hold once broadcast against each other."""
        known = TABLES[table].columns
        columns = {name: v for name, v in self._defaults.items() if name in known} | columns
        unknown = columns.keys() - set(known)
        if unknown:
            raise KeyError(f"{table} has no columns {sorted(unknown)}")
        arrays = np.broadcast_arrays(*map(np.asarray, columns.values()))
        named = zip(columns, arrays, strict=True)
        self.blocks[table].append({name: array.ravel().tolist() for name, array in named})

    def extend(self, table: str, rows: Iterable[Mapping[str, Any]], **shared: Any) -> None:
        for row in rows:
            self.add(table, **shared, **row)

    def add_failure(self, step: str, failure: CannotFitError) -> None:
        self.add("failures", step=step, code=failure.code, message=str(failure))

    def save(self, folder: Path) -> None:
        (folder / ROWS_FILE).write_bytes(json.dumps(self.blocks).encode())


def selected_advice(folder: Path) -> dict[str, Any] | None:
    """The selected row in the stored advice of one stock."""
    blocks = json.loads((folder / ROWS_FILE).read_bytes()).get("advice", [])
    rows = ({name: value for name, (value,) in block.items()} for block in blocks)
    return next((row for row in rows if row["selected"]), None)


def interval(draws: Floats | None, suffix: str = "") -> dict[str, Floats]:
    """The median, lower and upper columns of a stack; none without draws."""
    if draws is None:
        return {}
    names = (f"{name}{suffix}" for name in ("median", "lower", "upper"))
    return dict(zip(names, np.quantile(draws, INTERVAL_QUANTILES, axis=0), strict=True))
