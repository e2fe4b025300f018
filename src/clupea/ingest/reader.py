"""Read every file of a raw-data folder into typed tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path, PurePosixPath

import pandas as pd

from clupea.ingest.cells import Sheet
from clupea.ingest.delimited import read_delimited
from clupea.ingest.folder import DATA_SUFFIXES, is_documentation
from clupea.ingest.iscam.reader import ModelFolders, find_model_folders, is_iscam, read_iscam
from clupea.ingest.options import ReadOptions
from clupea.ingest.problems import Problem, UnreadableError, error, file_and_sheet, warning
from clupea.ingest.recognise import table_named
from clupea.ingest.remarks import unrecognised
from clupea.ingest.schema import load_schemas
from clupea.ingest.sheets import read_sheet
from clupea.ingest.tables import RawTables
from clupea.ingest.text import is_unicode
from clupea.ingest.wording import say
from clupea.ingest.workbook import read_workbook

_NOT_A_TABLE = ("binary_file", "empty_file", "damaged_workbook", "too_large", "bad_encoding")


def read_files(
    files: Mapping[str, Path], options: ReadOptions, passed_over: Sequence[str] = ()
) -> RawTables:
    """`files` maps each name that the user knows to where its bytes are."""
    raw = RawTables(other_files=dict.fromkeys(passed_over, say("reason.passed_over")))
    frames: dict[str, list[pd.DataFrame]] = defaultdict(list)
    folders = find_model_folders(files, options, raw)
    # iSCAM's data files claim their control files, and so come before them.
    for name in sorted(files, key=lambda name: (name.lower().endswith((".ctl", ".pfc")), name)):
        if name in folders.taken:
            continue
        path = files[name]
        recognised = len(raw.parts)
        try:
            for table, frame in _read_file(name, options, folders, raw):
                if len(frame):
                    frames[table].append(frame)
                    if options.encoding == "auto" and raw.parts[-1].sheet is None:
                        _warn_of_guessed_names(frame, path, raw)
        except UnreadableError as failure:
            raw.unread.update(part.table for part in raw.parts[recognised:])
            meant_as_data = _meant_as_data(name, folders) or len(raw.parts) > recognised
            if meant_as_data or failure.code not in _NOT_A_TABLE:
                where = {"file": name, "line": failure.line}
                raw.problems.append(error(failure.code, failure.message, **where))
                if len(raw.parts) == recognised:
                    raw.other_files[name] = say("reason.error")
            else:
                _leave_out(unrecognised([], name), folders, raw)
    for table, pieces in sorted(frames.items()):
        raw.frames[table] = pd.concat(pieces, ignore_index=True)
    return raw


def _meant_as_data(name: str, folders: ModelFolders) -> bool:
    """Failing to read such a file is an error."""
    excused = _is_output(name, folders) or is_documentation(name)
    return name.lower().endswith(DATA_SUFFIXES) and not excused


def _is_output(name: str, folders: ModelFolders) -> bool:
    return folders.holds(name) and name not in folders.companions and not table_named(name)


def _leave_out(problem: Problem, folders: ModelFolders, raw: RawTables) -> None:
    assert problem.file
    raw.other_files[file_and_sheet(problem.file, problem.sheet)] = say("reason.no_table")
    if problem.severity == "error":
        raw.problems.append(problem)
    elif _is_output(problem.file, folders) and problem.code != "nearly_a_table":
        raw.problems.append(warning("not_in_model_folder", {}, file=problem.file))
    elif problem.caveat or not is_documentation(problem.file):
        raw.problems.append(problem)


def _read_file(
    name: str, options: ReadOptions, folders: ModelFolders, raw: RawTables
) -> Iterator[tuple[str, pd.DataFrame]]:
    path = folders.files[name]
    named, suffix = table_named(name), PurePosixPath(name).suffix.lower()
    with path.open("rb") as file:
        start = file.read(4)
    if start == b"\xd0\xcf\x11\xe0" or suffix == ".ods":
        raise UnreadableError("binary_file", say("error.old_workbook"))
    sheets: Iterator[Sheet]
    if start == b"PK\x03\x04":
        sheets = read_workbook(path, name)
    else:
        sheet = read_delimited(path, options.encoding, name)
        # The comment over a block of ages can look like a wide header.
        if (sheet.header is None or sheet.header.across) and is_iscam(name, path, options, folders):
            yield from read_iscam(name, options, folders, raw)
            return
        sheets = iter([sheet])
    others, any_table = [], False
    for sheet in sheets:
        if sheet.header is None:
            others.append(sheet)
        else:
            any_table = True
            yield from read_sheet(name, sheet, options, raw)
    if not any_table and not others:
        raise UnreadableError("empty_file", say("error.empty_file"))
    for sheet in others:
        expected = table_named(sheet.name or "") or (None if any_table else named)
        if expected and suffix in DATA_SUFFIXES:
            allowed = ", ".join(one.header for one in load_schemas()[expected].columns.values())
            message = say("error.no_header", table=expected)
            problem = error("no_header", message, file=name, sheet=sheet.name, allowed=allowed)
        else:
            problem = unrecognised(sheet.above, name, sheet.name)
        _leave_out(problem, folders, raw)


def _warn_of_guessed_names(frame: pd.DataFrame, path: Path, raw: RawTables) -> None:
    for column in frame.columns.intersection(["stock", "area"]):
        accented = [name for name in frame[column].dropna().unique() if not name.isascii()]
        if accented and not is_unicode(path):
            row = frame[frame[column] == accented[0]].iloc[0]
            raw.problems.append(warning("assumed_encoding", {}, **raw.where(row, column)))
