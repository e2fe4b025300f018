"""clupea.duckdb: every input and result table, and the lineage."""

import json
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from clupea.provenance.graph import lineage_tables
from clupea.recipes.publishing import BuildDatabase
from clupea.stored.context import Context

OFFLINE: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}


def run(recipe: BuildDatabase, context: Context) -> None:
    prepared = context.folder(recipe.prepared)
    files: dict[str, Path] = {"lineage_sources": prepared / "sources.parquet"}
    files |= {path.stem: path for path in sorted(prepared.glob("data/*.parquet"))}
    files |= {f"input_{path.stem}": path for path in sorted(prepared.glob("inputs/*.parquet"))}
    if recipe.tables:
        files |= {
            path.stem: path
            for path in sorted(context.folder(recipe.tables).glob("typed/*.parquet"))
        }
    manifests = [
        json.loads((context.entries / key / "manifest.json").read_bytes())
        for key in recipe.inputs().values()
    ]
    # Small blocks keep a database of many small tables to a few megabytes. They need the format
    # of DuckDB 1.2, and left to itself DuckDB would pick one that only its own version opens.
    sized = {"default_block_size": 16384, "storage_compatibility_version": "v1.2.0"}
    config = {**OFFLINE, **sized, "threads": 1}
    with duckdb.connect(context.output / "clupea.duckdb", config=config) as database:
        database.begin()
        for name, path in files.items():
            # Arrow reads the file, because DuckDB would take a `*` or `[` in its path as a pattern.
            database.from_arrow(pq.ParquetFile(path).read()).create(name)
        for name, rows in lineage_tables(manifests).items():
            if rows:
                database.from_arrow(pa.Table.from_pylist(rows)).create(name)
        database.commit()
