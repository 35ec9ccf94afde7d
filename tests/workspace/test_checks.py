"""Values against their determinant: codes, grains, keys and names."""

import pytest

from qse_shadow.market.clock import Grain
from qse_shadow.records import Resource, Scope
from qse_shadow.workspace import Outcome
from tests.workspace.made import award, in_force, load, said, stated, values


def test_an_alias_is_stored_under_its_code(workspace):
    load(workspace, values("rtgmq", [0], [5], Grain.QUARTER, qse="Q"))
    assert in_force(workspace) == [("RTMGQ", "Q", 0, 5)]


@pytest.mark.parametrize(
    ("record", "words"),
    [
        (values("NONSENSE", [0], [1]), "NONSENSE is not a known determinant"),
        (values("RTMG", [0], [1], qse="Q", resource="R", point="P"), "RTMG is in MWh per 15 minutes"),
        (values("RTASIAMTTOT", [0], [1], Grain.DAY), "is in $ per 15 minutes"),
        (values("MCPCRU", [0], [1], Grain.QUARTER), "MCPCRU has one value per hour, but is given by interval"),
        (values("RTSPP", [7], [1], Grain.SCED, point="P"), "is given by time stamp"),
        (values("DASPP", [0], [1]), "column point: DASPP needs a settlement point"),
        (award(1, resource=" "), "PCRUR needs a resource"),
        (award(1, market="SASM1"), "An award in a supplemental market is RTPCRU"),
        (values("RTPCRU", [0], [1], qse="Q"), "that market is not named"),
        (values("RESSTATUS", [0], [99], qse="Q", resource="R"), "RESSTATUS has no such value"),
        (award(float("inf")), "not a number"),
        (values("MCPCRU", [-3600 * 24 * 365 * 40], [1]), "The day is not in 1996-01-01"),
    ],
)
def test_a_value_that_does_not_fit_refuses_the_file(workspace, record, words):
    report = load(workspace, award(10, hour=5), record)
    assert report.outcome is Outcome.REFUSED
    assert "made.csv, line 2" in said(report.problems)
    assert words in said(report.problems)
    assert (workspace.revision, in_force(workspace)) == (0, [])


def test_a_coarser_rate_and_any_grain_of_telemetry_are_taken(workspace):
    report = load(
        workspace,
        values("RTQQEP", [0], [4], qse="Q", point="P"),
        values("RTSPP", [0], [20], Grain.DAY, point="P"),
        values("HSL", [0], [90], Grain.QUARTER, qse="Q", resource="R"),
    )
    assert (report.problems, report.values) == ([], 3)


def test_an_empty_market_is_the_day_ahead_market(workspace):
    load(workspace, values("MCPCRU", [0, 0], [1, 2], market=["", "sasm1"]), award(3, market="dam"))
    assert [names for _, names, _, _ in in_force(workspace)] == ["DAM", "SASM1", "QSE1/UNIT1"]


def test_keys_that_the_determinant_lacks_are_dropped(workspace):
    load(workspace, values("MCPCRU", [0, 0], [7, 7], qse=["A", "B"]))
    assert in_force(workspace) == [("MCPCRU", "DAM", 0, 7)]
    assert workspace.snapshot.qses == ()


def test_rows_that_collide_without_a_dropped_key_say_so(workspace):
    different = load(workspace, values("DASARUQ", [0, 0], [7, 8], qse="Q", resource=["A", "B"]))
    assert "DASARUQ is not kept by resource" in said(different.problems)
    equal = load(workspace, values("DASARUQ", [0, 0], [7, 7], qse="Q", resource=["A", "B"]))
    assert "not kept by resource. Equal rows are ambiguous" in said(equal.notes)


def test_names_match_in_any_case_and_keep_one_spelling(workspace):
    load(workspace, award(1, qse=" Acme Power ", resource="unit_1"), values("DASPP", [0], [9], point=" Hb_North"))
    load(workspace, award(2, qse="ACME POWER", resource="Unit_1"), stated((0, " pcruamt", 5), qse="acme power"))
    load(workspace, Resource("UNIT_1", "aCME pOWER", point="rn1"))
    assert in_force(workspace) == [("DASPP", "HB_NORTH", 0, 9), ("PCRUR", "Acme Power/UNIT_1", 0, 2)]
    assert workspace.stated(Scope("ACME power"))[["qse", "charge"]].values.tolist() == [["Acme Power", "PCRUAMT"]]
    assert workspace.register() == (Resource("UNIT_1", "Acme Power", point="RN1"),)


def test_a_refused_file_does_not_fix_a_spelling(workspace):
    load(workspace, award(1, qse="AcMe"), award(2, qse="AcMe"))
    load(workspace, award(1, qse="Acme"))
    assert workspace.spell("qse", "acme") == "Acme"


def test_values_without_a_qse_load_with_a_note(workspace):
    report = load(workspace, award(1, qse=""), stated((0, "PCRUAMT", 5), qse=""))
    assert in_force(workspace) == [("PCRUR", "UNIT1", 0, 1)]
    assert "No QSE is named for UNIT1" in said(report.notes)
    assert "The statement names no QSE" in said(report.notes)


def test_the_named_qse_goes_to_what_names_none_unless_the_register_differs(workspace):
    load(workspace, Resource("THEIRS", "OTHER"))
    awards = values("PCRUR", [0] * 3, [1, 2, 3], qse=["", "", "THIRD"], resource=["OURS", "THEIRS", "X"])
    report = load(workspace, awards, stated((0, "PCRUAMT", 5), qse=""), qse="mine")
    assert [names for _, names, _, _ in in_force(workspace)] == ["MINE/OURS", "OTHER/THEIRS", "THIRD/X"]
    assert workspace.stated()["qse"].tolist() == ["MINE"]
    assert report.notes == []


def test_a_value_that_no_rule_uses_that_day_gets_a_note(workspace):
    report = load(workspace, values("RTRUAWDS", [10], [5], Grain.SCED, qse="Q", resource="R"), award(1))
    assert "No rule uses RTRUAWDS on 2025-02-05." in said(report.notes)


def test_only_the_first_problems_are_gathered(workspace):
    report = load(workspace, values("DASPP", range(0, 500 * 3600, 3600), [1] * 500))
    assert [problem.line for problem in report.problems] == list(range(2, 103))
