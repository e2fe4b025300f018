"""The projections of an earlier results folder, against which new data are judged."""

import csv
from pathlib import Path

from clupea.advice.circumstances import Band
from clupea.advice.settings import ENSEMBLE
from clupea.config.files import Folders
from clupea.config.keys import Config
from clupea.config.parsing import suggestion
from clupea.config.resolve import stock_config
from clupea.errors import ClupeaError
from clupea.results.text_cells import read_rows

_COLUMNS = {"spawn_index": "index", "catch": "catch"}


def earlier_bands(config: Config, stock: str, folders: Folders) -> list[Band]:
    """A folder that holds other stocks alone is an error only if this stock's settings name it."""
    settings = stock_config(config, stock).exceptional_circumstances
    required = "exceptional_circumstances" in config.per_stock.get(stock, {})
    if settings.projections is None:
        return []
    tables = folders.base / Path(settings.projections).expanduser() / "tables"
    key = f"Config: `exceptional_circumstances.projections`: {tables.parent}"
    if tables.parent.resolve() == folders.results:
        raise ClupeaError(f"{key} is the folder that this run would write over. Use `--results`.")
    try:
        rows = read_rows(tables / "closed_loop_envelopes.csv")
        own = [row for row in rows if row["stock"] == stock and not row["area"]]
        if not rows or (required and not own):
            raise ClupeaError(
                f"{key} holds no projections of {stock}. Make them with the `simulate` target, "
                "in a results folder that later runs do not write to."
            )
        own = [row for row in own if row["model"] == ENSEMBLE] or own
        procedure = _in_force(stock, settings.procedure, own, tables) if own else ""
        return [
            Band(
                row["model"],
                row["scenario"],
                procedure,
                quantity,
                int(row["year"]),
                float(row[f"{column}_lower_t"]),
                float(row[f"{column}_upper_t"]),
            )
            for row in own
            for quantity, column in _COLUMNS.items()
            if row["procedure"] == procedure
        ]
    except (KeyError, ValueError, OSError, csv.Error):
        raise ClupeaError(
            f"{key} has projections that were altered, or that lack the index and the catch. "
            "Run its `simulate` target again."
        ) from None


def _in_force(stock: str, named: str | None, rows: list[dict[str, str]], tables: Path) -> str:
    known = list(dict.fromkeys(row["procedure"] for row in rows))
    tuned = {
        row["chosen"]
        for row in read_rows(tables / "closed_loop_tuning.csv")
        if (row["stock"], row["model"]) == (stock, rows[0]["model"])
    }
    choices = [named] if named else list(tuned or known)
    if len(choices) > 1 or choices[0] not in known:
        raise ClupeaError(
            f"Config: `exceptional_circumstances.procedure` must name the procedure in force for "
            f"{stock}. {suggestion(named or '', known)}"
        )
    return choices[0]
