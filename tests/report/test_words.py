import math
import re
from string import Formatter

import pytest

from clupea.advice.caveats import BY_WEIGHT
from clupea.closed_loop.settings import SCENARIOS, ClosedLoopSettings
from clupea.diagnostics.settings import OUTSTANDING_CASES
from clupea.ingest.wording import WARNING_DETAILS
from clupea.models.registry import MODELS
from clupea.report.appendix import warning_rows
from clupea.report.tables import SHOWN
from clupea.report.words import Words
from clupea.resources import PACKAGE
from clupea.results.catalogue import TABLES
from clupea.stock.names import STOCK_NAMES

ENGLISH, FRENCH = Words("en"), Words("fr")


def named_in(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def failure_codes():
    source = "".join(path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py"))
    codes = set(re.findall(r'(?:CannotFitError\(\s*|"code": )"(\w+)"', source))
    assert {"too_little_data", "numerical"} <= codes
    return {*codes, "needs_b0"}


def test_the_catalogues_have_the_same_keys_and_values():
    assert ENGLISH.strings.keys() == FRENCH.strings.keys()
    for key, text in ENGLISH.strings.items():
        assert named_in(text) == named_in(FRENCH.strings[key]), key


def test_no_sentence_is_left_in_english():
    two_words = re.compile(r"[a-z]{2} [a-z]{2}")
    sentences = {key for key, text in ENGLISH.strings.items() if two_words.search(text)}
    assert [key for key in sentences if ENGLISH.strings[key] == FRENCH.strings[key]] == []


def test_every_code_has_words():
    codes = {
        "caveat": BY_WEIGHT,
        "warning": WARNING_DETAILS,
        "failure": failure_codes(),
        "model": [*MODELS, "weighted"],
        "about_model": [*MODELS, "weighted"],
        "stock": STOCK_NAMES,
        "case": OUTSTANDING_CASES,
        "scenario": SCENARIOS,
        "procedure": ClosedLoopSettings().procedures,
        "table": [f"{table}.title" for table in TABLES] + [f"{t}.caption" for t in SHOWN],
        "column": " ".join(SHOWN.values()).split(),
    }
    wanted = {f"{kind}.{code}" for kind, own in codes.items() for code in own}
    assert wanted - ENGLISH.strings.keys() == set()


def test_each_warning_names_all_its_details():
    for code, details in WARNING_DETAILS.items():
        assert named_in(ENGLISH.strings[f"warning.{code}"]) == set(details), code


@pytest.mark.parametrize(
    ("style", "arguments", "english", "french"),
    [
        ("tonnes", [1234567.5], "1,234,568\u00a0t", "1\u00a0234\u00a0568\u00a0t"),
        ("number", [-1234.567, 2], "\u22121,234.57", "\u22121\u00a0234,57"),
        ("number", [-0.001, 2], "0.00", "0,00"),
        ("number", [math.nan], "\u2013", "\u2013"),
        ("number", [math.inf, 3], "∞", "∞"),
        ("rate", [0.125], "12.5%", "12,5\u00a0%"),
        ("chance", [0.126], "13%", "13\u00a0%"),
        ("chance", [0.0], "<1%", "<1\u00a0%"),
        ("chance", [0.996], ">99%", ">99\u00a0%"),
        ("significant", [99999.7], "100,000", "100\u00a0000"),
    ],
)
def test_numbers_follow_the_language(style, arguments, english, french):
    assert getattr(ENGLISH, style)(*arguments) == english
    assert getattr(FRENCH, style)(*arguments) == french


def test_a_warning_is_reworded_with_its_amounts_but_not_its_years():
    place = {"severity": "warning", "stock": "HG", "file": "a.csv", "sheet": None, "column": None}
    problems = [
        place | {"code": "index_unit", "line": 1200, "details": {"largest": 1234.5}},
        place | {"code": "ends_early", "line": None, "details": {"year": 2007, "last_year": 2009}},
    ]
    first, second = warning_rows(FRENCH, problems)
    assert first[0] == "HG, a.csv, ligne 1200"
    assert "est de 1\u00a0234,5 t" in first[1]
    assert "en 2007, alors que" in second[1]


@pytest.mark.parametrize(
    ("english", "french"),
    [
        ("limit reference point", "point de référence limite|PRL"),
        ("upper stock reference", "point de référence supérieur|PRS"),
        ("spawning biomass", "stock reproducteur|BSR"),
        ("spawn index", "indices? (annuel )?du frai"),
        ("control rule", "règle de contrôle"),
        ("natural mortality", "mortalité naturelle"),
        ("fishing mortality", "mortalité (annuelle |naturelle et )?par pêche"),
        ("decision table", "tables? de décision"),
        ("management procedure", "procédures? de gestion"),
        ("operating model", "modèles? opérationnels?"),
        ("surplus production", "production excédentaire"),
        ("cautious", "prudence"),
    ],
)
def test_the_french_uses_dfos_terms(english, french):
    """Those of DFO's French science advisory reports, and of its rosettafish glossary."""
    keys = [key for key, text in ENGLISH.strings.items() if english in text.lower()]
    assert keys
    assert [key for key in keys if not re.search(french, FRENCH.strings[key], re.I)] == []
