import os

import pytest

from clupea.errors import ClupeaError
from clupea.ingest import folder
from clupea.ingest.folder import list_raw_files
from clupea.ingest.limits import MAX_FILE_BYTES
from clupea.ingest.templates import write_templates
from tests.prepare.folders import CATCH, read, write


def test_lists_data_and_skips_notes_hidden_files_and_results(tmp_path):
    kept = ["catch.csv", "catch/2011.xlsx", "survey.pdf"]
    skipped = ["README.txt", "a.md", "LICENSE", "config.yaml", ".git/x", "~$catch.xlsx"]
    results = ["out/.published", "out/advice.csv", "old/clupea-store.json", "old/catch.csv"]
    write(tmp_path, dict.fromkeys(skipped + results + kept[::-1], "x"))
    (tmp_path / "loop").symlink_to(tmp_path)
    assert list(list_raw_files(tmp_path)) == kept


def test_a_missing_or_empty_folder_or_a_broken_link_is_refused(tmp_path):
    with pytest.raises(ClupeaError, match="does not exist"):
        list_raw_files(tmp_path / "absent")
    with pytest.raises(ClupeaError, match="no data files"):
        list_raw_files(tmp_path)
    (tmp_path / "catch.csv").symlink_to("gone")
    with pytest.raises(ClupeaError, match="broken link"):
        list_raw_files(tmp_path)


def test_limits_are_enforced_without_reading(tmp_path, monkeypatch):
    write(tmp_path, {"a.csv": "", "b.csv": ""})
    monkeypatch.setattr(folder, "MAX_FILES", 1)
    with pytest.raises(ClupeaError, match="limit of 1 files"):
        list_raw_files(tmp_path)
    os.truncate(tmp_path / "a.csv", MAX_FILE_BYTES + 1)
    with pytest.raises(ClupeaError, match="limit for one file"):
        list_raw_files(tmp_path)


def test_each_template_is_read_as_its_table_and_replaces_nothing(tmp_path):
    write(tmp_path, {"catch.csv": CATCH + "HG,2000,other,5\n"})
    write_templates(tmp_path)
    files = list_raw_files(tmp_path)
    raw = read(tmp_path, {name: path.read_bytes() for name, path in files.items()})
    assert raw.problems == []
    assert [part.table for part in raw.parts] == [path.stem for path in files.values()]
    assert {table: len(rows) for table, rows in raw.frames.items()} == {"catch": 1}
