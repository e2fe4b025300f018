"""iSCAM's model folders, written and read."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from clupea.config.resolve import parse_config
from clupea.ingest.iscam.write_data import iscam_text
from clupea.ingest.iscam.write_folder import model_folder
from tests.outside_data import ROOT
from tests.prepare.folders import codes, prepare, read

CHANGED = {
    "sca_am2": {
        "fixed_steepness": 0.7,
        "constant_m": True,
        "m_nodes": 8,
        "m_step_sd": 0.2,
        "catch_sd": 0.05,
        "age_weight": 0.5,
        "min_age_proportion": 0.01,
        "surface_log_q_prior": {"mean": -0.5, "sd": 0.3},
        "dive_log_q_prior": None,
        "rho_prior": {"shape_low": 3, "shape_high": 4},
        "precision_prior": {"shape": 5, "rate": 6},
    },
    "projection": {
        "catch_options_t": [0, 1234.5],
        "recent_years": 3,
        "gear_shares": {"other": 0.25, "roe_seine": 0.75, "roe_gillnet": 0},
    },
}


@pytest.fixture(scope="module")
def data():
    return prepare(ROOT / "raw_data" / "bc-2009", stocks=["PRD"]).stocks["PRD"]


def folder_of(data, values):
    config = parse_config(values).model_dump(mode="json")
    return model_folder(data, config["sca_am2"], config["projection"])


def config_of(prepared, stock):
    values = {}
    for stated in prepared.stated_settings[stock]:
        for section, keys in stated["values"].items():
            values.setdefault(section, {}).update(keys)
    return parse_config(values)


@pytest.mark.parametrize("values", [{}, CHANGED])
def test_a_written_folder_reads_back_to_the_same_data_and_settings(tmp_path, data, values):
    # With no gillnet ages, that gear's curve is held.
    data = replace(data, age_counts=data.age_counts * [[1], [1], [0]])
    files = {f"PRD/{name}": text for name, text in folder_of(data, values).items()}
    files |= {"PRD.dat": iscam_text(data), "PRD/old.dat": "1 2 3", "PRD/iscam_mcmc.csv": ""}
    prepared = prepare(tmp_path, files)
    assert codes(prepared) == []
    for name in ("years", "catch_t", "index_t", "index_survey", "age_counts", "weight_g"):
        assert_array_equal(getattr(prepared.stocks["PRD"], name), getattr(data, name))
    again, wanted = config_of(prepared, "PRD"), parse_config(values)
    assert again.model_dump() == wanted.model_dump()
    assert codes(prepared, "warning").count("not_in_model_folder") == 3


def test_maturity_and_index_weights_travel_in_the_data_file(tmp_path, data):
    files = folder_of(data, {"sca_am2": {"maturity": {2: 0.1, 4: 0.9}, "dive_weight": 2}})
    again = prepare(tmp_path, files).stocks["PRD"]
    assert again.maturity[:4].tolist() == [0.1, 0.5, 0.9, 1]
    assert_array_equal(again.index_weight, np.where(data.years < 1988, 1, 2))


@pytest.mark.parametrize(
    ("suffix", "old", "new", "words"),
    [
        ("ctl", "1\t# 2:", "2\t# 2:", "control 2 (the recruitment model) is 2"),
        ("ctl", "1\t# 13:", "0.5\t# 13:", "before spawning) is 0.5"),
        ("ctl", "-5\t5\t3\t1", "-5\t5\t-3\t1", "log_m is held fixed"),
        ("ctl", "0.2\t1\t4\t3", "0.3\t1\t4\t3", "steepness is bounded by 0.3"),
        ("ctl", "0.2\t1\t4\t3", "0.2\t1\t4\t1", "prior of steepness is of type 1"),
        ("ctl", "1\t1\t1\t# Multi", "1\t2\t1\t# Multi", "likelihood type of gear 2 is 2"),
        ("ctl", "1\t1\t1\t6\t6", "1\t1\t7\t6\t6", "selectivity of gear 3 is of type 7"),
        ("ctl", "2\t2\t2\t-4", "2\t-1\t2\t-4", "gear 2 is fixed or mirrored"),
        ("ctl", "0\t1\t# Prior", "0\t2\t# Prior", "prior on dive q is of type 2"),
        ("pfc", "2005\t2009\t# Years of mean w", "2000\t2009\t#", "weight at age is over 2000"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(tmp_path, data, suffix, old, new, words):
    files, name = folder_of(data, {}), f"PRD.{suffix}"
    line = files[name][: files[name].index(old)].count("\n") + 1
    files[name] = files[name].replace(old, new)
    [problem] = read(tmp_path, files).problems
    assert (problem.severity, problem.file, problem.line) == ("error", name, line)
    assert words in problem.message
    del files["iscam.dat"]
    [problem] = read(tmp_path, files).problems
    assert (problem.code, problem.line) == ("controls_not_used", line)


def test_a_listed_file_that_is_absent_is_named(tmp_path, data):
    files = folder_of(data, {})
    del files["PRD.ctl"]
    [problem] = read(tmp_path, files).problems
    assert (problem.file, problem.line, problem.value) == ("iscam.dat", 2, "PRD.ctl")
