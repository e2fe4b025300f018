"""What became of every row: rows read = rows used + rows set aside, each with its reason."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from clupea.arrays import Ints
from clupea.ingest.problems import year_spans
from clupea.ingest.tables import RawTables
from clupea.ingest.wording import say

_LINE_BITS = 32
_MOST_LINES_SHOWN, _MOST_RUNS_SHOWN = 100_000, 6


@dataclass(frozen=True)
class SetAside:
    reason: str
    rows: int
    lines: str  # the first of them


@dataclass(frozen=True)
class Account:
    """Of one table in one file or worksheet. A row is a line that is not blank."""

    name: str
    table: str
    read: int
    used: int
    set_aside: list[SetAside]
    unread_columns: dict[str, str]


def row_keys(rows: pd.DataFrame, chosen: Any = slice(None)) -> Ints:
    keys: Ints = rows["part"].to_numpy()[chosen].astype(np.int64)
    keys <<= _LINE_BITS
    keys += rows["line"].to_numpy()[chosen].astype(np.int64, copy=False)
    return keys


def accounts(
    raw: RawTables, used: Ints | None, dropped: Sequence[tuple[str, Ints]]
) -> Iterator[Account]:
    """`used` are the rows that fed a stock's record, or None if errors kept any from being made.

    A row that fed anything is used, even if one of its values was dropped."""
    keys = np.sort(np.concatenate([np.zeros(0, np.int64), *map(row_keys, raw.frames.values())]))
    keys = keys[np.diff(keys, prepend=-1) > 0]
    reasons: list[str] = [say("reason.errors" if used is None else "reason.not_needed")]
    fates = np.zeros(len(keys), dtype=np.int16)
    for reason, rows in reversed(dropped):
        reasons += [reason] * (reason not in reasons)
        fates[np.searchsorted(keys, rows)] = reasons.index(reason)
    if used is not None:
        fates[np.searchsorted(keys, used)] = -1
    edges = np.searchsorted(keys, np.arange(len(raw.parts) + 1) << _LINE_BITS)
    for position, part in enumerate(raw.parts):
        own = slice(edges[position], edges[position + 1])
        lines, fate = keys[own] - (position << _LINE_BITS), fates[own]
        aside: list[tuple[str, Any]] = [
            (say(f"reason.{why}"), at) for why, at in part.aside.items()
        ]
        aside += [(reasons[code], lines[fate == code]) for code in np.unique(fate[fate >= 0])]
        yield Account(
            part.name,
            part.table,
            part.counts.get("read", len(lines)),
            int((fate < 0).sum()),
            [SetAside(reason, len(at), _first_runs(at)) for reason, at in aside if len(at)],
            part.unread_columns,
        )


def _first_runs(lines: Any) -> str:
    runs = year_spans(lines[:_MOST_LINES_SHOWN]).split(", ")
    more = len(runs) > _MOST_RUNS_SHOWN or len(lines) > _MOST_LINES_SHOWN
    return ", ".join(runs[:_MOST_RUNS_SHOWN] + ["…"] * more)
