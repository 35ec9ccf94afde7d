from datetime import date

from qse_shadow.market.clock import Grain
from qse_shadow.market.resources import ResourceKind
from qse_shadow.records import Resource
from qse_shadow.workspace import store
from tests.workspace.made import award, file, in_force, load, said, values


def metered(*seconds):
    return values("RTMG", seconds, [1] * len(seconds), Grain.QUARTER, resource="UNIT1")


def test_the_register_fills_keys_as_it_holds_on_each_day(workspace):
    report = load(workspace, metered(0, 86400, 2 * 86400))
    assert "No settlement point is known for UNIT1" in said(report.notes)
    load(
        workspace,
        Resource("UNIT1", "OLD", point="P", site="S", last=date(2025, 2, 5)),
        Resource("UNIT1", "NEW", point="P", first=date(2025, 2, 7)),
    )
    assert [row[1:3] for row in in_force(workspace)] == [("NEW/UNIT1/P", 172800), ("OLD/UNIT1/P", 0), ("UNIT1", 86400)]


def test_a_register_later_in_the_same_import_leaves_nothing_to_note(workspace):
    report = store(workspace, [file(metered(0)), file(Resource("UNIT1", "Q", point="P"))])
    assert report.notes == ()


def test_a_named_qse_is_not_overwritten(workspace):
    load(workspace, award(1, qse="NAMED"), Resource("UNIT1", "REGISTERED"))
    assert in_force(workspace) == [("PCRUR", "NAMED/UNIT1", 0, 1)]


def test_series_that_filling_makes_the_same_are_joined(workspace):
    load(workspace, award(1, qse=""), award(2, qse="Q"), award(3, hour=2, qse=""))
    load(workspace, Resource("UNIT1", "Q"))
    (block,) = workspace.blocks(workspace.index()["id"], lines=True)
    assert (len(block.series), block.value.tolist()) == (1, [2, 3])


def test_a_later_entry_wins_on_its_days_and_keeps_what_it_leaves_empty(workspace):
    load(workspace, Resource("R", "A", ResourceKind.STORAGE, "P"))
    load(workspace, Resource("R", "B", first=date(2025, 3, 1), last=date(2025, 3, 31)))
    assert [(each.qse, each.kind, each.point, each.first, each.last) for each in workspace.register()] == [
        ("A", ResourceKind.STORAGE, "P", None, date(2025, 2, 28)),
        ("B", ResourceKind.STORAGE, "P", date(2025, 3, 1), date(2025, 3, 31)),
        ("A", ResourceKind.STORAGE, "P", date(2025, 4, 1), None),
    ]


def test_equal_entries_for_neighboring_days_become_one(workspace):
    for day in (date(2025, 3, 2), date(2025, 3, 1)):
        load(workspace, Resource("R", "A", first=day, last=day))
    assert workspace.register() == (Resource("R", "A", first=date(2025, 3, 1), last=date(2025, 3, 2)),)


def test_entries_of_one_file_that_overlap_and_differ_are_refused(workspace):
    report = load(workspace, Resource("R", "A", last=date(2025, 3, 1), line=2), Resource("r", "B", line=5))
    assert "Lines 2 and 5 give R a different qse for days that overlap" in said(report.problems)
    assert workspace.register() == ()
