"""The same values give the same table, however they were saved."""

import csv
import io
import random
from datetime import date, datetime

import openpyxl
import pytest

from tests.prepare.folders import CATCH, SLIPS, codes, found, read

SPELLINGS = {"HG": ["HG", "qci", "Haida Gwaii"], "SOG": ["SoG", "Détroit de Georgie"], "X1": ["x1"]}
GEARS = {"other": ["other", "OTHER"], "roe_seine": ["Roe Seine", "roe-seine"]}
NOTES = ["", "pêche, hiver", 'a "b"; c', "two\nlines", "=1+1"]


def season_text(year, draw):
    forms = [year, f"{year - 1}/{year % 100:02}", f"{year - 1}-{year}", f"{year - 1}{year % 10}"]
    return str(draw.choice(forms))


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets:
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def saved_at_random(rows, draw):
    mark = draw.choice(".,")
    separator = draw.choice(["", " ", "\xa0", "," if mark == "." else "."])
    pad = draw.choice(["", " "])
    header = [draw.choice([name, name.upper(), f" {name} "]) for name in CATCH.strip().split(",")]
    table = [[*header, "note", "vessel"]]
    for stock, year, gear, tonnes in rows:
        amount = f"{tonnes:_.2f}".replace(".", mark).replace("_", separator)
        cells = [draw.choice(SPELLINGS[stock]), season_text(year, draw), draw.choice(GEARS[gear])]
        table.append([*(cell + pad for cell in (*cells, amount)), draw.choice(NOTES[:4]), "x"])
    order = draw.sample(range(6), 6)
    table = [[row[position] for position in order] for row in table]
    table.insert(draw.randint(1, len(table)), draw.choice([[], [""] * 6]))
    table = [["Catch of herring, by gear"], []][: draw.randint(0, 2)] + table
    if draw.random() < 0.15:
        return workbook(("Sheet1", table))
    text = io.StringIO()
    quoting = draw.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(text, delimiter=draw.choice(",;\t"), quoting=quoting, lineterminator="\n").writerows(
        table
    )
    encoding = draw.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    return text.getvalue().replace("\n", draw.choice(["\n", "\r\n", "\r"])).encode(encoding)


def test_random_tables_in_random_dialects_read_back(tmp_path):
    for seed in range(80):
        draw = random.Random(seed)
        rows = [
            [
                draw.choice(list(SPELLINGS)),
                year,
                draw.choice(list(GEARS)),
                round(10 ** draw.uniform(-1, 6.5), 2),
            ]
            for year in draw.sample(range(1951, 2030), draw.randint(1, 12))
        ]
        raw = read(tmp_path, {"data": saved_at_random(rows, draw)})
        assert raw.problems == [], seed
        assert raw.frames["catch"].iloc[:, :4].to_numpy().tolist() == rows, seed


@pytest.mark.parametrize(
    ("amounts", "options", "expected"),
    [
        (["1,234", "5.5"], {}, [1234, 5.5]),
        (["1,234", "5,5"], {}, [1.234, 5.5]),
        (["1,234", "0,125"], {}, [1.234, 0.125]),
        (["1.234", "1.234.567"], {}, [1234, 1234567]),
        (["1,234", "7"], {"decimal_mark": "point"}, [1234, 7]),
        (["1,234", "7"], {"decimal_mark": "comma"}, [1.234, 7]),
        (["1 234", "1e3", "12 t", '="5"'], {}, [1234, 1000, 12, 5]),
        (["1,234", "7"], {}, None),
        (["1.234", "7"], {}, None),
        (["1,234", "5.5", "5,5"], {}, None),
    ],
)
def test_the_decimal_mark_is_proven_or_asked_for(tmp_path, amounts, options, expected):
    rows = "".join(f"HG;{2000 + step};other;{amount}\n" for step, amount in enumerate(amounts))
    raw = read(tmp_path, {"catch.csv": CATCH.replace(",", ";") + rows}, **options)
    if expected:
        assert (raw.problems, raw.frames["catch"]["tonnes"].tolist()) == ([], expected)
    else:
        assert found(raw) == [("ambiguous_number", "catch.csv", 2, "tonnes")]
        assert "data.decimal_mark" in raw.problems[0].message


def test_seasons_end_in_their_second_year(tmp_path):
    seasons = [
        "1987/88",
        "87/88",
        "1999/2000",
        "19878",
        "19990",
        "99/00",
        "1988.0",
        "1987/89",
        "19875",
    ]
    raw = read(tmp_path, {"a.csv": SLIPS + "".join(f"{season},HG,29,7,1\n" for season in seasons)})
    assert raw.frames["landings"]["year"][:7].tolist() == [1988, 1988, 2000, 1988, 2000, 2000, 1988]
    assert [line for _, _, line, _ in found(raw)] == [9, 10]


@pytest.mark.parametrize(
    ("dates", "options", "years"),
    [
        (
            ["2008-06-30", "2008-07-01T08:00:00", "3 déc. 2008", "Mar 4, 2009"],
            {},
            [2008, 2009, 2009, 2009],
        ),
        (["03/11/2008", "25/03/2009"], {}, [2009, 2009]),
        (["03/11/2008", "03/25/2009"], {}, [2008, 2009]),
        (["03/11/2008"], {"date_order": "day_first"}, [2009]),
        (["03/11/2008"], {}, None),
    ],
)
def test_dates_give_the_season_or_ask_for_their_order(tmp_path, dates, options, years):
    text = SLIPS.replace("Season", "Date") + "".join(f'"{day}",HG,29,7,1\n' for day in dates)
    raw = read(tmp_path, {"a.csv": text}, **options)
    if years:
        assert (raw.problems, raw.frames["landings"]["year"].tolist()) == ([], years)
    else:
        assert codes(raw) == ["ambiguous_date"]
        assert "data.date_order" in raw.problems[0].message


def test_a_calendar_year_does_not_pass_for_the_season(tmp_path):
    text = "Year,Date,Region,GearCode,DisposalCode,Catch\n2008,2008-11-20,HG,29,3,1\n"
    assert found(read(tmp_path, {"a.csv": text})) == [("wrong_season", "a.csv", 2, "Date")]


def test_every_sheet_of_a_workbook_is_read_with_its_own_lines(tmp_path):
    slips = [["Date", "Region", "GearCode", "DisposalCode", "Catch (t)"]]
    slips += [
        [date(2008, 11, 3), "HG", 29, 3, 1.234],
        [datetime(2009, 3, 4, 9), "HG", "29", 7, "2"],
    ]
    catch = [[], ["Catch"], CATCH.strip().split(","), ["HG", 2001, "other", 5]]
    raw = read(tmp_path, {"a.xlsx": workbook(("s", slips), ("c", catch), ("about", [["hello"]]))})
    assert raw.frames["landings"][["year", "tonnes"]].to_numpy().tolist() == [
        [2009, 1.234],
        [2009, 2],
    ]
    assert raw.frames["catch"]["line"].tolist() == [4]
    assert [(one.code, one.sheet) for one in raw.problems] == [("unrecognised_file", "about")]


@pytest.mark.parametrize("cell", ["#DIV/0!", "=A1*2"])
def test_a_formula_without_a_value_is_not_taken_as_blank(tmp_path, cell):
    rows = [["stock", "year", "method", "tonnes"], ["HG", 2001, "dive", cell]]
    raw = read(tmp_path, {"a.xlsx": workbook(("s", rows))})
    assert found(raw) == [("unreadable_value", "a.xlsx", 2, "tonnes")]


@pytest.mark.parametrize(
    "header",
    [
        "Région;Année;ZoneStatistique;Section;CodeLocalisation;NuméroFrai;Méthode;Surface;Macrocystis;Sous-étage",
        "Region/Région;Year/Année;Statistical Area/Zone statistique;Section/Section;LocationCode;Spawn Number/Numéro de frai;Method/Méthode;Surface;Macrocystis;Understory/Sous-étage",  # noqa: E501
    ],
)
def test_french_and_bilingual_headers(tmp_path, header):
    text = f"{header}\nCC;2001;06;067;12;1;Plongée;NA;N/A;12,5\n"
    raw = read(tmp_path, {"frai.csv": text.encode("cp1252")})
    row = raw.frames["open_spawn_index"].iloc[0]
    assert (raw.problems, row["section"], row["method"], row["understory_t"]) == (
        [],
        67,
        "dive",
        12.5,
    )


def test_units_totals_remarks_and_repeated_headers_are_not_data(tmp_path):
    text = f"{CATCH}-,-,-,t\nHG,2001,other,5\n{CATCH}HG,2002,other,6\nTotal,,,11\nSource: DFO\n"
    raw = read(tmp_path, {"a.csv": text})
    assert raw.frames["catch"][["tonnes", "line"]].to_numpy().tolist() == [[5, 3], [6, 5]]
    assert found(raw, "warning") == [("text_outside_table", "a.csv", 7, None)]


def test_a_name_in_a_guessed_code_page_draws_a_warning(tmp_path):
    files = {"a.csv": (CATCH + "Сахалин,2001,other,5\n").encode("cp1251")}
    assert codes(read(tmp_path, files), "warning") == ["assumed_encoding"]
    raw = read(tmp_path, files, encoding="cp1251")
    assert (raw.problems, raw.frames["catch"]["stock"][0]) == ([], "Сахалин".upper())
