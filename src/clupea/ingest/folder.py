"""Which files of a raw-data folder are input. The Snakefile calls this, so it imports little."""

import os
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path, PurePosixPath

from clupea.errors import ClupeaError
from clupea.ingest.limits import MAX_FILE_BYTES, MAX_FILES, MAX_FOLDER_BYTES, megabytes

_RESULT_MARKERS = ("clupea-store.json", ".published")
DATA_SUFFIXES = (".csv", ".tsv", ".tab", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
_DOCUMENTATION = ("readme", "lisezmoi", "license", "licence")
_IGNORED_ENDS = (".md", ".yaml", ".yml", "~")
# What systems and programs leave behind. It holds no values, and comes and goes.
_LITTER = re.compile(r"~\$.*|\._.*|\.~lock.*|.*:zone\.identifier|thumbs\.db|desktop\.ini|__macosx")


def is_documentation(name: str) -> bool:
    """Named like it. `Licence holders.csv` is too, so the name alone never sets a table aside."""
    return PurePosixPath(name).name.lower().startswith(_DOCUMENTATION)


def list_passed_over(folder: Path) -> list[str]:
    """The files that are not even opened, so that the validation page can name them."""
    walked = islice(_walk(folder, {folder.resolve()}), 2 * MAX_FILES)
    return sorted(_name(path, folder) for path, is_input in walked if not is_input)


def list_raw_files(folder: Path) -> dict[str, Path]:
    """Input files by their relative POSIX name, sorted."""
    if not folder.is_dir():
        raise ClupeaError(f"The raw-data folder {folder} does not exist, or is not a folder.")
    files: dict[str, Path] = {}
    total_bytes = 0
    try:
        for path in (path for path, is_input in _walk(folder, {folder.resolve()}) if is_input):
            files[_name(path, folder)] = path
            size_bytes = path.stat().st_size
            total_bytes += size_bytes
            if size_bytes > MAX_FILE_BYTES:
                raise ClupeaError(
                    f"{path} is {megabytes(size_bytes)}; the limit for one file is "
                    f"{megabytes(MAX_FILE_BYTES)}. Split it by year."
                )
            if len(files) > MAX_FILES or total_bytes > MAX_FOLDER_BYTES:
                raise ClupeaError(
                    f"{folder} is past the limit of {MAX_FILES:,} files and "
                    f"{megabytes(MAX_FOLDER_BYTES)}. Is it the raw-data folder?"
                )
    except OSError as error:
        raise ClupeaError(f"Cannot read {error.filename}: {error.strerror}.") from error
    if not files:
        raise ClupeaError(f"The raw-data folder {folder} holds no data files.")
    return dict(sorted(files.items()))


def _name(path: Path, folder: Path) -> str:
    """A name in a legacy code page could not be written to JSON or Parquet."""
    return os.fsencode(path.relative_to(folder).as_posix()).decode(errors="backslashreplace")


def _is_passed_over(path: Path) -> bool:
    name = path.name.lower()
    if name.startswith(".") or name.endswith(_IGNORED_ENDS):
        return True
    may_be_table = name.endswith(DATA_SUFFIXES) or re.fullmatch(r"licen[cs]e.+\.txt", name)
    return is_documentation(name) and not may_be_table and not path.is_dir()


def _walk(folder: Path, seen: set[Path]) -> Iterator[tuple[Path, bool]]:
    """Each file, and whether it is input."""
    for path in sorted(folder.iterdir()):
        name = path.name.lower()
        if _LITTER.fullmatch(name) or (name.startswith(".") and not name.endswith(DATA_SUFFIXES)):
            continue
        if _is_passed_over(path):
            yield path, False
        elif path.is_dir():
            holds_results = any(os.path.lexists(path / marker) for marker in _RESULT_MARKERS)
            if not holds_results and path.resolve() not in seen:
                seen.add(path.resolve())
                yield from _walk(path, seen)
        elif path.is_file():
            yield path, True
        else:
            raise ClupeaError(f"{path} is a broken link, or not an ordinary file.")
