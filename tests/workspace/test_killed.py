import random

from qse_shadow.workspace import Workspace
from tests.workspace.children import READINGS, confirmed_before_a_kill, keep_changing

KILLS = 18


def test_a_killed_process_leaves_each_change_whole_or_absent(tmp_path):
    path, chance, revision = tmp_path / "books.qse", random.Random(7), 0
    for kill in range(KILLS):
        # Some die while opening the file, and the others after one or two changes, so also while closing it.
        confirmed = confirmed_before_a_kill(keep_changing, path, 1 + kill % 3, chance.uniform(0, 0.08))
        least = max(revision, *confirmed)
        if not path.exists():
            assert least == 0
            continue
        with Workspace.open(path, read_only=kill % 2 == 0) as workspace:
            revision = workspace.revision
            assert least <= revision <= least + 1
            check_whole(workspace)
    assert revision >= KILLS - 2


def check_whole(workspace):
    changes = range(1, workspace.revision + 1)
    blocks = workspace.blocks(workspace.index()["id"])
    assert [(len(block.value), block.value.min(), block.value.max()) for block in blocks] == [
        (READINGS if number % 2 else 1, number, number) for number in changes
    ]
    assert workspace.stated()["cents"].tolist() == list(changes[::2][-1:])
    with workspace.cursor() as cursor:
        counts = cursor.execute("SELECT (SELECT count(*) FROM imports), (SELECT count(*) FROM blocks)").fetchone()
    assert counts == (len(changes) + len(changes[::2]), len(changes))
