"""Running clupea as a user does, on small copies of the shipped data."""

import csv
import os
import subprocess
import sys
from pathlib import Path

import yaml

from tests.outside_data import ROOT

BIN = Path(sys.executable).parent
BC_2009 = ROOT / "raw_data" / "bc-2009"
AWKWARD_STOCK = '=<B>"O\'NEIL"</B> $(X) ../1'
QUICK = {
    "posterior": {"chains": 2, "draws": 40, "warmup": 60, "max_thinning": 1},
    "retrospective": {"peels": 2},
}


def command(program, *arguments, cwd, status=0, env=None):
    """Run an installed program. `status=None` accepts any exit status."""
    done = subprocess.run(
        [BIN / program, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | (env or {}),
        capture_output=True,
        text=True,
        check=False,
    )
    done.output = done.stdout + done.stderr
    assert "Traceback" not in done.output, done.output
    assert status in (None, done.returncode), done.output
    return done


def clupea(*arguments, **options):
    return command("clupea", *arguments, **options)


def read_table(path):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def write_table(path, rows, **dialect):
    with Path(path).open("w", newline="", encoding=dialect.pop("encoding", "utf-8")) as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n", **dialect)
        writer.writeheader()
        writer.writerows(rows)


def copy_stocks(source, folder, names, first_year=0):
    """Copy some stocks of a data set; `names` maps each to its name in the copy."""
    folder.mkdir(parents=True, exist_ok=True)
    for path in source.glob("*.csv"):
        rows = [
            row | {"stock": names[row["stock"]]}
            for row in read_table(path)
            if row["stock"] in names and int(row["year"]) >= first_year
        ]
        if rows:
            write_table(folder / path.name, rows)


def write_config(folder, **settings):
    text = yaml.safe_dump({"raw_data": "raw_data", **QUICK, **settings}, sort_keys=False)
    (folder / "config.yaml").write_text(text)


def computed(results):
    """The (step, stock) pairs that the last run computed."""
    rows = read_table(results / "last_run.csv")
    return {(row["step"], row["stock"]) for row in rows if row["status"] == "computed"}


def selected(results):
    rows = read_table(results / "advice.csv")
    return {row["stock"]: row for row in rows if row["selected"] == "true"}


def reproducible_bytes(results):
    paths = [*results.glob("advice.csv"), *results.glob("tables/*"), *results.glob("data/*")]
    assert len(paths) > 10
    return {path.relative_to(results).as_posix(): path.read_bytes() for path in paths}
