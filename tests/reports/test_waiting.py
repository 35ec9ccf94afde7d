"""What waits for market totals is told once and alarms nobody; what is billed by invoice awaits no statement."""

import pytest

from qse_shadow.api import Scope, StatementKind, pivots
from qse_shadow.cli import main, output
from qse_shadow.reconcile.waiting import Wait, wait_for
from qse_shadow.reports.accruals import Accruals
from qse_shadow.reports.bridge import Step
from qse_shadow.reports.comparison import Comparison
from qse_shadow.reports.names import named_note
from qse_shadow.reports.pivot_facts import Mark
from qse_shadow.reports.pivot_layout import Layout
from qse_shadow.reports.sums import in_dollars
from qse_shadow.reports.waiting import Waiting
from tests.reports.load_only import DAYS, INPUTS, OWN, SECURITIZATION, WAITING, each_day, statements


@pytest.mark.parametrize(
    ("missing", "wait"),
    [
        ("RTAMLTOT RUCMWAMTTOT", Wait.TOTALS),
        ("HLRS", Wait.TOTALS),
        ("DAPCRUQTOT MCPCRU", Wait.TOTALS),
        ("DAMECAP DASUFLAG", Wait.STARTS),
        ("DAMECAP", Wait.NONE),
        ("MCPCRU", Wait.NONE),
        ("RTAML RTAMLTOT", Wait.NONE),
        ("", Wait.NONE),
    ],
)
def test_a_line_is_told_by_what_it_lacks(missing, wait):
    assert wait_for(missing) is wait


def test_a_total_that_waits_on_some_days_says_so(shadow_of):
    black_start = each_day(",,,BSSAMTTOT,-1000", "REP,,,HLRS,0.01", days=DAYS[:1])
    shadow = shadow_of({"own.csv": OWN, "totals.csv": black_start})
    pivot = pivots.pivot(shadow, Layout.of(["charge"]), Scope())
    rows = [
        (*pivot.members(row).values(), pivot.cents[row, 0] / 100, pivot.marks[row, 0] & (Mark.MISSING | Mark.WAITING))
        for row in pivot.outline(lambda _: True)
    ]
    charges = [("LABSSAMT", 240, Mark.WAITING), ("DAEPAMT", 96_000, 0), ("RTEIAMT", 5_760, 0)]
    assert rows == [(102_000, Mark.WAITING), *charges]
    review = shadow.review()
    assert not Comparison(review).awaited_missing_lines and shadow.bridge().steps["basis"][0] == ""
    accruals = in_dollars(Accruals(review, shadow.latest_statements()).by_charge()).set_index("charge")
    days = ["days_estimated", "days_incomplete", "days_waiting"]
    assert accruals.loc["LABSSAMT", ["amount", "basis", *days]].tolist() == [240, "part waiting", 1, 0, 1]
    assert accruals.loc["LARUCAMT", "basis"] == "waiting" and accruals["amount"].count() == 3
    as_released = shadow.accruals().set_index("charge").loc["LABSSAMT", ["amount", "basis", *days]]
    assert as_released.tolist() == [240, "incomplete", 2, 1, 1]


def test_an_invoiced_charge_counts_but_awaits_no_statement(shadow_of):
    stated = statements(days=DAYS[:1]) + statements("RTM_INITIAL,1,LASUCAMT,57", days=DAYS[1:]).partition("\n")[2]
    shadow = shadow_of({"own.csv": OWN, "uplift.csv": SECURITIZATION, "statements.csv": stated})
    for scope in (Scope(), Scope(statement=StatementKind.RTM_INITIAL)):
        assert "1 billed by invoice" in shadow.review(scope).verdict()
        changes = dict(shadow.bridge(scope).steps[["step", "change_cents"]].itertuples(False))
        assert (changes[Step.INVOICED], changes[Step.SHORT]) == (-5000, 700) and Step.AWAITED not in changes
    assert shadow.accruals().set_index("charge").loc["LASUCAMT", "amount"] == 50 + 57


def test_an_owners_shortfall_and_a_units_make_whole_wait_too(shadow_of):
    crr = "operating_day,qse,point,sink,DAOBL\n2026-02-03,OWNER,HB_WEST,LZ_WEST,5\n"
    unit = each_day("GEN,GT1,HB_WEST,DAES,50", "GEN,GT1,,DAMEO,30", "GEN,GT1,,DALSL,50", days=DAYS[:1])
    prices = INPUTS + "2026-02-03,,,,HB_WEST,DASPP,10\n2026-02-03,,,,LZ_WEST,DASPP,20\n"
    lines = shadow_of({"crr.csv": crr, "unit.csv": unit, "prices.csv": prices}).settle()
    waiting = Waiting.among(lines)
    assert waiting.by_charge()["charge"].tolist() == ["DACRRSAMT", "DAMWAMT"]
    assert "1 charge waits for ERCOT's market totals" in waiting.sentence and "DASUFLAG" in waiting.sentence
    assert (lines["charge"] == "DACRRSAMT").sum() == 1


def test_a_terminal_gets_one_entry_and_a_pipe_every_row(tmp_path, monkeypatch, capsys):
    (tmp_path / "own.csv").write_text(OWN)
    assert main(["settle", str(tmp_path)]) == 0
    assert capsys.readouterr().out.count("2026-02-03,,,N,REP,") == WAITING
    monkeypatch.setattr(output, "on_terminal", lambda: True)
    monkeypatch.setenv("COLUMNS", "160")
    for command in (["settle"], ["reconcile", "--all"]):
        assert main([*command, str(tmp_path)]) == 0
        out, err = capsys.readouterr()
        assert "RTEIAMT" in out and "LARUCAMT" not in out + err
        assert err.count(f"On 2 days, {WAITING} charges wait") == 1


def test_inputs_are_named_in_the_waiting_table_and_in_notes(shadow_of):
    table = Waiting.among(shadow_of({"own.csv": OWN}).settle()).by_charge().set_index("charge")
    assert "Adjusted metered load, whole market (RTAMLTOT)" in table.loc["LARUCAMT", "missing"]
    assert named_note("ERCOT's RTMG, in MW.") == "ERCOT's “Metered generation” (RTMG), in MW."
