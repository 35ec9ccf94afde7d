"""The Data page's verdict and grid judge each QSE on its own, and against what is due."""

from datetime import date

import pytest

from qse_shadow.api import Scope, readiness
from qse_shadow.reports.coverage import Coverage, State
from tests.reports.load_only import STATEMENT, each_day

TUESDAY, FRIDAY = "2026-02-03", date(2026, 2, 6)  # the DAM statement is due on Thursday, and the Initial on Monday
PRICES = (",,N,DASPP,20", ",,N,RTSPP,30")


def trading(*qses, days=(TUESDAY,), prices=PRICES):
    return each_day(*(f"{qse},,N,DAES,1" for qse in qses), *prices, days=days)


def stated(*qses):
    return STATEMENT + "".join(f"{TUESDAY},{qse},DAM,1,DAESAMT,-480\n" for qse in qses)


def states(found):
    coverage = Coverage(found, Scope())
    return {
        title: [State(each).name for each in row] for title, row in zip(coverage.titles(), coverage.states, strict=True)
    }


def test_one_of_three_qses_lacks_its_statement(shadow_of):
    shadow = shadow_of({"own.csv": trading(*"ABC"), "stated.csv": stated(*"AC")})
    found = readiness.to_get(shadow, today=FRIDAY)
    assert (found.is_complete, found.verdict()) == (False, "1 statement of B is overdue.")
    assert [states(found)[f"{qse}: everything"] for qse in "ABC"] == [["LOADED"], ["MISSING"], ["LOADED"]]
    assert readiness.to_get(shadow, "a", FRIDAY).verdict() == "Everything that is due is in."
    assert readiness.to_get(shadow, today=date(2026, 2, 5)).is_complete


def test_a_day_with_no_data_counts_for_the_qse_that_lacks_it(shadow_of):
    files = {
        "a.csv": trading("A", days=("2026-02-02", TUESDAY, "2026-02-04")),
        "b.csv": trading("B", days=("2025-12-06", "2026-02-02", "2026-02-04")),
    }
    found = readiness.to_get(shadow_of(files), today=FRIDAY)
    assert found.verdict().startswith("1 day with no data, for B.")
    assert found.table()[["state", "days", "qse", "reason"]].to_numpy().tolist() == [
        ["due", "Feb 3", "B", "1 day with no data"],
        ["not shadowed", "Dec 7, 2025 to Feb 1, 2026", "B", "57 days with no data"],
    ]
    coverage = Coverage(found, Scope(None, date(2026, 2, 3), date(2026, 2, 3)))
    assert coverage.describe(coverage.titles().index("B: everything"), 0).startswith("Missing: No data")


def test_a_report_is_neutral_until_it_is_due_and_one_entry_for_all_qses(shadow_of):
    some = each_day(",,ELSEWHERE,RTSPP,30", days=[TUESDAY])
    shadow = shadow_of({"own.csv": trading(*"AB", prices=PRICES[:1]), "some.csv": some})
    early, late = (readiness.to_get(shadow, today=date(2026, 2, day)) for day in (3, 4))
    assert (early.is_complete, early.verdict()) == (True, "Everything that is due is in. 1 report is not due yet.")
    assert (late.is_complete, late.verdict()) == (False, "1 report to get.")
    row = "Real-time settlement point prices (NP6-905-CD)"
    assert (states(early)[row], states(late)[row]) == (["NOT_DUE"], ["PARTLY_MISSING"])
    assert (states(early)["A: everything"], states(late)["A: everything"]) == (["NOT_DUE"], ["MISSING"])
    assert late.table()[["report", "qse"]].to_numpy().tolist() == [[row, "A and B"]]
    assert Coverage(late, Scope()).table()["State"].str.contains("Needed for 1 charge of A and B").sum() == 1


def test_telemetry_that_settles_nothing_is_not_hidden_by_another_qses_charges(shadow_of):
    files = {"own.csv": trading("A"), "scada.csv": f"SCED Time,QSE,Resource,HSL\n{TUESDAY} 09:00:17,B,U,5\n"}
    found = readiness.to_get(shadow_of(files), today=date(2026, 2, 4))
    assert not found.is_complete
    assert found.table()[["report", "qse"]].to_numpy().tolist() == [["Awards or meter readings", "B"]]


@pytest.mark.ercot_files
def test_a_real_batterys_telemetry_settles_nothing_until_it_has_a_point(shadow_of, shared):
    telemetry = (shared / "ercot-data/60d_ESR_Data_in_SCED/BATC_ESR1_SCED_2026-03-19.csv").read_text()
    alone = shadow_of({"sced.csv": telemetry})
    assert readiness.to_get(alone).verdict().startswith("Nothing can be settled yet. Loaded: Telemetry.")
    assert [step.key for step in readiness.steps(alone) if step.loaded] == ["readings"]
    placed = shadow_of({"sced.csv": telemetry, "register.csv": "Resource,QSE,Settlement Point\nBATCAVE_ESR1,Q,N\n"})
    assert [errand.source.report_id for errand in readiness.to_get(placed).errands] == ["NP6-905-CD"]
