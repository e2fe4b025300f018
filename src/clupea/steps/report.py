"""Write report.html and results.xlsx."""

import json
from pathlib import Path

import pandas as pd

from clupea.report.page import render_page
from clupea.report.picture import INDEX_FILE, Picture
from clupea.report.selection import Results
from clupea.report.words import Words
from clupea.report.workbook import workbook_bytes
from clupea.results.catalogue import TABLES
from clupea.steps.job import Job


def run(job: Job) -> None:
    words = Words(job.settings["language"])
    paths = {name: job.input("tables") / "typed" / f"{name}.parquet" for name in TABLES}
    frames = {name: pd.read_parquet(path) for name, path in paths.items() if path.exists()}
    page = render_page(
        words,
        Results(frames),
        {
            role.removeprefix("figures/"): _pictures(job.input(role))
            for role in job.roles("figures")
        },
        json.loads((job.input("prepared") / "problems.json").read_bytes()),
        job.settings["config"],
        job.settings["lineage"],
        job.settings["objective_probability"],
    )
    (job.output / "report.html").write_bytes(page.encode())
    (job.output / "results.xlsx").write_bytes(workbook_bytes(words, frames))


def _pictures(folder: Path) -> list[Picture]:
    return [
        Picture(**entry | {"svg": (folder / entry["svg"]).read_bytes().decode()})
        for entry in json.loads((folder / INDEX_FILE).read_bytes())
    ]
