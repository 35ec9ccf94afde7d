import shutil

import pytest

from qse_shadow.workspace import Workspace, history, migrations
from tests.workspace.made import award, in_force, load


@pytest.fixture
def old(tmp_path, monkeypatch):
    """A workspace, and then a program that is two formats further on."""
    with Workspace.open(tmp_path / "books.qse", create=True) as workspace:
        load(workspace, award(10))
    today = migrations.FORMAT
    steps = {
        today: lambda change: change.cursor.execute("CREATE TABLE added AS SELECT 1 AS number"),
        today + 1: lambda change: change.cursor.execute("UPDATE added SET number = number + 1"),
    }
    monkeypatch.setattr(migrations, "STEPS", steps)
    monkeypatch.setattr(migrations, "FORMAT", today + 2)
    return tmp_path / "books.qse"


def added(workspace):
    with workspace.cursor() as cursor:
        return cursor.execute("SELECT number FROM added").fetchall()


def test_the_steps_run_in_order_once_after_a_backup(old, monkeypatch):
    for _ in range(2):
        with Workspace.open(old) as workspace:
            assert (added(workspace), in_force(workspace)[0][3]) == ([(2,)], 10)
            assert history.audit_trail(workspace)["action"].tolist() == ["import", "migrate"]
    monkeypatch.undo()
    (backup,) = set(old.parent.iterdir()) - {old}
    assert backup.name == f"books.format-{migrations.FORMAT}.qse"
    with Workspace.open(backup) as workspace:  # the older program still opens it
        assert (workspace.revision, in_force(workspace)[0][3]) == (1, 10)


def test_reading_an_older_workspace_does_not_change_it(old):
    before = old.read_bytes()
    with Workspace.open(old, read_only=True) as workspace:
        assert (added(workspace), in_force(workspace)[0][3]) == ([(2,)], 10)
    assert (old.read_bytes(), list(old.parent.iterdir())) == (before, [old])


def test_a_step_that_fails_leaves_the_old_format(old, monkeypatch):
    migrations.STEPS[migrations.FORMAT - 1] = lambda cursor: 1 / 0
    with pytest.raises(ZeroDivisionError):
        Workspace.open(old)
    monkeypatch.undo()
    with Workspace.open(old) as workspace, workspace.cursor() as cursor:
        assert ("added",) not in cursor.execute("SHOW TABLES").fetchall()
        assert workspace.revision == 1


def test_an_earlier_backup_is_never_overwritten(old):
    earlier = shutil.copy(old, old.with_name(f"books.format-{migrations.FORMAT - 2}.qse"))
    earlier.write_bytes(b"earlier")
    Workspace.open(old).close()
    assert (earlier.read_bytes(), len(list(old.parent.iterdir()))) == (b"earlier", 3)
