"""Picking rows from the result tables, any of which may be absent."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from clupea.results.catalogue import TABLES, TRUE_OR_FALSE, WHOLE
from clupea.results.frames import frame_of


class Results:
    """The tables with plain types: a missing number is NaN, and a missing verdict is false."""

    def __init__(self, frames: Mapping[str, pd.DataFrame]) -> None:
        self._frames = {name: _plain(frame) for name, frame in frames.items() if name in TABLES}

    def rows(self, table: str, **equal: object) -> pd.DataFrame:
        if table not in self._frames:
            self._frames[table] = _plain(frame_of(table, []))
        return where(self._frames[table], **equal)

    def records(self, table: str, **equal: object) -> list[dict[str, Any]]:
        return list(self.rows(table, **equal).to_dict("records"))

    def less_members(self, kept: Collection[str]) -> "Results":
        """Without the rows of ensembles' members, but in the tables `kept`."""
        members = self.rows("ensemble").dropna(subset="weight")
        named = set(zip(members["stock"], members["model"], strict=True))
        if not named:
            return self

        def others(rows: pd.DataFrame) -> pd.DataFrame:
            pairs = zip(rows["stock"], rows["model"], strict=True)
            return rows.loc[[pair not in named for pair in pairs]]

        frames = self._frames.items()
        return Results({name: rows if name in kept else others(rows) for name, rows in frames})


def where(rows: pd.DataFrame, **equal: object) -> pd.DataFrame:
    chosen = [(rows[column] == value).to_numpy() for column, value in equal.items()]
    return rows[np.logical_and.reduce(chosen)] if chosen else rows


def split(rows: pd.DataFrame, column: str) -> list[tuple[Any, pd.DataFrame]]:
    """The rows of each value of a column, in their order of appearance."""
    return list(rows.groupby(column, sort=False))


def _plain(frame: pd.DataFrame) -> pd.DataFrame:
    verdicts = [name for name in frame.columns if name in TRUE_OR_FALSE]
    types = {name: float for name in frame.columns if name in WHOLE} | dict.fromkeys(verdicts, bool)
    frame = frame.copy()
    for name, kind in types.items():
        frame[name] = (frame[name].fillna(False) if kind is bool else frame[name]).astype(kind)
    return frame
