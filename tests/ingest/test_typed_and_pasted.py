"""What analysts type and paste: read as meant, or named with its place."""

import io
import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from tests.ingest.test_dialects import workbook
from tests.prepare.folders import AGES, CATCH, INDEX, SLIPS, WEIGHTS, found, read

ROWS = "SOG,2008,roe_seine,9930\nSOG,2009,roe_seine,10240\nSOG,2009,other,80\n"
TWO = CATCH + "SOG,2008,roe_seine,9930\nSOG,2009,other,80\n"
BY_AREA = "stock,year,gear,area,tonnes\nSOG,2009,other,N,9000\nSOG,2009,other,S,1000\n"
DATED = "Date,Region,GearCode,DisposalCode,Catch\n"
PAIR = "2009-03-04,SOG,29,7,250\n2009-03-05,SOG,29,7,410\n"
THREE_AGES = AGES + "SOG,2009,other,2,20\nSOG,2009,other,3,310\nSOG,2009,other,10,280\n"
THREE_WEIGHTS = WEIGHTS + "SOG,2009,2,50\nSOG,2009,3,80.5\nSOG,2009,4,99\n"
TWO_STOCKS = INDEX + "HG,2009,dive,900\nSOG,2009,dive,87000\n"


def values(raw):
    return {
        table: sorted(
            rows.drop(columns=["part", "line"]).astype(str).fillna("").to_numpy().tolist()
        )
        for table, rows in raw.frames.items()
    }


def doubts(raw):
    return [(one.code, one.line) for one in raw.problems if one.severity == "error" or one.caveat]


def merged_book():
    book = openpyxl.Workbook()
    rows = [["Stock", "Year", "Gear", "Catch (t)"], ["SOG", 2008, "Seine", 9930]]
    for row in [*rows, [None, 2009, "Seine", None], [None, None, "Other", 80]]:
        book.active.append(row)
    raised = TextBlock(InlineFont(vertAlign="superscript"), "1")
    book.active["D3"] = CellRichText("10240", raised)
    for cells in ("A2:A4", "B3:B4"):
        book.active.merge_cells(cells)
    book.save(saved := io.BytesIO())
    assert b"superscript" in b"".join(map((one := zipfile.ZipFile(saved)).read, one.namelist()))
    return saved.getvalue()


SAME_AS = {
    CATCH + ROWS: [
        *(TWO + f"SOG,2009,roe_seine,{cell}\n" for cell in ("10240¹", "10240 *", "10240[2]")),
        *(TWO + f"SOG,2009,roe_seine,{cell}\n" for cell in ('"10,240"', "10.24 kt", "10240ᵃ")),
        TWO + "SoG²,2009¹,roe_seine†,10240\n",
        "Stock,Year,Fishery,Catch¹\n" + ROWS,
        "Région,Année,Pêche,Prises (t)\n" + ROWS,
        "stock,year,gear,Landings ('000 t)\nSOG,2008,SN,9.93\n"
        "SOG,2009,SN,10.24\nSOG,2009,other,.08\n",
        "stock,year,gear,catch\n,,,(kg)\nSOG,2008,SN,9930000\n"
        "SOG,2009,SN,1024e4\nSOG,2009,other,8e4\n",
        "stock,year,gear,tonnes,unit\nSOG,2008,SN,9930,t\n"
        "SOG,2009,SN,10240,\nSOG,2009,other,80000,kg\n",
        TWO + "\nGear,Stock,Year,Catch (kg)\nroe_seine,SOG,2009,10240000\n",
        CATCH + ROWS + '\n"Note: 2009 is preliminary, as of 15 June 2009"\nUpdated 12 March 2010\n',
        CATCH + ROWS + "Notes:\n1,Preliminary\nSource: Smith, Jones, and others, DFO, 2010",
        CATCH + ROWS + "SOG,2009,All gears,10320\nSOG total,,,20250\n,,,20250\nMean,,,6750\n",
        CATCH + "SOG,2008,roe_seine,9930\n,2009,roe_seine,10240\n,,other,80\n,,Subtotal,10320\n",
        "stock,year,Seine (t),Other (kg),Total\nSOG,2008,9930,,9930\nSOG,2009,10240,80000,10320\n",
        "Stock,Gear,2007/08,2008/09\nSOG,roe_seine,9930,10240\nSOG,other,,80\n",
        "stock,year,catch_roe_seine_t,Reduction,Food & bait\n"
        "SOG,2008,9930,,\nSOG,2009,10240,50,30\n",
        merged_book(),
    ],
    BY_AREA: [
        BY_AREA + f"SOG,2009,other,{name},10000\n" for name in ("Total", "ALL", "SoG", "Tous")
    ],
    TWO: ["stock,year,gear,tonnes,area\nSOG,2008,roe_seine,9930,All\nSOG,2009,other,80,Total\n"],
    THREE_AGES: [
        "stock,year,gear,age2,age3,age10+\nSOG,2009,other,20,310,280\n",
        "Stock;Année;Engin;Âge 2;Âge 3;10 ans;n\nSOG;2009;autre;20;310;280;610\n",
        "Stock,Year,Gear,Age,,\n,,,2,3,10+\nSOG,2009,other,20,310,280\n",
        workbook(
            ("s", [["stock", "year", "gear", 2, 3, 10], ["SOG", 2009, "other", 20, 310, 280]])
        ),
    ],
    THREE_WEIGHTS: [
        "stock,year,2,3,4\nSOG,2009,50,80.5,99\n",
        "stock,year,gear,w2,w3,w4\nSOG,2009,seine,50,80.5,99\n",
        "stock,year,Age 2 (kg),Age 3 (kg),Age 4 (kg)\nSOG,2009,0.05,0.0805,0.099\n",
        THREE_WEIGHTS.replace("grams", "Poids (g)"),
    ],
    TWO_STOCKS: [
        "Year,Method,Haida Gwaii,SoG,CC,Total\n2009,dive,900,87000,-,87900\n",
        "stock,year,surface,dive\nHG,2009,,900\nSOG,2009,NA,87000\n",
        *(TWO_STOCKS.replace("tonnes", name) for name in ("Spawn index (t)", "Index")),
    ],
    INDEX + "HG,2009,,\n": [INDEX + f"HG,2009,-,{cell}\n" for cell in ("\u2013", "not surveyed")],
}


@pytest.mark.parametrize(
    ("clean", "typed"),
    [(clean, typed) for clean, alike in SAME_AS.items() for typed in alike],
    ids=lambda text: str(len(text)),
)
def test_it_reads_as_the_clean_table(tmp_path, clean, typed):
    raw = read(tmp_path, {"typed.csv": typed})
    assert doubts(raw) == []
    assert values(raw) == values(read(tmp_path, {"clean.csv": clean}))


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        (TWO + "SOG,2009,roe_seine,-\n", "unreadable_value", 4),
        (TWO + "SOG,2009,roe_seine,10²40\n", "unreadable_value", 4),
        (TWO + "#SOG,2010,roe_seine,10240\n", "values_set_aside", 4),
        ("SOG,2010,roe_seine,10240\n" + TWO, "values_set_aside", 1),
        (TWO + "Note: the 2010 catch of 500 t is still to be entered\n", "values_set_aside", 4),
        (TWO + "Total,,,12000\n", "total_differs", 4),
        (TWO + "SOG,2010,Total,500\n", "total_differs", 4),
        ("Catch in thousands of tonnes\n" + TWO, "unit_not_applied", 1),
        (TWO + "All values are in short tons\n", "unit_not_applied", 4),
        (TWO.replace("tonnes", "tonnes,note").replace(",80", ",80,kg"), "unit_not_applied", 3),
        (TWO.replace("tonnes", "Catch (tons)"), "unknown_unit", 1),
        (TWO.replace("tonnes", "tonnes,units").replace(",80", ",80,boxes"), "unknown_unit", 3),
        (TWO.replace("tonnes", "tonnes,season").replace(",80", ",80,2009/10"), "wrong_season", 3),
        (TWO.replace("tonnes", "tonnes,Catch (kg)").replace(",80", ",80,9"), "columns_differ", 3),
        (TWO.replace("tonnes", "tonnes,discards_t").replace(",80", ",80,9"), "unread_amounts", 3),
        (TWO.replace("tonnes", "tonnes,area,note").replace(",80", ",6,900"), "ragged_row", 3),
        (TWO.replace("tonnes", "tonnes,vessel").replace(",80", ",6,900"), "ragged_row", 3),
        ("stock,year,seine,gillnet,trawl\nSOG,2009,1,2,3\n", "unread_amounts", 2),
        ("Stock,Year,Gear,Amount\nSOG,2009,roe_seine,10240\n", "nearly_a_table", 1),
        (TWO + "Stock,Year,Gear,Boxes\nSOG,2010,other,900\n", "missing_column", 4),
        (TWO.replace("tonnes", "tonnes,as").replace(",80", ",80,kg"), "unit_not_applied", 3),
        (AGES + "SOG,2009,other,10+,30\nSOG,2009,other,11,10\n", "total_row", 3),
        ("SOG,2009,roe_seine,10240\n", "unrecognised_values", 1),
        (DATED + PAIR + DATED + PAIR, "two_sources", 5),
        (DATED + PAIR + PAIR, "two_sources", 4),
        (DATED + "".join(sorted(2 * PAIR.splitlines(True))), "two_sources", 3),
        (DATED + PAIR + 2 * "2009-03-06,SOG,29,7,123.4\n", "repeated_rows", 5),
        (SLIPS + "".join(f"2009,SOG,29,7,{t}\n" for t in (250, 410, 35, 695)), "total_row", 5),
        (
            SLIPS[:-1] + ",Species\n2009,CC,29,7,5,herring\n2009,CC,29,7,6,hake\n",
            "selecting_column",
            2,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_could_change_the_advice_is_named_at_its_line(tmp_path, text, code, line):
    assert doubts(read(tmp_path, {"2009.csv": text})) == [(code, line)]


@pytest.mark.parametrize(
    "text",
    [
        DATED[:-1] + ",Slip\n" + "".join(f"2009-03-04,SOG,29,7,251.3,{n}\n" for n in range(4)),
        SLIPS
        + "".join(f"2009,SOG,29,7,{n * n % 41 + 1}\n" for n in range(20))
        + "2009,SOG,29,7,5\n",
        "stock,year,gear,tonnes,area\nCC,2008,other,6,141\nCC,2009,other,9,141\nCC,2009,other,7,\n",
        CATCH[:-1]
        + ',note\nCC,2008,other,6,converted from lb\nCC,2009,other,9,"with 30 kg of roe"\n',
        "Catch in tonnes, 1951-2009\n"
        + TWO.replace("tonnes", "tonnes,boats").replace(",80", ",80,4"),
    ],
)
def test_good_rows_that_look_like_slips_pass(tmp_path, text):
    assert doubts(read(tmp_path, {"a.csv": text})) == []


def test_stocks_of_ones_own_go_across_a_file_named_for_its_table(tmp_path):
    text = "Year,Method,Sitka,Craig,Total\n2009,dive,6,5,11\n"
    rows = read(tmp_path, {"spawn_index.csv": text}).frames["spawn_index"]
    assert rows[["stock", "tonnes"]].to_numpy().tolist() == [["SITKA", 6], ["CRAIG", 5]]
    assert read(tmp_path, {"spawn effort.csv": text}).frames == {}


def test_a_fault_in_a_wide_table_names_its_own_column(tmp_path):
    raw = read(tmp_path, {"a.csv": "stock,year,gear,age2,age3\nSOG,2009,other,20,many\n"})
    assert found(raw) == [("unreadable_value", "a.csv", 2, "age3")]


def test_shapefile_headers_are_cut_at_ten_letters(tmp_path):
    text = "FID,Year,Region,Statistica,Section,LocationCo,LocationNa,SpawnNumbe,Method,SurfSI,"
    text += "Macrocysti,UnderSI\n1,2001,SoG,14,142,801,Bay,2,Dive,0,300,1200\n"
    row = read(tmp_path, {"export.csv": text}).frames["open_spawn_index"].iloc[0]
    assert row[["location", "spawn_number", "kelp_t", "understory_t"]].tolist() == [
        801,
        2,
        300,
        1200,
    ]
