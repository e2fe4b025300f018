"""Publishing plain files: whatever happens, one whole set is left and none is mixed."""

import json
import os
import shutil
import signal
import sys
from pathlib import Path

import pytest

from clupea.errors import ClupeaError
from clupea.provenance.hashing import folder_sha256
from clupea.provenance.published import PublishedRun, published_sha256
from clupea.provenance.replacing import claimed, replace_set, staging_folder

OLD = ("advice.csv", "report.html", "tables/fits.csv")
NEW = ("advice.csv", "last_run.csv", "tables/fits.csv", "tables/biomass.csv")


def publish(results, text, names):
    with claimed(results):
        folder = staging_folder(results)
        for name in names:
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text)
        record = {"format": 1, "id": text, "files": folder_sha256(folder)}
        (folder / "run.json").write_text(json.dumps(record))
        return replace_set(results, folder)


def visible(results):
    return {name: (results / name).read_text() for name in published_sha256(results)}


def test_other_peoples_folders_and_a_second_run_are_refused(tmp_path):
    (tmp_path / "theirs/data").mkdir(parents=True)
    with pytest.raises(ClupeaError, match="was not written by clupea"):
        publish(tmp_path / "theirs", "a", OLD)
    with claimed(tmp_path / "ours"), pytest.raises(ClupeaError, match="Another run is writing"):
        publish(tmp_path / "ours", "a", OLD)


def die_at_file_operation(moment):
    remaining = iter(range(moment))

    def hook(event, arguments):
        changes_files = event in ("open", "os.rename", "os.link", "os.remove", "os.mkdir")
        if changes_files and next(remaining, None) is None:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(hook)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_kill_at_any_moment_leaves_a_whole_set_and_no_mixture(tmp_path):
    old, new, seen = dict.fromkeys(OLD, "a"), dict.fromkeys(NEW, "b"), set()
    for moment in range(200):
        results = tmp_path / str(moment)
        publish(results, "z", OLD)
        publish(results, "a", OLD)
        if (child := os.fork()) == 0:
            die_at_file_operation(moment)
            publish(results, "b", NEW)
            os._exit(0)
        finished = os.waitpid(child, 0)[1] == 0
        shown = visible(results)
        if (results / "run.json").exists():
            assert shown == {"a": old, "b": new}[PublishedRun.open(results).record["id"]]
            seen.add(shown["advice.csv"])
        else:
            assert len(set(shown.values())) <= 1
            assert "advice.csv" not in shown or shown in (old, new)
            assert visible(results / "previous") == old
            with pytest.raises(ClupeaError, match="The last whole set of results is in"):
                PublishedRun.open(results)
            seen.add("neither")
        publish(results, "c", OLD)
        assert visible(results) == dict.fromkeys(OLD, "c")
        if finished:
            break
    assert finished
    assert seen == {"a", "neither", "b"}


@pytest.mark.parametrize("again", ["a", "b"])
def test_files_that_a_user_edited_or_added_are_kept_once(tmp_path, again):
    publish(tmp_path, "a", OLD)
    for name in ("advice.csv", "tables/mine.csv", "tables/.DS_Store"):
        (tmp_path / name).write_text("my work")
    aside = publish(tmp_path, again, OLD)
    assert set(folder_sha256(aside)) == {"advice.csv", "tables/mine.csv"}
    assert (aside / "advice.csv").read_text() == "my work"
    assert visible(tmp_path) == dict.fromkeys(OLD, again)
    assert publish(tmp_path, "c", OLD) is None


@pytest.mark.parametrize("call", ["replace", "rename"])
def test_a_file_that_cannot_be_moved_is_named_and_nothing_changes(tmp_path, monkeypatch, call):
    publish(tmp_path, "a", OLD)
    move = getattr(Path, call)

    def as_on_windows(path, target):
        if path == tmp_path / "report.html":
            raise PermissionError(13, "The file is being used by another process")
        return move(path, target)

    monkeypatch.setattr(Path, call, as_on_windows)
    with pytest.raises(ClupeaError, match=r"report\.html\. If it is open in Excel"):
        publish(tmp_path, "b", NEW)
    assert visible(tmp_path) == dict.fromkeys(OLD, "a")
    assert PublishedRun.open(tmp_path).record["id"] == "a"


def test_a_disk_without_links_gets_copies(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(95, "Operation not supported")

    monkeypatch.setattr(Path, "hardlink_to", refuse)
    publish(tmp_path / "results", "a", OLD)
    publish(tmp_path / "results", "b", NEW)
    shutil.unpack_archive(
        shutil.make_archive(tmp_path / "z", "zip", tmp_path / "results"), tmp_path / "sent"
    )
    assert visible(tmp_path / "sent") == dict.fromkeys(NEW, "b")
    assert visible(tmp_path / "sent/previous") == dict.fromkeys(OLD, "a")
