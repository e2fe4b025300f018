"""Join every step's rows into the result tables, as CSV for people and Parquet for programs."""

import json

import pandas as pd

from clupea.recipes.publishing import BuildTables
from clupea.report.caveat_table import with_caveats
from clupea.results.frames import collect_frames, frame_of, write_csv
from clupea.stored.context import Context


def run(recipe: BuildTables, context: Context) -> None:
    frames = collect_frames(context.entries / made.key for made in recipe.rows)
    for table in recipe.always:
        frames.setdefault(table, frame_of(table, []))
    if "advice" in frames:
        prepared = context.folder(recipe.prepared)
        problems = json.loads((prepared / "problems.json").read_bytes())
        sources = pd.read_parquet(prepared / "sources.parquet")
        frames |= with_caveats(frames["advice"], frames["caveats"], problems, sources)
    for name in ("tables", "typed"):
        (context.output / name).mkdir()
    for table, frame in frames.items():
        folder = context.output if table == "advice" else context.output / "tables"
        write_csv(frame, folder / f"{table}.csv")
        frame.to_parquet(context.output / "typed" / f"{table}.parquet", index=False)
