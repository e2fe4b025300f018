"""The result tables as data frames, joined from the steps' rows."""

import json
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from clupea.results.catalogue import TABLES, TEXT, TRUE_OR_FALSE, WHOLE
from clupea.results.rows import ROWS_FILE
from clupea.results.text_cells import inert


def collect_frames(folders: Iterable[Path]) -> dict[str, pd.DataFrame]:
    """Every table that has rows in any of the folders, in the catalogue's order."""
    blocks: dict[str, list[dict[str, list[Any]]]] = defaultdict(list)
    for folder in folders:
        if (folder / ROWS_FILE).exists():
            for table, more in json.loads((folder / ROWS_FILE).read_bytes()).items():
                blocks[table] += more
    return {table: frame_of(table, blocks[table]) for table in TABLES if table in blocks}


def frame_of(table: str, blocks: list[dict[str, list[Any]]]) -> pd.DataFrame:
    columns: dict[str, list[Any]] = {name: [] for name in TABLES[table].columns}
    for block in blocks:
        for name, values in columns.items():
            values += block.get(name, ["" if name in TEXT else None] * len(block["stock"]))
    return pd.DataFrame({name: pd.Series(v, dtype=_dtype(name)) for name, v in columns.items()})


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Ten significant digits, `true` and `false`, and text that no spreadsheet will evaluate."""
    shown = frame.copy()
    for name in shown.columns:
        if name in TRUE_OR_FALSE:
            shown[name] = shown[name].map({True: "true", False: "false"})
        elif name in TEXT:
            shown[name] = shown[name].map({text: inert(text) for text in shown[name].unique()})
    shown.to_csv(path, index=False, float_format="%.10g", lineterminator="\n")


def _dtype(column: str) -> str:
    if column in TEXT:
        return "str"
    if column in WHOLE:
        return "Int64"
    return "boolean" if column in TRUE_OR_FALSE else "float64"
