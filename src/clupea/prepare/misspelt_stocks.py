"""Users may have stocks of their own, so a misspelt name shows only by what it lacks."""

from collections.abc import Iterator, Mapping

import pandas as pd

from clupea.ingest.problems import Problem, error, shown, warning
from clupea.ingest.wording import say
from clupea.prepare.assemble import DATED_TABLES
from clupea.prepare.reduction import Reduction
from clupea.stock.names import STOCK_NAMES

_LEAST_YEARS = 3


def unknown_stocks(present: list[str], work: Reduction) -> Iterator[Problem]:
    """A setting may name one of DFO's stocks that is absent, but any other is a misspelling."""
    asked = dict.fromkeys(work.selection.stocks or (), say("error.not_in_data"))
    for key in ("first_dive_year", "section_areas", "index_units"):
        for stock in sorted(getattr(work.settings, key).keys() - STOCK_NAMES.keys()):
            asked[stock] = say("error.named_in_setting", key=key)
    allowed = ", ".join(present)
    for stock, message in asked.items():
        if stock not in present:
            yield error("unknown_stock", message, stock=shown(stock), allowed=allowed)
    if present and (forecasts := work.frames.get("recruitment_forecast")) is not None:
        unknown = forecasts[~forecasts["stock"].isin([*present, *STOCK_NAMES])]
        yield from work.raw.errors_at(
            unknown, "stock", "unknown_stock", say("error.not_in_data"), allowed
        )


def stray_stocks(
    present: list[str], tables: Mapping[str, pd.DataFrame], work: Reduction
) -> Iterator[Problem]:
    """Its rows are lost to the stock that was meant. One named in `stocks` is no misspelling."""
    asked = work.selection.stocks or ()
    given = [tables[name] for name in DATED_TABLES if len(tables[name])]
    own = [one for one in present if one not in asked and one not in STOCK_NAMES]
    for stock in own if len(present) > 1 else ():
        years = [set(rows["year"][rows["stock"] == stock]) for rows in given]
        in_one_table_only = sum(map(bool, years)) == 1 < len(given)
        fills_a_gap = in_one_table_only and any(
            own_years - set(rows["year"][rows["stock"] == other])
            for rows, own_years in zip(given, years, strict=True)
            for other in set(present) - {stock}
        )
        if fills_a_gap or len(set().union(*years)) < _LEAST_YEARS:
            lines = tables["lines"][tables["lines"]["stock"] == stock]
            where = work.raw.where(lines.iloc[0]) if len(lines) else {}
            yield warning("stray_stock", {"name": shown(stock)}, **where)
