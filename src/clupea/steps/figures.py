"""Draw one stock's figures."""

import json
from dataclasses import asdict

from clupea.report.figures.gallery import draw_all
from clupea.report.figures.view import StockView
from clupea.report.picture import INDEX_FILE
from clupea.report.selection import Results
from clupea.report.words import Words
from clupea.results.frames import collect_frames
from clupea.steps.job import Job
from clupea.stock.names import file_stem


def run(job: Job) -> None:
    view = StockView(
        job.data,
        Results(collect_frames(job.inputs.values())),
        Words(job.settings["language"]),
        job.settings["advice_model"],
        job.settings["spawn_sections"],
    )
    folder = f"figures/{file_stem(job.stock)}"
    (job.output / folder).mkdir(parents=True)
    index = []
    for picture in draw_all(view):
        file = f"{folder}/{picture.name}.svg"
        (job.output / file).write_bytes(picture.svg.encode())
        index.append(asdict(picture) | {"svg": file})
    (job.output / INDEX_FILE).write_text(json.dumps(index))
