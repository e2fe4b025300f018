"""Naming a model, and the mistakes that a user can make in one."""

import sys

import pytest

from clupea import api
from clupea.config.files import merge
from clupea.config.own_models import own_models
from clupea.config.resolve import parse_config, stock_config
from clupea.config.stated import config_over_stated
from clupea.errors import CannotFitError, ClupeaError
from clupea.own_models.checking import checked_model
from clupea.own_models.faults import blaming
from clupea.own_models.loading import class_at, run_source
from clupea.prepare.index import StatedSettings
from clupea.provenance.hashing import file_sha256
from tests.outside_data import ROOT
from tests.stocks import simulated_stock

FOX = (ROOT / "example_models" / "fox.py").read_text()
DATA = simulated_stock(1, in_periods=False, years=15).data
NAMED = {"model_files": {"mine": "mine.py"}, "models": ["mine"]}


def edited(old, new):
    """The source, and the line of the edit."""
    return FOX.replace(old, new, 1), FOX[: FOX.index(old)].count("\n") + 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("MIN_SURVEYS = 10", "MIN_SURVEYS = = 10", "mine.py, line {}: invalid syntax"),
        ("MIN_SURVEYS = 10", "MIN_SURVEYS = ten", "mine.py, line {}: NameError"),
        ("MIN_SURVEYS = 10", "raise SystemExit", "mine.py, line {}: SystemExit"),
        ("MIN_SURVEYS = 10", "import helpers", "mine.py, line {}: a model can import only"),
        ("class Fox(Model)", "class Fox", "one subclass of a model, and has none"),
        ("MIN_SURVEYS = 10", "class Other(Model): pass", "and has Fox, Other"),
        ("def stock", "def stok", "Fox lacks stock"),
        ("def stock", "def predict", "clupea uses the name `predict`"),
        ("Field(0.35, ", "Field(", "`process_sd` needs a default"),
        ("labels=data.years", "labels=data.year", "mine.py, line {}: AttributeError"),
        ('"recovery", 0.3', '"recovery", 1.3', "`recovery` must start between its bounds"),
        ('"log_next_run_t", typical', '"recovery", typical', "`recovery` is listed twice"),
        ('"log_next_run_t", typical', '"log_next_run_t", [1, 2]', "needs one start"),
        ('{"log_unfished_t": (', '{"b0": (', "`profiled` names `b0`"),
        ("log_run[0], unfished", "log_run[0], unfished + np.random.rand()", "two objectives"),
        ('np.exp(p["log_next_run_t"])', "np.ones(2)", r"`next_run_t` must have shape \(\), not"),
        (
            "log_run[0], unfished",
            "log_run[0], max(unfished, 0)",
            "mine.py, line {}: a model cannot",
        ),
    ],
)
def test_a_mistake_gets_a_message_that_places_it(tmp_path, old, new, message):
    source, line = edited(old, new)
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(ClupeaError, match=message.format(line)), blaming("mine.py"):
        own_models(NAMED, tmp_path)
        checked_model(run_source(source.encode(), "mine.py").Fox, DATA, {}).density()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("MIN_SURVEYS = 10", "MIN_SURVEYS = 20", "it needs 20 years"),
        ("log_run[0], unfished, 1", "log_run[0], unfished, -1", "not finite: first_run"),
    ],
)
def test_a_stock_that_does_not_suit_the_model_fails_alone(old, new, message):
    with pytest.raises(CannotFitError, match=message), blaming("mine.py"):
        checked_model(run_source(edited(old, new)[0].encode(), "mine.py").Fox, DATA, {})


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"hcam": "mine.py"}, "clupea uses it"),
        ({"seed": "mine.py"}, "clupea uses it"),
        ({"weighted": "mine.py"}, "clupea uses it"),
        ({"../x": "mine.py"}, "lower-case letters"),
        ({"mine": "absent.py"}, "There is none at"),
        ({"mine": "."}, "There is none at"),
        (["mine.py"], "`model_files`"),
    ],
)
def test_a_bad_name_or_path_is_refused(tmp_path, files, message):
    with pytest.raises(ClupeaError, match=message):
        own_models({"model_files": files}, tmp_path)


def test_its_section_is_like_any_other_models(tmp_path):
    (tmp_path / "mine.py").write_bytes(FOX.replace("\n", "\r\n").encode("utf-8-sig"))
    first = NAMED | {"mine": {"index_sd": 0.1}, "per_stock": {"HG": {"mine": {"index_sd": 0.2}}}}
    values, own = merge(first, {"mine": {"process_sd": 0.5}}), own_models(NAMED, tmp_path)
    config = parse_config(values, own)
    assert dict(config.mine) == {"process_sd": 0.5, "index_sd": 0.1}
    assert dict(stock_config(config, "HG").mine) == {"process_sd": 0.5, "index_sd": 0.2}
    with pytest.raises(ClupeaError, match=r"`mine\.proces_sd`. Did you mean `process_sd`"):
        parse_config(NAMED | {"mine": {"proces_sd": 1}}, own)


def test_settings_that_come_with_data_load_no_code(tmp_path):
    (tmp_path / "mine.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')\n{FOX}")
    values = NAMED | {"model_files": {"mine": str(tmp_path / "mine.py")}}
    with pytest.raises(ClupeaError, match="cannot be model `mine`"):
        config_over_stated(parse_config({}), {}, [StatedSettings(file="a.ctl", values=values)])
    assert not (tmp_path / "ran").exists()


def test_a_data_folder_that_holds_a_config_and_a_model_runs_nothing(tmp_path):
    (tmp_path / "mine.py").write_text("raise AssertionError")
    for values, received in [({"raw_data": "."}, []), ({}, [tmp_path])]:
        with pytest.raises(ClupeaError, match="never run from a folder of data or results"):
            own_models(NAMED | values, tmp_path, *received)


def test_an_altered_copy_in_the_store_is_not_run(tmp_path):
    sha256 = file_sha256(ROOT / "example_models" / "fox.py")
    (tmp_path / sha256).write_text("raise AssertionError")
    with pytest.raises(ClupeaError, match="not the source that this run was planned with"):
        class_at("fox.py:Fox", {"fox.py": sha256}, tmp_path)


def test_an_installed_model_is_loaded_when_named_and_keyed_by_what_it_imports(
    tmp_path, monkeypatch
):
    files = {
        "shoal/__init__.py": "",
        "shoal/limits.py": "LEAST = 10",
        "shoal/fox.py": FOX.replace("MIN_SURVEYS = 10", "from .limits import LEAST as MIN_SURVEYS"),
        "shoal/broken.py": "\n1 / 0",
        "shoal-1.dist-info/METADATA": "Name: shoal\nVersion: 1",
        "shoal-1.dist-info/entry_points.txt": "[clupea.models]\n"
        "shoal_fox = shoal.fox:Fox\nshoal_broken = shoal.broken:Fox",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    assert own_models({"models": ["hcam"]}, tmp_path) == {}
    assert "shoal" not in sys.modules
    entry = own_models({"models": "hcam,shoal_fox"}, tmp_path)["shoal_fox"]
    assert set(entry.files) == {"shoal/__init__.py", "shoal/fox.py", "shoal/limits.py"}
    assert api.fit(DATA, "shoal_fox", index_sd=0.2).converged
    with pytest.raises(ClupeaError, match=r"broken\.py, line 2: ZeroDivisionError"):
        own_models({"models": ["shoal_broken"]}, tmp_path)
    planned = {name: file_sha256(path) for name, path in entry.files.items()}
    assert class_at(entry.address, planned, tmp_path).__name__ == "Fox"
    (tmp_path / "shoal/limits.py").write_text("LEAST = 5")
    with pytest.raises(ClupeaError, match=r"limits\.py is not the source"):
        class_at(entry.address, planned, tmp_path)
