"""Read, validate and reduce the raw files."""

import json
from importlib import import_module

from clupea.prepare.folder import prepare_folder
from clupea.prepare.output import write_prepared
from clupea.prepare.settings import DataSettings
from clupea.steps.job import Job


def warm_up(job: Job) -> None:
    import_module("great_expectations")


def run(job: Job) -> None:
    settings = DataSettings.model_validate(job.settings["data"])
    prepared = prepare_folder(job.raw_files, settings, **job.settings["selection"])
    write_prepared(prepared, job.output)
    # The plan hands these to each stock's figures, so that one stock's change redraws one stock.
    sections = prepared.tables.get("spawn_sections")
    by_stock = {
        stock: rows[["year", "section", "tonnes"]].dropna().to_dict("records")
        for stock, rows in (() if sections is None else sections.groupby("stock"))
    }
    (job.output / "spawn_sections.json").write_text(json.dumps(by_stock))
