from datetime import date

import duckdb
import pytest

from qse_shadow.api.data import Data
from qse_shadow.api.sources import open_sources
from qse_shadow.market.resources import ResourceKind
from qse_shadow.records import Canceled, Resource, ShadowError
from qse_shadow.workspace import Workspace, blocks
from tests.api.inputs import AWARDS, EVERY_SHAPE, LATER, STATEMENT, save


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    with Workspace.scratch() as workspace:
        data, restated = Data(workspace), STATEMENT.replace("0.07", "0.08")
        texts = {"awards": AWARDS, "later": LATER, "shapes": EVERY_SHAPE, "statement": STATEMENT, "again": restated}
        data.import_files(save(tmp_path_factory.mktemp("inputs"), **texts))
        data.save_register([Resource("UNIT1", "QSE1", ResourceKind.CONTROLLABLE_LOAD, "P", first=date(2025, 1, 1))])
        yield data


def test_a_backup_is_a_workspace_with_the_same_history(data, tmp_path):
    data.backup(tmp_path / "backup.qse")
    with Workspace.open(tmp_path / "backup.qse") as workspace:
        copy = Data(workspace)
        assert copy.determinants(sources=True).equals(data.determinants(sources=True))
        assert copy.audit().equals(data.audit())
        with pytest.raises(ShadowError, match="is open"):
            copy.backup(tmp_path / "backup.qse", overwrite=True)
    with pytest.raises(ShadowError, match="exists already"):
        data.backup(tmp_path / "backup.qse")
    with pytest.raises(ShadowError, match=r"must end in \.qse"):
        data.backup(tmp_path / "backup.csv")
    data.backup(tmp_path / "backup.qse", overwrite=True)
    assert [path.name for path in tmp_path.iterdir()] == ["backup.qse"]


def test_restoring_keeps_the_file_that_it_replaces(data, tmp_path):
    data.backup(tmp_path / "backup.qse")
    (tmp_path / "books.qse").write_bytes(b"damaged")
    with pytest.raises(ShadowError, match="not a QSE Shadow workspace"):
        Data.restore(tmp_path / "books.qse", tmp_path / "backup.qse")
    kept = Data.restore(tmp_path / "backup.qse", tmp_path / "books.qse")
    assert (kept.name, kept.read_bytes()) == ("books.before-restore.qse", b"damaged")
    with Workspace.open(tmp_path / "books.qse") as workspace:
        assert Data(workspace).determinants().equals(data.determinants())
        assert Data(workspace).audit()["action"].tolist() == ["import", "edit register", "restore"]
    assert len(list(tmp_path.iterdir())) == 3


def test_a_csv_export_imports_again(data, tmp_path):
    data.export(tmp_path / "all")
    with open_sources(sorted((tmp_path / "all").glob("*.csv"))).workspace as workspace:
        copy = Data(workspace)
        assert copy.determinants().equals(data.determinants())
        assert copy.statements().equals(data.statements())
        assert copy.register_table().equals(data.register_table())


def test_a_parquet_export_holds_the_replaced_values_too(data, tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "_VALUES_AT_ONCE", 1)
    files = {path.stem: path for path in data.export(tmp_path / "it's all", "parquet")}
    assert sorted(path for path in tmp_path.rglob("*") if path.is_file()) == sorted(files.values())

    def read(name, columns, where):
        with duckdb.connect() as connection:
            return connection.execute(
                f"SELECT {columns} FROM read_parquet(?) WHERE {where}", [str(files[name])]
            ).fetchall()

    award = "resource = 'UNIT1' AND hour_ending = 1"
    assert read("determinants", "operating_day, value, file, line", award) == [(date(2025, 2, 5), 11, "later.csv", 2)]
    assert read("determinants", "count(*)", "true") == [(14,)]
    assert read("contested_values", "value", award) == [(10,), (11,)]
    assert read("contested_statement_lines", "amount", "charge = 'RTEIAMT'") == [(0.07,), (0.08,)]
    assert read("audit", "action", "entry = 1") == [("import",)]


def test_an_export_never_overwrites_and_never_leaves_half(data, tmp_path):
    def cancel(*_):
        raise Canceled

    with pytest.raises(Canceled):
        data.export(tmp_path / "all", progress=cancel)
    assert list(tmp_path.iterdir()) == []
    save(tmp_path, mine="mine")
    with pytest.raises(ShadowError, match="exists already"):
        data.export(tmp_path)
