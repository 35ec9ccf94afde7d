import tempfile
from datetime import date

import pytest

from qse_shadow.api.data import Data
from qse_shadow.api.sources import open_sources
from qse_shadow.api.times import Time
from qse_shadow.records import Refusal, Resource, ShadowError
from qse_shadow.workspace import Outcome, Workspace
from tests.api.inputs import AWARDS, CONFLICTING, EVERY_SHAPE, LATER, STATEMENT, save


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    with Workspace.open(folder / "books.qse", create=True) as workspace:
        data = Data(workspace)
        data.import_files(save(folder, awards=AWARDS, statement=STATEMENT, shapes=EVERY_SHAPE))
        data.override("MCPCRU", Time.of(date(2025, 2, 5), 1), {}, 9, "Corrected")
        data.save_register([Resource("UNIT1", "QSE1"), Resource("GONE")])
        data.save_register([Resource("UNIT1", "QSE1")])
    return folder / "books.qse"


def first_hour(*arguments, **options):
    with open_sources(*arguments, **options).workspace as workspace:
        table = Data(workspace).determinants().query("operating_day.dt.day == 5 and hour_ending == 1")
        return dict(zip(table["determinant"], table["value"], strict=True))


def test_sources_are_read_in_order_and_nothing_is_written(saved, tmp_path, monkeypatch):
    (later,) = save(tmp_path, later=LATER)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    before = {path: path.read_bytes() for path in saved.parent.iterdir()}
    assert first_hour([saved, later]) == {"MCPCRU": 9, "PCRUR": 11}
    assert first_hour([later, saved]) == first_hour(saved) == {"MCPCRU": 9, "PCRUR": 10}
    assert {path: path.read_bytes() for path in saved.parent.iterdir()} == before
    assert list(tmp_path.iterdir()) == [later]


def test_a_past_result_can_be_had_again(saved, tmp_path):
    assert first_hour(saved, as_of=1) == {"MCPCRU": 4.25, "PCRUR": 10}
    assert first_hour([saved, *save(tmp_path, later=LATER)], as_of=1) == {"MCPCRU": 4.25, "PCRUR": 11}
    with pytest.raises(ShadowError, match="no entry 99"):
        open_sources(saved, as_of=99)
    with pytest.raises(ShadowError, match="belongs to one workspace"):
        open_sources(tmp_path, as_of=1)
    Workspace.open(saved).close()  # none of them left it open for reading


def test_one_refused_file_refuses_them_all(tmp_path):
    with pytest.raises(Refusal, match=r"bad\.csv, line 3"):
        open_sources(save(tmp_path, good=AWARDS, bad=CONFLICTING))


def test_the_notes_of_reading_come_with_it(tmp_path):
    workspace, notes = open_sources(save(tmp_path, awards=AWARDS, later=LATER))
    workspace.close()
    assert [str(note) for note in notes] == [
        "later.csv: Replaces 1 earlier value, 1 with a different number. "
        "The largest change is PCRUR for QSE1, UNIT1 on 2025-02-05 hour 1, from 10 to 11."
    ]


def test_one_workspace_can_be_imported_into_another(saved):
    with Workspace.scratch() as workspace, Workspace.open(saved, read_only=True) as original:
        copy, source = Data(workspace), Data(original)
        copy.import_files(saved)
        assert copy.determinants(sources=True).equals(source.determinants(sources=True))
        assert copy.statements(sources=True).equals(source.statements(sources=True))
        assert copy.register() == source.register()
        assert {file.outcome for file in copy.import_files(saved).files} == {Outcome.ALREADY_STORED}
