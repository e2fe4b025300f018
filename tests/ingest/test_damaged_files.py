import io
import random
import subprocess
import sys
import zipfile

import pytest

from clupea.ingest import text
from clupea.ingest.limits import MAX_WORKBOOK_BYTES
from tests.ingest.test_dialects import workbook
from tests.prepare.folders import AGES, CATCH, codes, found, read, write

NOTED = "stock,year,gear,tonnes,note\n"
ROWS = "HG,2001,other,5\nHG,2002,other,6\n"
BOOK = workbook(("s", [CATCH.strip().split(","), ["HG", 2001, "other", 5]]))
CAPPED_READ = """
import os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
from pathlib import Path
from clupea.ingest.options import ReadOptions
from clupea.ingest.reader import read_files
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
raw = read_files({path.name: path for path in Path(sys.argv[1]).iterdir()}, ReadOptions())
print(*(problem.code for problem in raw.problems))
"""


@pytest.mark.parametrize(
    ("content", "code", "line"),
    [
        ("", "empty_file", None),
        (random.Random(1).randbytes(3000), "binary_file", None),
        (b"\xd0\xcf\x11\xe0 old Excel", "binary_file", None),
        (BOOK[: len(BOOK) // 2], "damaged_workbook", None),
        ((CATCH + ROWS).encode("utf-16")[:-3], "bad_encoding", None),
        (CATCH + ROWS + "HG,2003,oth", "truncated_file", 4),
        (NOTED + 'HG,2000,other,5,"open\n' + ROWS, "open_quote", 2),
        (NOTED + 'HG,2000,other,5,"open\n' + ROWS + 'HG,2003,other,5,shut"\n', "open_quote", 2),
        (CATCH + ROWS + "HG,2003,other,2,850\n", "ragged_row", 4),
        (NOTED + "HG,2003,other,2,850\n", "ragged_row", 2),
        (NOTED + "HG,2002,other,5,\nHG,2003,other,2,5,\n", "ragged_row", 3),
        ("stock,year,gear,tonnes (x100)\n" + ROWS, "missing_column", 1),
        ("stock,year,gear,tonnes,Tonnes\n", "repeated_column", 1),
        (ROWS, "no_header", None),
        (CATCH + "HG,2001,other,1e999\n", "unreadable_value", 2),
        (CATCH + "HG,2001.5,other,1\n", "unreadable_value", 2),
        (AGES + "HG,2001,other,7+,1\n", "unreadable_value", 2),
    ],
    ids=lambda value: value if isinstance(value, str) and "_" in value else "",
)
def test_a_damaged_file_gets_one_clear_error(tmp_path, content, code, line):
    [(got_code, file, got_line, _)] = found(read(tmp_path, {"catch.csv": content}))
    assert (got_code, file, got_line) == (code, "catch.csv", line)


def test_other_files_draw_a_warning_and_a_misspelt_column_is_named(tmp_path):
    slips = "Year,Region,GearCode,DisposalCode,Catch,Secton\n"
    raw = read(tmp_path, {"map.png": b"\x89PNG\0", "boats.csv": "a,b\n1,2\n", "slips.csv": slips})
    assert codes(raw) == []
    assert codes(raw, "warning") == ["unrecognised_file", "unrecognised_file", "unread_column"]


def test_too_many_rows_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_ROWS", 2)
    assert codes(read(tmp_path, {"catch.csv": CATCH + ROWS})) == ["too_large"]


def edited_book(edits):
    with zipfile.ZipFile(io.BytesIO(BOOK)) as book:
        members = {name: book.read(name) for name in book.namelist()}
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as out:
        for name in members | edits:
            with out.open(name, "w") as member:
                member.writelines(edits.get(name) or [members[name]])
    return saved.getvalue()


def test_bombs_are_refused_under_a_memory_cap(tmp_path):
    sheet, strings = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"
    rows = b"<worksheet><sheetData><row>%s</row></sheetData></worksheet>"
    corners = b'<c r="A1"><v>1</v></c><c r="XFD1048576"><v>1</v></c>'
    echoes = {
        sheet: [rows % (b'<c t="s"><v>0</v></c>' * 5000)],
        strings: [b"<sst><si><t>%s</t></si></sst>" % (b"x" * 10**6)],
    }
    files = {
        "bomb.xlsx": edited_book({sheet: [bytes(10**6)] * (MAX_WORKBOOK_BYTES // 10**6 + 1)}),
        "corners.xlsx": edited_book({sheet: [rows % corners]}),
        "echoes.xlsx": edited_book(echoes),
        "one_line.csv": "x" * 10**7,
    }
    write(tmp_path, files)
    output = subprocess.check_output([sys.executable, "-c", CAPPED_READ, tmp_path], text=True)
    assert output.split() == ["too_large"] * 4
