"""Write what was prepared into a folder."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from clupea.archive import digest_record, save_record
from clupea.ingest.iscam.write_data import can_export, iscam_text
from clupea.ingest.wording import LANGUAGES
from clupea.prepare.folder import Prepared
from clupea.prepare.index import page_name
from clupea.prepare.tidy_tables import input_table
from clupea.stock.names import file_stem
from clupea.validation.listing import problems_text, validation_page, warnings_text


def write_prepared(prepared: Prepared, directory: Path) -> None:
    """With errors, only the problems and index.json are written."""
    directory.mkdir(parents=True, exist_ok=True)
    index = {
        "errors": prepared.count("error"),
        "blocks_fit": prepared.count("blocks_fit"),
        "warnings": prepared.count("warning"),
        "stocks_in_files": prepared.stocks_in_files,
        "stocks": {} if prepared.count("error") else _write_data(prepared, directory),
    }
    shown = {
        "accounts": prepared.accounts,
        "other_files": prepared.raw.other_files,
        "counts": prepared.counts.to_dict("records"),
    }
    texts = {
        "problems.json": json.dumps([asdict(problem) for problem in prepared.problems], indent=1),
        "problems.txt": problems_text(prepared.problems),
        "warnings.txt": warnings_text(prepared.problems),
        **{page_name(one): validation_page(prepared.problems, one, **shown) for one in LANGUAGES},
        "index.json": json.dumps(index, indent=1),
    }
    for name, text in texts.items():
        (directory / name).write_text(text, encoding="utf-8", newline="\n")


def _write_data(prepared: Prepared, directory: Path) -> dict[str, Any]:
    for folder in ("data", "inputs", "stocks", "iscam"):
        (directory / folder).mkdir(exist_ok=True)
    for name, table in prepared.tables.items():
        _write_parquet(table, directory / "data" / f"{name}.parquet")
    for name in prepared.raw.frames:
        _write_parquet(input_table(name, prepared.raw), directory / "inputs" / f"{name}.parquet")
    _write_parquet(prepared.sources, directory / "sources.parquet")
    stocks = {}
    for stock, data in prepared.stocks.items():
        file = f"stocks/{file_stem(stock)}.npz"
        save_record(data, directory / file)
        if can_export(data):
            path = directory / "iscam" / f"{file_stem(stock)}.dat"
            path.write_text(iscam_text(data), encoding="utf-8", newline="\n")
        stocks[stock] = {
            "file": file,
            "first_year": int(data.years[0]),
            "last_year": data.last_year,
            "digests": {year: digest_record(data.until(year)) for year in data.years.tolist()},
            "recruitment_forecast": prepared.recruitment_forecast[stock],
            "stated_settings": prepared.stated_settings[stock],
        }
    return stocks


def _write_parquet(frame: pd.DataFrame, path: Path) -> None:
    table = pa.Table.from_pandas(frame, preserve_index=False).replace_schema_metadata()
    pq.write_table(table.combine_chunks(), path, compression="zstd")
