"""Each failure gets a plain message and changes nothing."""

import errno
import os
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import duckdb
import pytest

from qse_shadow.api.data import Data
from qse_shadow.workspace import Workspace, WorkspaceDamaged, WorkspaceError, WorkspaceInUse, spool
from qse_shadow.workspace.failures import explain
from tests.workspace import children
from tests.workspace.made import award, in_force, load

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits and permissions")
BEFORE = [("PCRUR", "QSE1/UNIT1", 0, 10)]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("original") / "books.qse"
    with Workspace.open(path, create=True) as workspace:
        load(workspace, award(10))
    return path


@pytest.fixture
def path(original, tmp_path):
    return Path(shutil.copy(original, tmp_path))


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def held(path):
    with Workspace.open(path) as workspace:
        return in_force(workspace)


def refused(path, error, words):
    before = contents(path.parent)
    for read_only in (True, False):
        with pytest.raises(error, match=words):
            Workspace.open(path, create=True, read_only=read_only)
    assert contents(path.parent) == before


@pytest.mark.parametrize("content", [b"", b"operating_day,hour_ending\n" * 900, b"PK\x03\x04" + bytes(20000)])
def test_another_kind_of_file_is_not_a_workspace(tmp_path, content):
    (tmp_path / "other.qse").write_bytes(content)
    refused(tmp_path / "other.qse", WorkspaceError, "is not a QSE Shadow workspace")


@pytest.mark.parametrize("library", [duckdb, sqlite3])
def test_another_programs_database_is_not_a_workspace(tmp_path, library):
    with closing(library.connect(str(tmp_path / "other.qse"))) as connection:
        connection.execute("CREATE TABLE things (name TEXT)")
    refused(tmp_path / "other.qse", WorkspaceError, "is not a QSE Shadow workspace")


def test_a_missing_file_or_folder_is_named(tmp_path):
    with pytest.raises(WorkspaceError, match=r"There is no workspace .*absent\.qse"):
        Workspace.open(tmp_path / "absent.qse")
    with pytest.raises(WorkspaceError, match="nowhere does not exist"):
        Workspace.open(tmp_path / "nowhere" / "new.qse", create=True)
    assert contents(tmp_path) == {}


def test_a_workspace_from_a_newer_release(path):
    with closing(duckdb.connect(path)) as connection:
        connection.execute("UPDATE qse_shadow SET format = format + 1")
    refused(path, WorkspaceError, "saved by a newer release")


@pytest.mark.parametrize("length", [100, 5000, 20000])
def test_a_workspace_that_is_cut_short_is_damaged(path, length):
    path.write_bytes(path.read_bytes()[:length])
    refused(path, WorkspaceDamaged, "is damaged. Restore it from a backup")


def test_changed_bytes_never_give_a_wrong_value(path):
    sound, noticed = path.read_bytes(), 0
    for at in (14, 4200, 8300, *range(13000, len(sound), 262144)):
        path.write_bytes(sound[:at] + bytes(byte ^ 0x55 for byte in sound[at : at + 40]) + sound[at + 40 :])
        try:
            assert held(path) == BEFORE
        except WorkspaceDamaged:
            noticed += 1
    assert noticed >= 4


@pytest.mark.parametrize("other_only_reads", [False, True])
def test_a_workspace_that_another_process_has_open(path, original, other_only_reads):
    with children.child(children.hold_open, path, other_only_reads) as pipe:
        pipe.recv()
        with pytest.raises(WorkspaceInUse, match="is open in another window or program"):
            Workspace.open(path)
        with pytest.raises(WorkspaceInUse):
            Data.restore(original, path)
        if other_only_reads:
            Workspace.open(path, read_only=True).close()
        else:
            with pytest.raises(WorkspaceInUse):
                Workspace.open(path, read_only=True)
    assert held(path) == BEFORE


def test_a_file_in_use_on_windows_is_not_called_read_only(path, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    with children.child(children.hold_open, path, False) as pipe, monkeypatch.context() as windows:
        pipe.recv()
        windows.setattr(Path, "open", refuse)
        with pytest.raises(WorkspaceInUse):
            Workspace.open(path)


def test_a_second_handle_and_a_backup_do_not_release_the_lock(path):
    with Workspace.open(path) as workspace:
        Workspace.open(path, read_only=True).close()
        Data(workspace).backup(path.with_name("backup.qse"))
        assert "is open in another" in children.answer(children.attempt, "import", path)


@posix_only
@pytest.mark.parametrize("size", [200_000, 2_200_000], ids=["into the log", "into the file"])
def test_a_full_disk_stops_an_import_and_it_can_be_tried_again(path, size):
    with children.child(children.until_there_is_room, path, 1_500_000, size) as pipe:
        assert [pipe.recv()[:16] for _ in range(3)] == ["The disk is full", "done", "closed"]
    with Workspace.open(path) as workspace:
        assert (workspace.revision, workspace.index()["count"].sum()) == (2, size + 1)


@posix_only
def test_a_change_that_only_fits_in_the_log_is_kept(path):
    assert children.answer(children.with_little_room, "import", path, path.stat().st_size, 50_000) == "done"
    assert len(held(path)) == 50_001


@posix_only
def test_what_is_said_is_true_when_merging_the_log_fails(path):
    stored = 1
    with children.child(children.with_failing_checkpoints, path) as pipe:
        for _ in range(2):
            said = pipe.recv()
            assert said == "done" or said.startswith("The disk is full")
            stored += 1000 * (said == "done")
            assert pipe.recv() == stored
    with Workspace.open(path) as workspace:
        assert workspace.index()["count"].sum() == stored > 1


@posix_only
@pytest.mark.parametrize("action", ["create", "backup", "restore", "export"])
def test_a_full_disk_leaves_no_half_file(path, action):
    before = contents(path.parent)
    target = path.with_name("new.qse") if action == "create" else path
    assert "disk is full" in children.answer(children.with_little_room, action, target, 500)
    assert contents(path.parent) == before


def test_a_full_temporary_folder_stops_an_import(workspace, monkeypatch):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(spool, "MOST_BYTES_IN_MEMORY", 0)
    monkeypatch.setattr(tempfile, "TemporaryFile", full)
    with pytest.raises(WorkspaceError, match="The disk is full"):
        load(workspace, award(1))
    assert workspace.revision == 0


@posix_only
@pytest.mark.parametrize(
    ("action", "mode"), [("create", 0o444), ("import", 0o444), ("import", 0o666), ("backup", 0o444)]
)
def test_a_read_only_folder(original, action, mode):
    with tempfile.TemporaryDirectory() as name:  # pytest's own folders are closed to other users
        path = Path(shutil.copy(original, name))
        path.chmod(mode)
        path.parent.chmod(0o555)
        before = contents(path.parent)
        target = path.with_name("new.qse") if action == "create" else path
        assert "or its folder is read-only" in children.answer(children.as_ordinary_user, action, target)
        assert contents(path.parent) == before


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("The process cannot access the file because it is being used by another process.", "is open in another"),
        ("There is not enough space on the disk.", "The disk is full"),
        ("Access is denied.", "read-only"),
        ("The specified network name is no longer available.", "could not be read or written"),
    ],
)
def test_the_words_that_windows_uses_are_understood(text, words):
    assert words in str(explain(duckdb.IOException(f"IO Error: {text}"), "books.qse"))


@pytest.mark.parametrize("older_copy", [True, False])
def test_a_log_that_belongs_to_another_copy_is_called_that(tmp_path, older_copy):
    path, log, copies, logs = tmp_path / "books.qse", tmp_path / "books.qse.wal", [], []
    for mw in (1, 2, 3):
        with Workspace.open(path, create=True) as workspace:
            load(workspace, award(mw))
            logs.append(log.read_bytes())
        copies.append(path.read_bytes())
    path.write_bytes(copies[0 if older_copy else -1])
    log.write_bytes(logs[-1 if older_copy else 0])
    with pytest.raises(WorkspaceError, match=r"books\.qse\.wal is a stale log") as raised:
        Workspace.open(path)
    assert "newer release" not in str(raised.value)
    log.unlink()
    with Workspace.open(path) as workspace:
        assert in_force(workspace)[0][3] == (1 if older_copy else 3)


def test_files_keep_one_storage_version(tmp_path):
    with Workspace.open(tmp_path / "books.qse", create=True) as workspace, workspace.cursor() as cursor:
        sql = "SELECT tags['storage_version'] FROM duckdb_databases() WHERE database_name = 'workspace'"
        assert cursor.execute(sql).fetchall() == [("v2.0.0+",)]
