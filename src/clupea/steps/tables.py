"""Join every step's rows into the result tables, as CSV for people and Parquet for programs."""

from clupea.results.frames import collect_frames, frame_of, write_csv
from clupea.steps.job import Job


def run(job: Job) -> None:
    frames = collect_frames(job.inputs.values())
    for table in job.settings["always"]:
        frames.setdefault(table, frame_of(table, []))
    for name in ("tables", "typed"):
        (job.output / name).mkdir()
    for table, frame in frames.items():
        folder = job.output if table == "advice" else job.output / "tables"
        write_csv(frame, folder / f"{table}.csv")
        frame.to_parquet(job.output / "typed" / f"{table}.parquet", index=False)
