"""Small raw-data folders, written from text."""

from clupea.ingest.folder import list_raw_files
from clupea.ingest.options import ReadOptions
from clupea.ingest.reader import read_files
from clupea.prepare.folder import prepare_folder
from clupea.prepare.settings import DataSettings

CATCH = "stock,year,gear,tonnes\n"
INDEX = "stock,year,method,tonnes\n"
AGES = "stock,year,gear,age,count\n"
WEIGHTS = "stock,year,age,grams\n"
SLIPS = "Season,Region,GearCode,DisposalCode,Catch\n"


def write(folder, files):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return {name: folder / name for name in files}


def read(folder, files, **options):
    return read_files(write(folder, files), ReadOptions(**options))


def prepare(folder, files=None, data=None, **selection):
    paths = write(folder, files) if files else list_raw_files(folder)
    return prepare_folder(paths, DataSettings(**data or {}), **selection)


def found(result, severity="error"):
    """The problems of one severity, as (code, file, line, column)."""
    return [
        (problem.code, problem.file, problem.line, problem.column)
        for problem in result.problems
        if problem.severity == severity
    ]


def codes(result, severity="error"):
    return [code for code, *_ in found(result, severity)]
