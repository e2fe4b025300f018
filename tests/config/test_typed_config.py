"""A config as people type it is read as meant, or refused with its key; never a traceback."""

import random
from contextlib import suppress

import pytest

from clupea.config.files import configured_values, folders_of
from clupea.config.resolve import parse_config, portable_config, stock_config
from clupea.errors import ClupeaError
from clupea.settings import flatten

ODD_VALUES = [
    *("2025-13-01", "0x_", ".nan", "-.inf", "1e999", "-1", "0", "=", "~", "~no-such-user/x", "yes"),
    *("[]", "{}", "[[1]]", "[~]", "{1: 2}", "{~: 1}", "{[1]: 2}", "{SOG: 3}", "{SOG: {1: 2}}"),
    *("[{a: b}]", "&a [*a]", "!!binary eA==", "!!int x", "!!bool x", "!!set {a}", '"\\0"', '""'),
    *('"\\ud800"', "9" * 5000, "x" * 300),
]


def read(folder, text):
    (folder / "own.yaml").write_text(text, encoding="utf-8")
    config = parse_config(configured_values(folder, folder / "own.yaml"))
    folders_of(config, folder), portable_config(config), stock_config(config, "SOG")
    return config


@pytest.mark.parametrize("options", ["[1,000, 2,500]", "[500, 2,500]", "[2,500]", "[1,500,2,500]"])
def test_thousands_separators_in_a_list_are_refused(tmp_path, options):
    with pytest.raises(ClupeaError, match=r"line 2, `projection.catch_options_t`.*thousands sep"):
        read(tmp_path, f"projection:\n  catch_options_t: {options}\n")


def test_lists_without_spaces_and_leading_zeros_are_read_as_meant(tmp_path):
    text = "projection: {catch_options_t: [0,50,100,500]}\n"
    config = read(tmp_path, text + "data: {section_areas: {HG: {A: [021,025,008]}}}")
    assert config.projection.catch_options_t == [0, 50, 100, 500]
    assert config.data.section_areas["HG"]["A"] == (21, 25, 8)


@pytest.mark.parametrize("value", ["2025-13-01", "~no-such-user/x"])
def test_an_impossible_value_names_its_key(tmp_path, value):
    with pytest.raises(ClupeaError, match="`results`"):
        read(tmp_path, f"results: {value}\n")


def test_no_value_of_any_key_gives_a_traceback(tmp_path):
    keys = list(flatten(parse_config({}).model_dump(mode="json")))
    keys += [*sorted({key.rpartition(".")[0] for key in keys} - {""}), "per_stock.SOG"]
    draw, accepted = random.Random(1), 0
    for value in ODD_VALUES:
        for key in [draw.choice([key for key in keys if "." not in key]), draw.choice(keys)]:
            text = "".join(f"\n{'  ' * depth}{name}:" for depth, name in enumerate(key.split(".")))
            with suppress(ClupeaError):
                accepted += bool(read(tmp_path, f"{text} {value}\n"))
    assert 0 < accepted < len(ODD_VALUES)
