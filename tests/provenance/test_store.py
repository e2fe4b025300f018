import ast

import pytest

from clupea.errors import ClupeaError
from clupea.provenance.hashing import folder_sha256
from clupea.provenance.store import Store
from clupea.resources import PACKAGE
from clupea.results.lines import line_ranges
from clupea.source_digest import direct_imports, meaning_sha256, module_path, modules_behind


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
    steps = ("clupea.steps.fit_model", "clupea.steps.sample_chain")
    behind = modules_behind(*steps, "clupea.models.hcam.model")
    assert "clupea.models.pieces.cohorts" in behind
    unrelated = ("report", "advice", "config", "results", "workflow", "planning", "ingest")
    unrelated += ("models.sca", "models.registry")
    assert not [name for name in behind if name.removeprefix("clupea.").startswith(unrelated)]


def test_a_digest_ignores_what_python_ignores_and_nothing_else():
    plain = b"class A:\n    n: int\n    def f(self):\n        return g('x # y', 1)\n"
    worded = (
        b'"""Module."""\r\nclass A:  # why\r\n    n: int\r\n    """Field."""\r\n\r\n'
        b'    def f(self):\r\n        """Method."""\r\n        return g(\r\n"x # y", 1)\r\n'
    )
    assert meaning_sha256(worded) == meaning_sha256(plain)
    for old, new in ((b"# y", b"# z"), (b"1", b"1.0"), (b"return ", b"")):
        assert meaning_sha256(plain.replace(old, new)) != meaning_sha256(plain)


def test_line_ranges():
    assert line_ranges([(14, 14), (2, 5), (6, 9), (3, 4)]) == "2-9, 14"
