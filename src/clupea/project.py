"""`clupea init`: a folder with a config and raw data."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

from clupea.config.files import DEFAULT_CONFIG, PROJECT_CONFIG
from clupea.config.parsing import suggestion
from clupea.errors import ClupeaError
from clupea.examples.records import write_simulated_records
from clupea.ingest.templates import write_templates
from clupea.resources import BUNDLE

SIMULATED = "simulated"
FOUR_TABLES = """Four tables suffice, with ten years or more:

    catch.csv             stock, year, gear (other, roe_seine or roe_gillnet), tonnes
    spawn_index.csv       stock, year, method (surface or dive), tonnes
    age_composition.csv   stock, year, gear, age, count
    weight_at_age.csv     stock, year, age, grams

Fill in their templates or replace them; the others may stay empty."""
SHIPPED_CONFIGS = {
    "bc-2009": DEFAULT_CONFIG,
    "bc-1987": BUNDLE / "config" / "bc-1987.yaml",
    "simulated-areas": BUNDLE / "config" / "sisca.yaml",
}


def make_project(folder: Path, example: str | None, seed: int) -> str:
    """Returns what to do next. Nothing that exists is replaced."""
    examples = [SIMULATED, *SHIPPED_CONFIGS]
    if example is not None and example not in examples:
        raise ClupeaError(f"There is no example `{example}`. {suggestion(example, examples)}")
    raw_data, config = folder / "raw_data", folder / PROJECT_CONFIG
    for path in (config, raw_data):
        if path.exists():
            raise ClupeaError(f"{path} already exists. Choose another folder.")
    raw_data.mkdir(parents=True)
    if example is None:
        write_templates(raw_data)
    elif example == SIMULATED:
        write_simulated_records(raw_data, seed)
    else:
        # File by file, so that a read-only install gives a folder that can be edited.
        for path in (BUNDLE / "raw_data" / example).iterdir():
            shutil.copyfile(path, raw_data / path.name)
    text = SHIPPED_CONFIGS.get(example or "", DEFAULT_CONFIG).read_text(encoding="utf-8")
    config.write_text(re.sub(r"(?m)^raw_data: \S+", "raw_data: raw_data", text), encoding="utf-8")
    filling = "" if example else f"Put your files in {raw_data}. {FOUR_TABLES} "
    quoted = subprocess.list2cmdline([folder]) if os.name == "nt" else shlex.quote(str(folder))
    return f"Made {folder}. {filling}Then:\n\n    cd {quoted}\n    clupea run"
