"""Which files of a raw-data folder are input. The Snakefile calls this, so it imports little."""

import os
from collections.abc import Iterator
from pathlib import Path

from clupea.errors import ClupeaError
from clupea.ingest.limits import MAX_FILE_BYTES, MAX_FILES, MAX_FOLDER_BYTES, megabytes

_RESULT_MARKERS = ("clupea-store.json", ".published")
_IGNORED_STARTS = (".", "~$", "readme", "license", "licence")
_IGNORED_ENDS = (".md", ".yaml", ".yml", "~", ":zone.identifier")
_IGNORED_NAMES = ("thumbs.db", "desktop.ini", "__macosx")


def list_raw_files(folder: Path) -> dict[str, Path]:
    """Input files by their relative POSIX name, sorted."""
    if not folder.is_dir():
        raise ClupeaError(f"The raw-data folder {folder} does not exist, or is not a folder.")
    files: dict[str, Path] = {}
    total_bytes = 0
    try:
        for path in _walk(folder, {folder.resolve()}):
            name = path.relative_to(folder).as_posix()
            # A name in a legacy code page could not be written to JSON or Parquet.
            files[os.fsencode(name).decode(errors="backslashreplace")] = path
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


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        name = path.name.lower()
        if name.startswith(_IGNORED_STARTS) or name.endswith(_IGNORED_ENDS):
            continue
        if name in _IGNORED_NAMES:
            continue
        if path.is_dir():
            holds_results = any(os.path.lexists(path / marker) for marker in _RESULT_MARKERS)
            if not holds_results and path.resolve() not in seen:
                seen.add(path.resolve())
                yield from _walk(path, seen)
        elif path.is_file():
            yield path
        else:
            raise ClupeaError(f"{path} is a broken link, or not an ordinary file.")
