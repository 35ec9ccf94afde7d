"""A resource's QSE, point and kind are learned from any file that names them."""

from qse_shadow.market.clock import Grain
from qse_shadow.market.resources import ResourceKind
from qse_shadow.records import Resource
from qse_shadow.workspace import history
from tests.workspace.made import DAY, award, in_force, load, said, values

A_DAY = 86_400


def meter(day=0, resource="UNIT1"):
    return values("RTMG", [day * A_DAY], [3], Grain.QUARTER, resource=resource)


def awarded(day=0, qse="QSE1", point="RN1"):
    return values("PCRUR", [day * A_DAY], [10], qse=qse, resource="UNIT1", point=point)


def metered(workspace):
    return [names for code, names, *_ in sorted(in_force(workspace), key=lambda row: row[2]) if code == "RTMG"]


def test_in_either_order_and_until_the_file_is_undone(workspace):
    assert "No QSE is named for UNIT1" in said(load(workspace, meter()).notes)
    source = load(workspace, awarded())
    assert "Other files give the QSE of UNIT1 (QSE1)" in said(load(workspace, meter(5)).notes)
    assert metered(workspace) == ["QSE1/UNIT1/RN1"] * 2
    history.set_undone(workspace, [source.import_id], True)
    assert metered(workspace) == ["UNIT1"] * 2


def test_a_resource_that_moves_belongs_to_the_last_qse_seen(workspace):
    load(workspace, awarded(2), awarded(6, "QSE2"), *map(meter, (0, 2, 5, 6, 9)))
    assert [names[:4] for names in metered(workspace)] == ["QSE1", "QSE1", "QSE1", "QSE2", "QSE2"]


def test_files_that_disagree_on_a_day_teach_nothing(workspace):
    load(workspace, awarded(), awarded(qse="QSE2"))
    assert "No QSE is named for UNIT1" in said(load(workspace, meter()).notes)
    assert metered(workspace) == ["UNIT1/RN1"]


def test_the_register_wins_and_its_gaps_are_filled(workspace):
    load(workspace, Resource("UNIT1", point="MINE"), awarded(), meter())
    assert metered(workspace) == ["QSE1/UNIT1/MINE"]


def test_the_qse_named_for_an_import_gives_way_only_to_a_file_of_that_day(workspace):
    load(workspace, meter(), meter(30), meter(resource="UNIT2"), qse="MINE")
    load(workspace, awarded())
    assert metered(workspace) == ["MINE/UNIT2", "QSE1/UNIT1/RN1", "MINE/UNIT1/RN1"]
    assert workspace.snapshot.qses == ("MINE", "QSE1")


def test_a_kind_holds_on_other_days(workspace):
    load(workspace, values("RESKIND", [0], [ResourceKind.STORAGE], Grain.DAY, resource="UNIT1"), award(1))
    assert workspace.snapshot.register.on("UNIT1", DAY + 40).kind is ResourceKind.STORAGE
    assert workspace.register() == ()
