import errno
from pathlib import Path

import pandas as pd
import pytest

from qse_shadow.export import atomic_write, save_table
from qse_shadow.records import ShadowError

TABLE = pd.DataFrame({"a": [1]})


@pytest.fixture
def target(tmp_path):
    path = tmp_path / "lines.csv"
    path.write_bytes(b"before")
    return path


def assert_untouched(target):
    assert list(target.parent.iterdir()) == [target]
    assert target.read_bytes() == b"before"


def test_the_old_file_stands_until_the_new_one_is_whole(target):
    with atomic_write(target) as stream:
        stream.write(b"after")
        assert target.read_bytes() == b"before"
    assert list(target.parent.iterdir()) == [target]
    assert target.read_bytes() == b"after"


def test_a_full_disk(target):
    with pytest.raises(ShadowError, match="the disk is full"), atomic_write(target) as stream:
        stream.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert_untouched(target)


def test_a_target_that_is_open_in_excel(target, monkeypatch):
    def locked(self, other):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(ShadowError, match="open in another program"):
        save_table(TABLE, target)
    assert_untouched(target)


@pytest.mark.parametrize("name", ["new.csv", "new.xlsx"])
def test_a_read_only_folder(tmp_path, monkeypatch, name):
    def refuse(self, mode):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "open", refuse)
    with pytest.raises(ShadowError, match="the folder is read-only"):
        save_table(TABLE, tmp_path / name)


def test_wrong_names(tmp_path):
    (tmp_path / "folder.csv").mkdir()
    for name, cause in [("absent/a.csv", "does not exist"), ("folder.csv", "a folder has"), ("a.pdf", ".csv or .xlsx")]:
        with pytest.raises(ShadowError, match=cause):
            save_table(TABLE, tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == ["folder.csv"]
