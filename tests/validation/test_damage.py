"""Good tables, damaged at random, give the clean result or a message that says where."""

import os
import random
from dataclasses import replace

import pytest

from clupea.archive import digest_record
from clupea.prepare.output import write_prepared
from tests.prepare.folders import AGES, CATCH, INDEX, WEIGHTS, prepare

YEARS = range(2003, 2010)
SEEDS = int(os.environ.get("CLUPEA_DAMAGE_SEEDS", "7"))
SPAWNS = "Region,Year,StatisticalArea,Section,LocationCode,SpawnNumber,Method,Surface,Macrocystis"
TABLES = {
    "catch": CATCH
    + "".join(f"SOG,{y},{g},{y * 7 % 900 + 310}\n" for y in YEARS for g in ("other", "roe_seine")),
    "spawn_index": INDEX[:-1]
    + ",area\n"
    + "".join(
        f"SOG,{y},dive,{y * n % 7000 + 5000},{a}\n" for y in YEARS for a, n in (("N", 3), ("S", 5))
    ),
    "age_composition": AGES
    + "".join(f"SOG,{y},other,{a},{(y * a) % 23 + 2}\n" for y in YEARS[-2:] for a in range(2, 11)),
    "weight_at_age": WEIGHTS
    + "".join(f"SOG,{y},{a},{30 * a + y % 7}\n" for y in YEARS for a in (2, 3)),
    "wide": "stock,year,seine,gillnet\n" + "".join(f"SOG,{y},{y - 900},{y - 700}\n" for y in YEARS),
    "landings": "Date,Region,GearCode,DisposalCode,Catch\n"
    + "".join(f"{y}-03-0{d},SOG,29,7,{y * d % 97 + 101}.3\n" for y in YEARS for d in (4, 5)),
    "biosamples": "Year,Month,Region,Sample,Fish,SourceCode,GearCode,Age,Weight\n"
    + "".join(f"2009,3,SOG,1,{n},0,29,{2 + n % 9},{60 + 9 * (n % 9)}\n" for n in range(24)),
    "spawns": f"{SPAWNS},Understory\n"
    + "".join(f"SoG,{y},14,142,{at},1,Dive,0,0,{y + at}\n" for y in YEARS for at in (800, 801)),
}
STRAY = [
    "Source: DFO, 2010",
    "preliminary",
    "Total",
    "see note 3",
    "#REF!",
    "-",
    "?",
    "12 March",
    '"',
]


def unreadable_column(rows, draw):
    at, cell = draw.randrange(len(rows[0])), draw.choice(["", "", "x_y", "#REF!", "1e999", "-9"])
    if {"stock", "Region", "area"} & set(rows[0][at : at + 1]):
        cell = ""  # any text is a name
    for row in rows[1:]:
        row[at : at + 1] = [cell]


def lost_column(rows, draw):
    at = draw.randrange(len(rows[0]))
    for row in rows:
        del row[at : at + 1]


def shifted_cells(rows, draw):
    row = draw.choice(rows)
    at = draw.randrange(len(row))
    row[at : at + 1] = draw.choice([[], ["", row[at]]])


def repeated_block(rows, draw):
    start = draw.randrange(len(rows) - 2)
    rows += [list(row) for row in rows[start : draw.randint(start + 2, len(rows))]]


def stray_row(rows, draw):
    rows.insert(draw.randint(0, len(rows)), [""] * draw.choice([0, 0, 2]) + [draw.choice(STRAY)])


def stray_cell(rows, draw):
    row = draw.choice(rows)
    row[draw.randrange(len(row))] += draw.choice(["¹", " *", " (est.)", "?", " 1"])


def commented_row(rows, draw):
    draw.choice(rows)[0:0] = ["# old"]


DAMAGE = [unreadable_column, lost_column, shifted_cells, repeated_block, stray_row, stray_cell]
DAMAGE += [commented_row]


def digests(prepared):
    """Of the whole stocks: any text may name an area or a sample."""
    whole = {"areas": None, "age_samples": None}
    return {stock: digest_record(replace(data, **whole)) for stock, data in prepared.stocks.items()}


def placed(prepared):
    """What the terminal shows with its place: errors, and warnings that bear on the advice."""
    return {
        (problem.code, problem.message)
        for problem in prepared.problems
        if (problem.severity == "error" or problem.caveat) and problem.file
    }


@pytest.mark.parametrize("name", TABLES)
def test_damage_gives_the_clean_result_or_a_message_with_a_place(tmp_path, name):
    clean = prepare(tmp_path, {f"{name}.csv": TABLES[name]})
    assert clean.stocks
    unnoticed = []
    for seed in range(SEEDS):
        draw = random.Random(f"{name} {seed}")
        rows = [line.split(",") for line in TABLES[name].splitlines()]
        for damage in [DAMAGE[seed % len(DAMAGE)], *draw.sample(DAMAGE, draw.choice([0, 0, 1]))]:
            damage(rows, draw)
            rows = [row or [""] for row in rows]
        text = "".join(",".join(row) + "\n" for row in rows)
        damaged = prepare(tmp_path, {f"{name}.csv": text})
        write_prepared(damaged, tmp_path / "out")
        for account in damaged.accounts:
            assert account.read == account.used + sum(one.rows for one in account.set_aside), text
        if digests(damaged) != digests(clean) and not placed(damaged) - placed(clean):
            unnoticed.append(
                (seed, sorted(set(text.splitlines()) - set(TABLES[name].splitlines()))[:3])
            )
    assert unnoticed == []
