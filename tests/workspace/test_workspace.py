"""Opening, views of the past, settings, the cache and threads."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from qse_shadow.records import Memo, Resource
from qse_shadow.workspace import Workspace, WorkspaceError, history, store
from tests.workspace.made import award, file, in_force, load, stated


@pytest.mark.parametrize("name", ["books.qse", "main.qse", "O'Neil's [2025] año 100%.qse", "md:x.qse"])
def test_it_is_one_file_that_keeps_everything(tmp_path, name):
    if ":" in name and (tmp_path / name).drive:
        pytest.skip("Windows has no such names")
    with Workspace.open(tmp_path / name, create=True) as workspace:
        load(workspace, award(10))
        workspace.remember("topic", "key", "value")
        workspace.cache_put("summary", b"\0\1")
    assert [path.name for path in tmp_path.iterdir()] == [name]
    with Workspace.open(tmp_path / name, read_only=True) as workspace:
        assert in_force(workspace) == [("PCRUR", "QSE1/UNIT1", 0, 10)]
        assert (workspace.revision, workspace.memory) == (2, {"topic": {"key": "value"}})
        assert workspace.cache_get("summary", "other") == {"summary": b"\0\1"}


def test_reading_only_changes_no_byte(tmp_path):
    path = tmp_path / "books.qse"
    with Workspace.open(path, create=True) as workspace:
        load(workspace, award(10))
    before = path.read_bytes()
    with Workspace.open(path, read_only=True) as workspace:
        workspace.cache_put("summary", b"x")
        with pytest.raises(WorkspaceError, match="reading only"):
            load(workspace, award(11))
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


def test_a_cached_result_is_replaced_by_the_next(tmp_path):
    for content in (b"old", b"new"):
        with Workspace.open(tmp_path / "books.qse", create=True) as workspace:
            workspace.cache_put("summary", content)
    with Workspace.open(tmp_path / "books.qse") as workspace:
        assert (workspace.cache_get("summary"), workspace.revision) == ({"summary": b"new"}, 0)


def test_two_handles_in_one_program_share_the_file(tmp_path):
    with Workspace.open(tmp_path / "books.qse", create=True) as writer:
        with Workspace.open(tmp_path / "books.qse", read_only=True) as reader:
            load(writer, award(10))
            assert len(in_force(reader)) == 1
        assert load(writer, award(11)).replaced == 1
    with pytest.raises(WorkspaceError, match="has been closed"):
        writer.blocks([1])


def test_a_new_workspace_that_stays_empty_is_removed(tmp_path):
    with Workspace.open_or_start(tmp_path / "new.qse") as workspace:
        load(workspace, award(1), award(2))
    Workspace.open(tmp_path / "old.qse", create=True).close()
    with Workspace.open_or_start(tmp_path / "old.qse"):
        pass
    assert [path.name for path in tmp_path.iterdir()] == ["old.qse"]


def test_each_past_state_can_be_read_again(workspace):
    def state(view):
        return in_force(view), view.stated()["cents"].tolist(), view.register(), view.memory

    states = [state(workspace)]
    for change in (
        lambda: load(workspace, award(1, qse=""), stated((0, "A", 1))),
        lambda: load(workspace, award(2, qse=""), stated((0, "A", 2)), Resource("UNIT1", "Q"), Memo("a", "b", "c")),
        lambda: history.set_undone(workspace, [2], undone=True),
        lambda: history.set_undone(workspace, [2], undone=False),
        lambda: workspace.remember("a", "b", None),
    ):
        change()
        states.append(state(workspace))
    assert states[1] == states[3] != states[2] == states[4] != states[5]
    assert [state(workspace.as_of(entry)) for entry in range(6)] == states
    with pytest.raises(WorkspaceError, match="no entry 6"):
        workspace.as_of(6)


def test_a_transaction_that_fails_leaves_no_trace(workspace):
    with pytest.raises(ZeroDivisionError), workspace.transaction("decide", "something"):
        workspace.remember("joins", "the outer", "transaction")
        raise ZeroDivisionError
    assert (workspace.revision, workspace.memory, len(history.audit_trail(workspace))) == (0, {}, 0)


def test_readers_see_the_old_state_during_an_import_without_waiting(workspace):
    load(workspace, award(1))
    under_way, read = threading.Event(), threading.Event()

    def pause(done, total, what):
        if what == "Saving":
            under_way.set()
            assert read.wait(30)

    with ThreadPoolExecutor(1) as pool:
        importing = pool.submit(store, workspace, [file(award(2))], progress=pause)
        assert under_way.wait(30)
        workspace.cache_put("summary", b"x" * 9_000_000)
        during = in_force(workspace)
        read.set()
        importing.result()
    assert (during[0][3], in_force(workspace)[0][3]) == (1, 2)


def test_many_threads_may_read_and_write_at_once(tmp_path):
    with Workspace.open(tmp_path / "books.qse", create=True) as workspace, ThreadPoolExecutor(4) as pool:

        def work(hour):
            load(workspace, award(hour, hour=hour))
            return hour in [value for *_, value in in_force(workspace)]

        assert all(pool.map(work, range(1, 13)))
        assert (workspace.revision, workspace.index()["id"].tolist()) == (12, list(range(1, 13)))
