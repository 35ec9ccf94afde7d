"""What a second kind of database will rely on."""

import re
from pathlib import Path

import pytest

import qse_shadow
from qse_shadow.records import series_of
from qse_shadow.workspace import WorkspaceError
from qse_shadow.workspace.packing import pack_series, unpack_series
from tests.workspace.made import award, load

PACKAGE = Path(qse_shadow.__file__).parent


def files_with(pattern):
    found = (path for path in PACKAGE.rglob("*.py") if re.search(pattern, path.read_text(encoding="utf-8")))
    return {path.relative_to(PACKAGE).as_posix() for path in found}


def test_sql_stands_only_in_the_store_and_the_readers():
    found = files_with(r"\b(SELECT|INSERT INTO|DELETE FROM) |\.execute(many)?\(|(workspace|change)\.cursor\b")
    assert {name.partition("/")[0] for name in found} == {"workspace", "readers"}


def test_rows_are_written_and_numbered_in_one_place():
    assert files_with(r"\b(INSERT INTO|UPDATE \w+ SET|DELETE FROM|rowid)\b|revision \+ 1") == {
        "workspace/change.py",
        "workspace/migrations.py",
        "workspace/upgrades/from_1/__init__.py",
    }


def test_every_table_has_a_primary_key(workspace):
    with workspace.cursor() as cursor:
        tables = cursor.execute("SELECT table_name FROM duckdb_tables() WHERE NOT has_primary_key").fetchall()
    assert tables == [("qse_shadow",)]  # one row, which gives the format


def test_blocks_name_the_keys_that_they_have(workspace):
    load(workspace, award(1))
    with workspace.cursor() as cursor:
        assert cursor.execute("SELECT keys FROM blocks").fetchall() == [("qse,resource",)]


def test_series_are_read_by_the_names_of_their_keys():
    _, packed = pack_series((series_of({"qse": "A", "bus": "B"}),))
    assert unpack_series("site,point", packed) == (series_of({"site": "A", "point": "B"}),)
    with pytest.raises(WorkspaceError, match="newer release"):
        unpack_series("qse,color", packed)
