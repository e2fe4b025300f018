"""Read every file of a raw-data folder into typed tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath

import pandas as pd

from clupea.ingest.cells import RowFilter, Sheet, gather
from clupea.ingest.dates import FIRST_MONTH_OF_SEASON
from clupea.ingest.delimited import read_delimited
from clupea.ingest.headers import header_problems, table_named
from clupea.ingest.iscam.reader import ModelFolders, find_model_folders, is_iscam, read_iscam
from clupea.ingest.limits import MAX_LISTED
from clupea.ingest.options import ReadOptions
from clupea.ingest.problems import UnreadableError, error, shown, warning
from clupea.ingest.schema import load_schemas
from clupea.ingest.tables import Part, RawTables, table_frame
from clupea.ingest.text import is_unicode
from clupea.ingest.values import typed_columns
from clupea.ingest.workbook import read_workbook

# A file of these kinds is meant as data, so failing to read it is an error.
_DATA_SUFFIXES = (".csv", ".tsv", ".tab", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
_NOT_A_TABLE = ("binary_file", "empty_file", "damaged_workbook", "too_large", "bad_encoding")


def read_files(files: Mapping[str, Path], options: ReadOptions) -> RawTables:
    """`files` maps each name that the user knows to where its bytes are."""
    raw = RawTables()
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
                raw.problems.append(error(failure.code, str(failure), file=name, line=failure.line))
            else:
                raw.problems.append(warning("unrecognised_file", {}, file=name))
    for table, pieces in sorted(frames.items()):
        raw.frames[table] = pd.concat(pieces, ignore_index=True)
    return raw


def _meant_as_data(name: str, folders: ModelFolders) -> bool:
    is_output = folders.holds(name) and name not in folders.companions and not table_named(name)
    return name.lower().endswith(_DATA_SUFFIXES) and not is_output


def _read_file(
    name: str, options: ReadOptions, folders: ModelFolders, raw: RawTables
) -> Iterator[tuple[str, pd.DataFrame]]:
    path = folders.files[name]
    named, suffix = table_named(name), PurePosixPath(name).suffix.lower()
    with path.open("rb") as file:
        start = file.read(4)
    if start == b"\xd0\xcf\x11\xe0" or suffix == ".ods":
        message = "an .xls, .ods or password-protected workbook is not read; save it as .xlsx"
        raise UnreadableError("binary_file", message)
    sheets: Iterator[Sheet]
    if start == b"PK\x03\x04":
        sheets = read_workbook(path, named)
    else:
        sheet = read_delimited(path, options.encoding, named)
        if sheet.header is None and is_iscam(name, path, options, folders):
            yield from read_iscam(name, options, folders, raw)
            return
        sheets = iter([sheet])
    unrecognised, any_table = [], False
    for sheet in sheets:
        if sheet.header is None:
            unrecognised.append(sheet.name)
        else:
            any_table = True
            yield from _read_sheet(name, sheet, options, raw)
    if not any_table and not unrecognised:
        raise UnreadableError("empty_file", "the workbook is empty")
    for sheet_name in unrecognised:
        expected = table_named(sheet_name or "") or (None if any_table else named)
        if expected and suffix in _DATA_SUFFIXES:
            columns = load_schemas()[expected].columns.values()
            problem = error(
                "no_header",
                f"named like the {expected} table, but no row is that table's header",
                file=name,
                sheet=sheet_name,
                allowed=", ".join(column.header for column in columns),
            )
        else:
            problem = warning("unrecognised_file", {}, file=name, sheet=sheet_name)
        raw.problems.append(problem)


def _read_sheet(
    name: str, sheet: Sheet, options: ReadOptions, raw: RawTables
) -> Iterator[tuple[str, pd.DataFrame]]:
    header = sheet.header
    assert header is not None
    schema, where = header.schema, {"file": name, "sheet": sheet.name}
    spelled = {column: shown(header.cells[at]) for column, at in header.positions.items()}
    raw.parts.append(Part(schema.name, name, sheet.name, spelled))
    problems = header_problems(header, line=sheet.header_line, **where)
    raw.problems += problems
    if any(problem.severity == "error" for problem in problems):
        raw.unread.add(schema.name)
        return
    rows = RowFilter(header, sheet.delimiter, where)
    lines, cells = gather(rows.data_rows(sheet.rows), header.positions)
    values, faults = typed_columns(schema, cells, sheet.delimiter, options)
    raw.problems += rows.problems()
    for column, found in faults.items():
        raw.problems += [
            error(
                fault.cause.code,
                str(fault.cause) if count < MAX_LISTED else "and more like it, from this line on",
                line=int(lines[fault.row]),
                column=spelled[column],
                value=shown(fault.cell),
                allowed=schema.columns[column].allowed,
                **where,
            )
            for count, fault in enumerate(found)
        ]
    if rows.errors or any(faults.values()):
        raw.unread.add(schema.name)
    frame = table_frame(schema, values, lines, len(raw.parts) - 1)
    yield schema.name, _with_season_year(frame, raw) if schema.any_of else frame


def _warn_of_guessed_names(frame: pd.DataFrame, path: Path, raw: RawTables) -> None:
    for column in frame.columns.intersection(["stock", "area"]):
        accented = [name for name in frame[column].dropna().unique() if not name.isascii()]
        if accented and not is_unicode(path):
            row = frame[frame[column] == accented[0]].iloc[0]
            raw.problems.append(warning("assumed_encoding", {}, **raw.where(row, column)))


def _with_season_year(frame: pd.DataFrame, raw: RawTables) -> pd.DataFrame:
    """Fill `year` from Season, else Year, else Date, and refuse rows where they disagree."""
    season, year = frame["season"], frame["year"]
    # Beside a season, Year may be the calendar year of an autumn landing.
    at_odds = season.notna() & year.notna() & ~(season - year).isin([0, 1])
    raw.problems += raw.errors_at(frame[at_odds], "year", "wrong_season", "not in the row's Season")
    year = season.fillna(year)
    if "date" in frame:
        dated = frame["date"].dt.year + (frame["date"].dt.month >= FIRST_MONTH_OF_SEASON)
        raw.problems += raw.errors_at(
            frame[year.notna() & dated.notna() & (year != dated)],
            "date",
            "wrong_season",
            "not in the row's season, which runs from 1 July to 30 June of its Year",
        )
        year = year.fillna(dated)
    return frame.assign(year=year)
