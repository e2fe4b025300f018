"""clupea.duckdb: every input and result table, and the lineage."""

import json
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from clupea.provenance.graph import lineage_tables
from clupea.steps.job import Job

OFFLINE: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}


def run(job: Job) -> None:
    prepared = job.input("prepared")
    files: dict[str, Path] = {"lineage_sources": prepared / "sources.parquet"}
    files |= {path.stem: path for path in sorted(prepared.glob("data/*.parquet"))}
    files |= {f"input_{path.stem}": path for path in sorted(prepared.glob("inputs/*.parquet"))}
    if "tables" in job.inputs:
        files |= {path.stem: path for path in sorted(job.input("tables").glob("typed/*.parquet"))}
    manifests = [
        json.loads((folder / "manifest.json").read_text()) for folder in job.inputs.values()
    ]
    # Small blocks keep a database of many small tables to a few megabytes.
    config = {**OFFLINE, "threads": 1, "default_block_size": 16384}
    with duckdb.connect(job.output / "clupea.duckdb", config=config) as database:
        database.begin()
        for name, path in files.items():
            # Arrow reads the file, because DuckDB would take a `*` or `[` in its path as a pattern.
            database.from_arrow(pq.ParquetFile(path).read()).create(name)
        for name, rows in lineage_tables(manifests).items():
            if rows:
                database.from_arrow(pa.Table.from_pylist(rows)).create(name)
        database.commit()
