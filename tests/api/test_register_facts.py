"""A resource's category, train and group, from the template to an export and back."""

from dataclasses import replace
from datetime import date

import pytest

from qse_shadow.api import Shadow
from qse_shadow.api.times import Time
from qse_shadow.market.resources import ResourceCategory
from qse_shadow.records import Refusal, ShadowError
from tests.api.inputs import save

REGISTER = """Resource,QSE,Type,Category,Combined Cycle Train,IRR Group
A,Q,Generator,CC > 90 MW,oak_cc1,
B,Q,Wind,,,7.0
"""
FILES = """operating_day,resource,determinant,value
2026-02-03,A,RESCAT,Coal
2026-02-03,A,RESTRAIN,5
2026-02-03,B,IRRGROUP,5
2026-02-03,B,RESCAT,Wind
"""


def test_the_register_wins_over_files_and_comes_back_from_an_export(tmp_path):
    with Shadow.of(save(tmp_path / "in", register=REGISTER, files=FILES)) as shadow:
        data = shadow.data
        facts = [["Combined cycle over 90 MW", "OAK_CC1", ""], ["", "", "7"]]
        assert data.register_table().iloc[:, -3:].to_numpy().tolist() == facts
        assert data.determinants()[["resource", "determinant"]].to_numpy().tolist() == [["B", "RESCAT"]]
        for code, resource, fact in (
            ("RESCAT", "A", "category"),
            ("RESTRAIN", "A", "train"),
            ("IRRGROUP", "B", "group"),
        ):
            with pytest.raises(ShadowError, match=f"gives the {fact} of {resource}"):
                data.override(code, Time.of(date(2026, 2, 3)), {"resource": resource}, 1, "A test")
        first, second = data.register()
        with pytest.raises(Refusal, match="only wind and solar"):
            data.save_register([replace(first, group="WEST"), second])
        with pytest.raises(Refusal, match="not the name of a train"):
            data.save_register([replace(first, train="n/a"), second])
        data.save_register([replace(first, category=ResourceCategory.GAS_STEAM_NON_REHEAT, train=""), second])
        edited = data.register_table()
        assert edited.iloc[0, -3:].tolist() == ["Gas steam non-reheat", "", ""]
        data.export(tmp_path / "out")
    with Shadow.of(tmp_path / "out/resources.csv") as again:
        assert again.data.register_table().equals(edited)


def test_a_category_column_of_the_analysts_own_is_noted_and_refuses_nothing(tmp_path):
    (tmp_path / "resources.csv").write_text("Resource,QSE,Type,Category\nA,Q,Generator,Peaker fleet\n")
    with Shadow.open(tmp_path / "desk.qse", create=True) as shadow:
        report = shadow.data.import_files([tmp_path / "resources.csv"])
        assert not report.problems and "Peaker fleet" in " ".join(map(str, report.notes))
        assert [(each.name, each.category) for each in shadow.workspace.snapshot.register.entries] == [("A", None)]


def test_a_bare_group_or_train_column_is_the_analysts_own_and_pools_nothing(tmp_path):
    rows = "Resource,QSE,Type,Settlement Point,Group,Train\nB1,QA,Storage,N1,West,n/a\nW1,QA,Wind,N2,West,2\n"
    with Shadow.of(save(tmp_path, resources=rows)) as shadow:
        assert [(each.name, each.group, each.train) for each in shadow.data.register()] == [
            ("B1", "", ""),
            ("W1", "", ""),
        ]
        notes = [note.text for note in shadow.notes]
    assert ["under IRR Group" in notes[0], "under Combined Cycle Train" in notes[1], len(notes)] == [True, True, 2]


def test_a_learned_resource_that_moved_is_registered_with_its_past(tmp_path):
    rows = "".join(f"2026-02-0{row},PCRUR,5\n" for row in ("3,QA,U", "9,QB,U", "9,QB,V"))
    with Shadow.of(save(tmp_path, awards=f"operating_day,qse,resource,determinant,value\n{rows}")) as shadow:
        shadow.data.register_learned(["U"])
        assert [(each.name, each.qse, each.first, each.last) for each in shadow.data.register()] == [
            ("U", "QA", None, date(2026, 2, 8)),
            ("U", "QB", date(2026, 2, 9), None),
        ]
