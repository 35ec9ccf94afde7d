import pandas as pd
import pytest

from qse_shadow.api import Scope, StatementKind
from qse_shadow.reports.bridge import ADJUSTMENTS, Bridge, Step, lines_in
from tests.gui.settlement import books
from tests.reports import load_only

AWARD = books.INPUTS + "2025-03-04,14,QSE1,UNIT1,PCRUR,55,own\n"


def dollars(bridge):
    """By step, once it is seen that each total is the sum of what precedes it."""
    found, running = {}, None
    for step, change, total in bridge.steps[["step", "change_cents", "total_cents"]].fillna(0).itertuples(False):
        running = total if running is None else running + change
        assert step not in (Step.COMPARED, Step.STATED) or total == running
        found[step.name] = (change + total) / 100
    return found


def test_each_step_is_the_sum_of_its_lines_for_one_qse_and_for_all(shadow_of):
    # QSE2 has 3 MW of Reg-Up at $10, which ERCOT states a cent off, and 9 MW of Reg-Down without a price.
    awards = books.INPUTS + "2025-03-04,14,QSE2,UNIT3,PCRUR,3,own\n2025-03-04,14,QSE2,UNIT3,PCRDR,9,own\n"
    stated = books.statement((14, "PCRUAMT", -29.99), (14, "PCRDAMT", -18)).replace("QSE1", "QSE2")
    shadow = shadow_of(books.FILES | {"more.csv": awards, "second.csv": stated})
    first = {"AWAITED": 60, "SHORT": 300, "IN_FAVOR": -100, "NO_RULE": 75}
    second = {"ROUNDING": 0.01, "NO_INPUTS": -18}
    assert dollars(shadow.bridge(Scope("QSE1"))) == {"EXPECTED": -1810, "COMPARED": -1750, "STATED": -1475} | first
    assert dollars(shadow.bridge(Scope("qse2"))) == {"EXPECTED": -30, "COMPARED": -30, "STATED": -47.99} | second
    both = dollars(shadow.bridge())
    assert both == {"EXPECTED": -1840, "COMPARED": -1780, "STATED": -1522.99} | first | second
    assert shadow.settle()["amount"].sum() == -1840 and shadow.bridge().steps["basis"][0] == "incomplete"
    lines = shadow.reconcile(all_lines=True, detail=True).assign(less=lambda lines: -lines["expected"])
    columns = {"AWAITED": "less", "COMPARED": "expected", **dict.fromkeys(("NO_RULE", "NO_INPUTS", "STATED"), "stated")}
    for name in both.keys() - {"EXPECTED"}:
        assert lines.loc[lines_in(Step[name], lines), columns.get(name, "variance")].sum() == pytest.approx(both[name])


def test_a_chosen_statement_leaves_out_the_other_market_and_invoices_go_with_real_time(shadow_of):
    files = {"own.csv": load_only.OWN, "uplift.csv": load_only.SECURITIZATION}
    shadow = shadow_of(files | {"statements.csv": load_only.statements(days=load_only.DAYS[:1])})
    whole = {"EXPECTED": 2 * (48_000 + 2_880 + 50)}
    expected = {
        None: {"AWAITED": -50_880, "INVOICED": -100, "COMPARED": 50_880, "STATED": 50_880},
        "DAM": {"OTHER_MARKET": -5_860, "AWAITED": -48_000, "COMPARED": 48_000, "STATED": 48_000},
        "RTM_INITIAL": {
            "OTHER_MARKET": -96_000,
            "AWAITED": -2_880,
            "INVOICED": -100,
            "COMPARED": 2_880,
            "STATED": 2_880,
        },
        "RTM_FINAL": {"OTHER_MARKET": -96_000, "AWAITED": -5_760, "INVOICED": -100, "COMPARED": 0, "STATED": 0},
    }
    for kind, steps in expected.items():
        assert dollars(bridge := shadow.bridge(Scope(statement=kind and StatementKind(kind)))) == whole | steps
    assert bridge.steps["total_cents"].iloc[-1] is pd.NA  # no Final is loaded, which is not zero
    assert shadow.bridge(Scope("NOBODY")).steps["total_cents"].isna().all()


def test_a_statement_by_day_cannot_be_compared_with_some_of_its_hours(shadow_of):
    awards = AWARD + "2025-03-04,15,QSE1,UNIT1,PCRUR,55,own\n2025-03-04,14,,,MCPCRU,10,own\n"
    bridge = shadow_of({"awards.csv": awards, "statement.csv": books.statement(("", "PCRUAMT", -1100))}).bridge()
    assert dollars(bridge) == {
        "EXPECTED": -550,
        "PARTLY_KNOWN": 550,
        "COMPARED": 0,
        "NO_INPUTS": -1100,
        "STATED": -1100,
    }


def test_a_statement_is_compared_with_the_prices_of_its_own_run(shadow_of):
    runs = "2025-03-04,14,,,MCPCRU,10,ercot,DAM,1\n2025-03-04,14,,,MCPCRU,12,ercot,DAM_RESETTLEMENT,2\n"
    extracts = books.INPUTS.replace("side", "side,statement,version") + runs
    files = {"awards.csv": AWARD, "extracts.csv": extracts, "statement.csv": books.statement((14, "PCRUAMT", -550))}
    bridge = shadow_of(files).bridge()
    assert dollars(bridge) == {"EXPECTED": -660, "REWORKED": 110, "COMPARED": -550, "STATED": -550}
    assert bridge.adjustments[["qse", "charge", "change_cents"]].to_numpy().tolist() == [["QSE1", "PCRUAMT", 11_000]]


def test_a_charge_that_is_worked_out_only_because_it_is_stated(shadow_of):
    # Without an award of Non-Spin, its rule gives nothing, and all that ERCOT states is a variance.
    shadow = shadow_of({"awards.csv": books.OWN, "statement.csv": books.statement(*books.RIGHT, (3, "PCNSAMT", -7))})
    scope = Scope(last=books.DAY)
    assert dollars(shadow.bridge(scope)) == {"EXPECTED": -1750, "COMPARED": -1750, "IN_FAVOR": -7, "STATED": -1757}
    # Where the rule does give an amount, as here for the RRS, it has a step of its own.
    steps = dollars(Bridge(shadow.daily_expected(scope).query("charge != 'PCRRAMT'"), shadow.review(scope), None))
    assert (steps["EXPECTED"], steps["ONLY_STATED"], steps["COMPARED"]) == (-1650, -100, -1750)


def test_a_charge_that_is_stated_by_its_parts_or_in_a_total_needs_no_adjustment(shadow_of):
    rows = ("QSE1,SASM1,RTPCRU,10", "QSE1,RSASM,RTPCRU,4", ",SASM1,MCPCRU,50", ",RSASM,MCPCRU,25", ",RSASM,MCPCECR,4")
    rows += (",,MCPCECR,1", ",,AVGRTASIP,1", "QSE1,,ECRFQ,2", "QSE1,,RECRFQ,3")
    inputs = "operating_day,hour_ending,qse,market,determinant,value\n" + "".join(f"2025-03-04,14,{r}\n" for r in rows)
    stated = books.statement((14, "RTPCRUAMT_SASM", -500), (14, "ECRFQAMTQSETOT", 14), kind="RTM_INITIAL")
    steps = dollars(shadow_of({"own.csv": inputs, "statement.csv": stated}).bridge())
    assert (steps["COMPARED"], steps["SHORT"], steps["STATED"]) == (-586, 100, -486)
    assert not {step.name for step in ADJUSTMENTS} & set(steps)
