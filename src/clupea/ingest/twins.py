"""A second column for the same thing, such as Season beside Year, must agree with the first."""

import numpy as np
import pandas as pd

from clupea.ingest.cells import Cells
from clupea.ingest.limits import MAX_LISTED
from clupea.ingest.options import ReadOptions
from clupea.ingest.problems import Problem, error, shown, warning
from clupea.ingest.rows import RowFilter
from clupea.ingest.values import typed_columns
from clupea.ingest.wording import say
from clupea.stock.names import STOCK_NAMES

_ROUNDING = 0.01


def twin_problems(
    rows: RowFilter, position: int, cells: Cells, frame: pd.DataFrame, options: ReadOptions
) -> list[Problem]:
    """`frame` is indexed by position in `cells`. A twin's cell that cannot be read says nothing."""
    header = rows.header
    name = header.twins[position]
    column = header.schema.columns[name]
    if column.type in ("text", "label") or name not in header.positions:
        return []
    factors = {name: np.full(len(cells.codes), np.nan_to_num(header.factors.get(position, 1.0)))}
    typed, _ = typed_columns(header.schema, {name: cells}, rows.delimiter, options, factors)
    twin, own = pd.Series(typed[name])[frame.index], frame[name]
    if column.numeric:
        differs = twin.notna() & ~np.isclose(twin, own, 0 if column.whole else _ROUNDING, 0.5)
        differs &= twin.between(column.min, column.max) if column.type == "year" else True
    else:
        differs = twin.isin(list(column.codes or STOCK_NAMES)) & (twin != own)
    places = [
        {"line": int(frame["line"][row]), "value": shown(cells.text(row)), **rows.where}
        | {"column": shown(header.cells[position])}
        for row in frame.index[differs][:MAX_LISTED]
    ]
    used = shown(header.cells[header.positions[name]])
    if column.type == "year":
        message = say("error.season_and_year", column=used)
        return [error("wrong_season", message, **place) for place in places]
    details = {"count": int(differs.sum()), "used": used}
    return [warning("columns_differ", details, caveat="check_data", **one) for one in places[-1:]]
