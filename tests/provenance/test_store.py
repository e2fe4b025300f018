import ast
import json
import os
import signal

import pytest

from clupea.errors import ClupeaError
from clupea.provenance.hashing import folder_sha256
from clupea.provenance.lineage import line_ranges
from clupea.provenance.published import claim_results_folder, new_set
from clupea.provenance.store import Store
from clupea.resources import PACKAGE
from clupea.source_digest import direct_imports, module_path, modules_behind


def commit(store, text):
    with store.workspace() as folder:
        (folder / "value").write_text(text)
        store.commit(folder, {"key": "k", "outputs": folder_sha256(folder)})


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path / "store")
    store.create()
    commit(store, "first")
    return store


@pytest.mark.parametrize("name", ["value", "manifest.json", "manifest.sha256", "stranger"])
def test_any_change_to_an_entry_is_a_fault_and_is_replaced(store, name):
    assert not store.faults("k")
    (store.path("k") / name).write_text("changed")
    assert store.faults("k")
    commit(store, "second")
    assert not store.faults("k")
    assert (store.path("k") / "value").read_text() == "second"


def test_the_first_of_two_writers_stands(store):
    commit(store, "second")
    assert (store.path("k") / "value").read_text() == "first"


def test_a_later_format_is_refused(store):
    (store.root / "clupea-store.json").write_text('{"format": 99}')
    with pytest.raises(ClupeaError, match="format version 99"):
        Store(store.root)


def test_other_peoples_folders_are_left_alone(tmp_path):
    (tmp_path / "data").mkdir()
    with pytest.raises(ClupeaError, match="is not a clupea store"):
        Store(tmp_path).create()
    with pytest.raises(ClupeaError, match="was not written by clupea"):
        claim_results_folder(tmp_path)


def publish(results, text, names):
    with new_set(results, text * 12) as folder:
        for name in names:
            (folder / name).write_text(text)


def visible(results):
    return {path.name: path.read_text() for path in results.glob("[a-z]*") if path.is_file()}


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_kill_at_any_moment_of_publishing_leaves_one_whole_set(tmp_path):
    old, new = ("advice.csv", "report.html"), ("advice.csv", "run.json", "last_run.csv")
    whole, seen = [dict.fromkeys(old, "a"), dict.fromkeys(new, "b")], []
    for moment in range(100):
        results = tmp_path / str(moment)
        claim_results_folder(results)
        publish(results, "a", old)
        if (child := os.fork()) == 0:
            die_at_file_operation(moment)
            publish(results, "b", new)
            os._exit(0)
        finished = os.waitpid(child, 0)[1] == 0
        seen.append(whole.index(visible(results)))
        publish(results, "c", old)
        assert visible(results) == dict.fromkeys(old, "c")
        if finished:
            break
    assert seen == sorted(seen)
    assert seen.count(0) > 10
    assert seen.count(1) > 1


def die_at_file_operation(moment):
    import sys

    remaining = iter(range(moment))

    def hook(event, arguments):
        changes_files = event in ("open", "os.rename", "os.symlink", "os.remove", "os.mkdir")
        if changes_files and next(remaining, None) is None:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(hook)


def test_a_file_saved_over_a_link_is_set_aside(tmp_path):
    claim_results_folder(tmp_path)
    publish(tmp_path, "a", ["advice.csv"])
    (tmp_path / "advice.csv").unlink()
    (tmp_path / "advice.csv").write_text("my notes")
    publish(tmp_path, "b", ["advice.csv"])
    assert [path.read_text() for path in tmp_path.glob("replaced-*/advice.csv")] == ["my notes"]
    assert (tmp_path / "previous" / "advice.csv").read_text() == "a"


def test_files_added_or_edited_among_the_tables_outlive_their_set(tmp_path):
    claim_results_folder(tmp_path)
    with new_set(tmp_path, "a" * 12) as folder:
        (folder / "tables").mkdir()
        for name in ("fits.csv", "biomass.csv"):
            (folder / "tables" / name).write_text("published")
        (folder / "run.json").write_text(json.dumps({"files": folder_sha256(folder)}))
    for name in ("mine.csv", "fits.csv"):
        (tmp_path / "tables" / name).write_text("my work")
    publish(tmp_path, "a", ["advice.csv"])
    kept = {path.name: path.read_text() for path in tmp_path.glob("replaced-*/tables/*")}
    assert kept == {"mine.csv": "my work", "fits.csv": "my work"}


def test_source_digests_follow_every_import():
    for path in PACKAGE.rglob("[a-z]*.py"):
        named = set()
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, path
                named |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
            elif isinstance(node, ast.Import):
                named |= {alias.name for alias in node.names}
        own = {name for name in named if name.startswith("clupea.") and module_path(name).is_file()}
        module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        assert own <= direct_imports(module), path
    # Packages are not hashed, so they may hold nothing but a docstring.
    assert all(len(ast.parse(path.read_text()).body) == 1 for path in PACKAGE.rglob("__init__.py"))


def test_a_fit_does_not_depend_on_the_report_the_advice_or_another_model():
    behind = modules_behind("clupea.steps.fit", "clupea.steps.chain", "clupea.models.hcam.model")
    assert "clupea.models.pieces.cohorts" in behind
    unrelated = ("report", "advice", "config", "results", "workflow", "models.sca", "ingest")
    assert not [name for name in behind if name.removeprefix("clupea.").startswith(unrelated)]


def test_line_ranges():
    assert line_ranges([(14, 14), (2, 5), (6, 9), (3, 4)]) == "2-9, 14"
