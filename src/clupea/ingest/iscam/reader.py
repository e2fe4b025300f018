"""iSCAM's data files as the four summary tables, and its model folders as settings too."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from clupea.ingest.iscam.control_file import parse_control_file
from clupea.ingest.iscam.conventions import WRITTEN_HERE
from clupea.ingest.iscam.data_file import DataFile, parse_data_file
from clupea.ingest.iscam.numbers import file_lines
from clupea.ingest.iscam.projection_file import parse_projection_file, stated_allocation
from clupea.ingest.options import ReadOptions
from clupea.ingest.problems import UnreadableError, error, shown, warning
from clupea.ingest.schema import load_schemas
from clupea.ingest.tables import Part, RawTables, table_frame
from clupea.ingest.text import text_lines
from clupea.ingest.values import typed_array
from clupea.ingest.wording import say
from clupea.stock.names import STOCK_NAMES, stock_code

_SECTIONS = {"sca_am2": parse_control_file, "projection": parse_projection_file}
_SUFFIXES = (".dat", ".ctl", ".pfc")
_LONGEST_LIST_BYTES = 4000


@dataclass
class ModelFolders:
    """What the `iscam.dat` files say of the files beside them."""

    files: Mapping[str, Path]
    companions: dict[str, list[str]] = field(default_factory=dict)  # by data file
    taken: set[str] = field(default_factory=set)  # not to be read as tables
    directories: set[str] = field(default_factory=set)

    def holds(self, name: str) -> bool:
        """Such a folder is full of iSCAM's output, which is not meant as data."""
        return any(str(parent) in self.directories for parent in PurePosixPath(name).parents)


def find_model_folders(
    files: Mapping[str, Path], options: ReadOptions, raw: RawTables
) -> ModelFolders:
    found = ModelFolders(files)
    # The files may have been named on a system that ignores case.
    by_case = {name.casefold(): name for name in files} | {name: name for name in files}
    for name, path in sorted(files.items()):
        if listed := _listed_files(name, path, options):
            directory, named = str(PurePosixPath(name).parent), []
            for line, word in listed:
                wanted = posixpath.normpath(posixpath.join(directory, word.replace("\\", "/")))
                named.append(by_case.get(wanted) or by_case.get(wanted.casefold(), ""))
                if not named[-1]:
                    where = {"file": name, "line": line, "value": shown(word)}
                    raw.problems.append(error("missing_file", say("error.missing_file"), **where))
            if named[0] in found.companions:
                message = say("error.two_lists", file=named[0])
                raw.problems.append(error("two_sources", message, file=name, line=listed[0][0]))
            found.companions[named[0] or name] = named[1:]
            found.directories.add(directory)
            found.taken |= {name, *named[1:]}
            raw.other_files[name] = say("reason.iscam_list")
    for name in sorted(files.keys() - found.taken - found.companions.keys()):
        file = PurePosixPath(name)
        if file.suffix.lower() not in _SUFFIXES:
            continue
        twin = str(file.with_suffix("") / file.name)
        if found.holds(name) or (twin in found.companions and _written_here(files[name])):
            found.taken.add(name)
            raw.problems.append(warning("not_in_model_folder", {}, file=name))
            raw.other_files[name] = say("reason.no_table")
        elif file.suffix.lower() == ".dat":
            beside = (str(file.with_suffix(suffix)).casefold() for suffix in _SUFFIXES[1:])
            found.companions[name] = [by_case.get(one, "") for one in beside]
    return found


def is_iscam(name: str, path: Path, options: ReadOptions, folders: ModelFolders) -> bool:
    if name in folders.companions or name in options.iscam_stocks:
        return True
    first_lines = zip(range(12), text_lines(path, options.encoding), strict=False)
    return any(re.match(r"#.*data file.*iscam", line, re.I) for _, line in first_lines)


def read_iscam(
    name: str, options: ReadOptions, folders: ModelFolders, raw: RawTables
) -> Iterator[tuple[str, pd.DataFrame]]:
    companions = folders.companions.get(name, [])
    folders.taken.update(companions)
    lines = file_lines(folders.files[name], options.encoding)
    data = parse_data_file(lines, options)
    stock = _stock(name, lines, options)
    for table, rows in data.tables.items():
        schema = load_schemas()[table]
        values = {key: [row[key] for row in rows] for key in (rows[0] if rows else ["line"])}
        row_lines = values.pop("line")
        for key, cells in {**values, "stock": [stock] * len(rows)}.items():
            values[key] = (
                typed_array(cells, schema.columns[key]) if key in schema.columns else cells
            )
        raw.parts.append(Part(table, name))
        raw.maturity[len(raw.parts) - 1] = np.array(data.maturity)
        yield table, table_frame(schema, values, row_lines, len(raw.parts) - 1)
    stated: dict[str, Any] = {
        file: values
        for section, file in zip(_SECTIONS, companions, strict=False)
        if file and (values := _settings(section, file, data, options, folders, raw))
    }
    if any("projection" in one for one in stated.values()) and (shares := stated_allocation(data)):
        stated[name] = {"projection": {"gear_shares": shares}}
    if stated:
        listed = [{"file": file, "values": values} for file, values in stated.items()]
        raw.stated_settings[name] = stock, listed


def _settings(
    section: str,
    name: str,
    data: DataFile,
    options: ReadOptions,
    folders: ModelFolders,
    raw: RawTables,
) -> dict[str, Any]:
    """A file that merely lies beside the data, in no model folder, never stops a run."""
    try:
        stated = _SECTIONS[section](file_lines(folders.files[name], options.encoding), data)
        refused = stated.refused
    except UnreadableError as failure:
        refused = [failure]
    for one in refused:
        problem = error(one.code, str(one), file=name, line=one.line)
        if not folders.holds(name):
            unused = warning("controls_not_used", {"reason": str(one)}, file=name)
            problem = replace(unused, line=one.line)
        raw.problems.append(problem)
    if refused:
        raw.other_files[name] = say("reason.error")
        return {}
    raw.other_files[name] = say("reason.iscam_settings", section=section)
    return {section: stated.values}


def _listed_files(name: str, path: Path, options: ReadOptions) -> list[tuple[int, str]]:
    """The lines and names of the data, control and projection files, if this file lists them."""
    if not name.lower().endswith(".dat") or path.stat().st_size > _LONGEST_LIST_BYTES:
        return []
    try:
        lines = file_lines(path, options.encoding)
    except UnreadableError:
        return []
    texts = [(number, line.partition("#")[0].strip()) for number, line in enumerate(lines, 1)]
    named = [(number, text) for number, text in texts if text][: len(_SUFFIXES)]
    is_list = len(named) > 1 and all(re.fullmatch(r".+\.[A-Za-z]+", text) for _, text in named)
    return named if is_list else []


def _written_here(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(WRITTEN_HERE)) == WRITTEN_HERE.encode()


def _stock(name: str, lines: list[str], options: ReadOptions) -> str:
    if name in options.iscam_stocks:
        return options.iscam_stocks[name]
    for line in lines:
        if comment := re.match(r"\s*#\s*Region(?:\(s\)|s)?\s*:[\s,]*([^\s,].{0,99})", line, re.I):
            return stock_code(comment[1].rstrip(", \t"))
    path = PurePosixPath(name)
    for part in (path.stem, *reversed(path.parts[:-1])):
        words = re.split(r"herring|[\W_]|(?:19|20)\d\d(?!\d)", part, flags=re.I)
        known = {stock_code(word) for word in (*words, "".join(words))} & STOCK_NAMES.keys()
        if len(known) == 1:
            return known.pop()
    message = say("error.iscam_stock")
    raise UnreadableError("iscam_stock", message)
