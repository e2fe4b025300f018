"""iSCAM's files as DFO wrote them, and iSCAM's own fit under an edited control file."""

import numpy as np
from pytest import approx

from clupea.config.resolve import parse_config
from clupea.inference.mode import find_mode
from clupea.models.registry import build_model
from tests.ingest.test_iscam_folder import config_of
from tests.outside_data import outside
from tests.prepare.folders import codes, prepare

FOLDER = "external/iscam-cc-2017-folder"


def test_the_files_of_2012():
    prepared = prepare(outside("external/iscam-2012"))
    assert codes(prepared) == codes(prepared, "blocks_fit") == []
    first_catch_t = {stock: data.catch_t[0, 0] for stock, data in prepared.stocks.items()}
    assert first_catch_t == {"HG": 2847, "PRD": 45865, "CC": 42458, "SOG": 43798, "WCVI": 21821}
    data = prepared.stocks["SOG"]
    assert np.bincount(data.index_survey).tolist() == [37, 25]
    assert data.age_counts.any(axis=2).sum(axis=0).tolist() == [56, 41, 40]
    assert data.maturity[:2].tolist() == [0.24974, 1]


def test_the_herring_control_file_holds_the_defaults():
    config = config_of(prepare(outside(FOLDER)), "CC")
    assert config.sca_am2.model_dump() == parse_config({}).sca_am2.model_dump()
    assert config.projection.catch_options_t[:4] == [0, 3000, 3320, 4000]
    assert config.projection.gear_shares == {"other": 0, "roe_seine": 0.8938, "roe_gillnet": 0.1062}


def test_an_edited_control_file_gives_the_fit_of_iscam(tmp_path):
    files = {path.name: path.read_text() for path in outside(FOLDER).iterdir()}
    for old, new in (
        ("10.0    4.925373", "5 2"),
        ("-0.7985077 0.4", "-0.5 0.2"),
        ("0.0707", ".05"),
    ):
        files["HerringCC.ctl"] = files["HerringCC.ctl"].replace(old, new)
    prepared = prepare(tmp_path, files)
    model = build_model("sca_am2", prepared.stocks["CC"], config_of(prepared, "CC").sca_am2)
    mode = find_mode(model)
    fit = model.describe(model.layout.values(mode.point))
    assert mode.objective == approx(-960.399005, abs=1e-4)
    assert fit.spawning_biomass_t[-1] == approx(29008.7, rel=1e-4)
