import io
import math
import time

import pytest
from openpyxl import load_workbook
from python_calamine import CalamineWorkbook

from clupea.report.words import Words
from clupea.report.workbook import workbook_bytes
from clupea.results.catalogue import TEXT, TRUE_OR_FALSE
from clupea.results.frames import frame_of
from clupea.results.text_cells import read_rows

NAMES = ["=1+1", "+SUM(A1)", "@x", "#N/A", "</t><f>1</f>&amp;", " 007 ", "Îles"]
FRAMES = {"convergence": frame_of("convergence", [{"stock": NAMES, "rhat_max": [math.inf] * 7}])}


def test_text_stays_text():
    book = load_workbook(io.BytesIO(workbook_bytes(Words("fr"), FRAMES)))
    assert book.sheetnames == ["sommaire", "convergence"]
    cells = book["convergence"]["A"][1:]
    assert [(c.value, c.data_type, c.quotePrefix) for c in cells] == [(n, "s", True) for n in NAMES]
    assert book["convergence"]["E2"].value == "inf"


def test_the_bytes_do_not_depend_on_the_time():
    first = workbook_bytes(Words("en"), FRAMES)
    time.sleep(2.1)  # a zip archive counts in steps of two seconds
    assert workbook_bytes(Words("en"), FRAMES) == first


def test_every_table_but_the_draws_equals_its_csv_file(example_results):
    book = CalamineWorkbook.from_path(example_results / "results.xlsx")
    paths = [example_results / "advice.csv", *example_results.glob("tables/*.csv")]
    files = {path.stem: path for path in paths if path.stem != "draws"}
    assert set(book.sheet_names) == {"contents", *files}
    for name, path in files.items():
        headings, *rows = book.get_sheet_by_name(name).to_python()
        for row, expected in zip(rows, read_rows(path), strict=True):
            assert headings == list(expected)
            for cell, (column, text) in zip(row, expected.items(), strict=True):
                if column in TEXT or text in ("", "inf"):
                    assert cell == text
                elif column in TRUE_OR_FALSE:
                    assert cell is (text == "true")
                else:
                    assert cell == float(text) or cell == pytest.approx(float(text), rel=1e-9)
