"""Which value holds is the same in settling, the tables, history, evidence and export."""

from datetime import date

import pytest

from qse_shadow.api import Scope, ShadowError
from qse_shadow.market.runs import Run, StatementKind
from qse_shadow.records import Side
from tests.settlement.desk import DAY, ercot, period, plain, row, run_at, time_of

UNIT, OTHER = {"qse": "QA", "resource": "A1"}, {"qse": "QB", "resource": "B1"}
DAM, RESETTLED = ercot("DAM", 1), ercot("DAM_RESETTLEMENT", 2)


def sced(desk, late=0, mw=10, **side):
    """An hour of awards at $8, so that each MW earns $2 an interval."""
    runs = [run_at(second + late) for second in range(-300, 3601, 300)]
    prices = [row(code, price, run, **side) for run in runs for code, price in (("RTMCPCRUS", 8), ("RTRDPARUS", 0))]
    return desk.load(*prices, *(row("RTRUAWDS", mw, run, **UNIT, **side) for run in runs))


def override(desk, code, when, value, keys=UNIT, **side):
    return desk.data.override(code, time_of(when), keys, value, "What if", **side)


@pytest.mark.parametrize("late", [0, 17])
def test_an_override_for_an_interval_holds_over_its_sced_runs_and_nowhere_else(desk, late):
    sced(desk, late)
    report = override(desk, "RTRUAWDS", period(10, 2), 50)
    assert desk.amounts("RTRUIMBAMT") == [-20, -100, -20, -20]
    assert desk.settles_as_its_export()
    history = desk.data.value_history("RTRUAWDS", time_of(period(10, 2)), UNIT)
    assert plain(history[["value", "status"]]) == [[10, "replaced"]] * 3 + [[50, "in force"]]
    (explained,) = desk.shadow.explain("RTRUIMBAMT", time_of(period(10, 2)))
    sources = {step.source for _, step in explained.steps[0].walk() if step.label == "RTRUAWDS"}
    assert sources == {"Override: What if"}
    desk.data.undo(report.import_id)
    assert desk.amounts("RTRUIMBAMT") == [-20] * 4


def test_the_table_leaves_out_the_runs_that_an_interval_replaces(desk):
    sced(desk)
    override(desk, "RTRUAWDS", period(10, 2), 50)
    values = desk.data.determinants(codes=["RTRUAWDS"])["value"]
    assert sorted(values) == [10] * 11 + [50]


def test_a_price_for_an_interval_keeps_the_runs_that_awards_go_by(desk):
    sced(desk, 17)
    override(desk, "RTMCPCRUS", period(10, 3), 12, {})
    assert desk.amounts("RTRUIMBAMT") == [-20, -20, -30, -20]
    assert desk.settles_as_its_export()


def test_the_later_import_holds_whether_it_is_by_hour_or_by_run(desk):
    sced(desk, 17)
    desk.load(row("RTRUAWDS", 30, period(10), **UNIT))
    assert desk.amounts("RTRUIMBAMT") == [-60] * 4
    # The run of 09:20:17 holds for 300 of its interval's 900 seconds.
    override(desk, "RTRUAWDS", run_at(1217), 60)
    assert desk.amounts("RTRUIMBAMT") == [-60, -80, -60, -60]
    assert desk.settles_as_its_export()
    sced(desk, 17, mw=15)
    assert desk.amounts("RTRUIMBAMT") == [-30, -60, -30, -30]
    assert desk.settles_as_its_export()


def test_an_override_is_the_cause_and_the_evidence_of_its_variance(desk):
    sced(desk, 17)
    sced(desk, 17, side="ercot")
    override(desk, "RTRUAWDS", period(10, 2), 50)
    for interval in range(1, 5):
        desk.state("QA", "RTM_INITIAL", 1, "RTRUIMBAMT", -20, interval=interval)
    lines = desk.shadow.reconcile().query("hour_ending == 10")
    assert plain(lines[["interval", "variance", "cause"]]) == [[2, 80, "RTRUAWDS"]]
    finding = next(each for each in desk.shadow.findings.all() if each.cause == "RTRUAWDS")
    awards = evidence(desk, finding).query("code == 'RTRUAWDS' and side == 'own'")
    assert 50 in set(awards["value"])


def evidence(desk, finding):
    (dispute,) = desk.shadow.disputes.make(finding, on=date(2026, 2, 10))
    return desk.shadow.disputes.evidence(dispute).inputs


def two_runs(desk, first, second):
    for side, mw in (first, second):
        desk.load(row("PCRUR", mw, period(10), **UNIT, **side), row("MCPCRU", mw / 10, period(10), **side))


@pytest.mark.parametrize("order", [1, -1])
def test_the_later_run_holds_whatever_the_order_of_import(desk, order):
    desk.load(row("PCRUR", 50, period(10), **UNIT), row("MCPCRU", 3, period(10)))
    two_runs(desk, *[(DAM, 40), (RESETTLED, 30)][::order])
    assert desk.amounts("PCRUAMT", inputs="ercot") == [-90]
    desk.state("QA", "DAM_RESETTLEMENT", 2, "PCRUAMT", -90)
    theirs = evidence(desk, desk.shadow.findings.all()[0]).query("side == 'ercot'")
    assert sorted(plain(theirs[["code", "value"]])) == [["MCPCRU", 3], ["PCRUR", 30]]


def test_an_override_of_ercots_side_holds_in_its_run_or_else_in_every_run(desk):
    two_runs(desk, (DAM, 40), (RESETTLED, 30))
    override(desk, "MCPCRU", period(10), 7, {}, side=Side.ERCOT, run=Run(StatementKind.DAM, 1))
    assert desk.amounts("PCRUAMT", inputs="ercot") == [-90]
    assert desk.settles_as_its_export()
    override(desk, "PCRUR", period(10), 20, side=Side.ERCOT)
    assert desk.amounts("PCRUAMT", inputs="ercot") == [-60]
    assert desk.settles_as_its_export()


def two_qses(desk):
    """ERCOT has 40 of each QSE's 50 MW at $4. It resettles QA alone, with 45 MW at $5."""
    desk.load(*(row("PCRUR", 50, period(10), **unit) for unit in (UNIT, OTHER)), row("MCPCRU", 4, period(10)))
    first = [row("PCRUR", 40, period(10), **unit, **DAM) for unit in (UNIT, OTHER)]
    desk.load(*first, row("PCRUR", 9, period(11), **UNIT, **DAM), row("MCPCRU", 4, period(10), **DAM))
    desk.load(row("PCRUR", 45, period(10), **UNIT, **RESETTLED), row("MCPCRU", 5, period(10), **RESETTLED))
    for qse in ("QA", "QB"):
        desk.state(qse, "DAM", 1, "PCRUAMT", -160)
    desk.state("QA", "DAM_RESETTLEMENT", 2, "PCRUAMT", -225)


def test_one_qses_resettlement_leaves_anothers_inputs_and_cause(desk):
    two_qses(desk)
    lines = desk.shadow.reconcile().query("charge == 'PCRUAMT'")
    assert plain(lines[["qse", "variance", "cause", "hint"]]) == [["QA", -25, "MCPCRU", ""], ["QB", 40, "PCRUR", ""]]
    (explained,) = desk.shadow.explain("PCRUAMT", time_of(period(10)), Scope("QB"))
    assert plain(explained.parts[["cause", "amount"]]) == [["PCRUR", 40]]
    assert desk.amounts("PCRUAMT", inputs="ercot") == [-225, -200]
    assert desk.amounts("PCRUAMT", inputs="ercot", hour=11) == []  # QA's later run has no such award


def test_another_qses_extract_does_not_prove_a_fault_in_the_formula(desk):
    two_qses(desk)
    desk.state("QB", "DAM_RESETTLEMENT", 2, "PCRUAMT", -100)
    changes = desk.shadow.runs(by="input")
    assert set(changes.query("qse == 'QB'")["input"]) == {""}
    assert set(changes.query("qse == 'QA'")["input"]) == {"MCPCRU", "PCRUR"}


def test_an_advisory_obligation_is_still_one_after_export(desk):
    desk.load(row("DARUPR", 5, period(10)))
    desk.text(f"Operating Day,Hour Ending,QSE,Service,Obligation MW,Advisory\n{DAY},10,QA,Reg-Up,3,Y\n")
    assert "advisory" in desk.shadow.settle().query("charge == 'DARUAMT'")["note"].item()
    assert desk.settles_as_its_export()


def test_a_kind_that_the_register_overrules_is_not_shown_and_cannot_be_overridden(desk):
    desk.load(row("RESKIND", "Wind", period(), resource="A1"), row("RESKIND", "Solar", period(), resource="B1"))
    desk.text("Resource,QSE,Type\nA1,QA,Storage\n")
    assert desk.data.determinants()["resource"].tolist() == ["B1"]
    with pytest.raises(ShadowError, match="register gives the type of A1"):
        override(desk, "RESKIND", period(), 1, {"resource": "A1"})


METER = {"resource": "A1", "qse": "QA"}


def metered(desk):
    """10 MWh at the register's point, where the price is $30. The other point has $50."""
    desk.text("Resource,QSE,Type,Settlement Point\nA1,QA,Generator,OLD\n")
    prices = [row("RTSPP", price, period(), point=point) for point, price in (("OLD", 30), ("NEW", 50))]
    desk.load(row("RTMG", 10, period(10, 1), **METER), *prices)


def test_an_override_stays_on_its_value_when_the_register_is_corrected(desk):
    metered(desk)
    override(desk, "RTMG", period(10, 1), 4, METER | {"point": "OLD"})
    assert desk.amounts("RTEIAMT")[0] == -120
    desk.text("Resource,Settlement Point\nA1,NEW\n")
    assert desk.amounts("RTEIAMT")[0] == -200
    assert desk.settles_as_its_export()


def test_a_meter_at_two_points_is_questioned_on_the_line(desk):
    metered(desk)

    def note():
        return desk.shadow.settle().query("charge == 'RTEIAMT' and hour_ending == 10")["note"].iloc[0]

    assert "two points" not in note()
    desk.load(row("RTMG", 10, period(10, 1), **METER, point="NEW"))
    assert "two points" in note()


def test_an_award_restated_in_the_other_direction_is_questioned_on_both_lines(desk):
    header = "Operating Day,Hour Ending,QSE,Resource,Settlement Point,Energy Award MW"
    desk.load(row("DASPP", 30, period(), point="RN"))
    desk.text(f"{header}\n{DAY},10,QA,A1,RN,5\n{DAY},11,QA,A1,RN,5\n{DAY},11,QA,A2,RN,-5\n")
    desk.text(f"{header}\n{DAY},10,QA,A1,RN,-5\n")
    lines = desk.shadow.settle().query("charge in ('DAESAMT', 'DAEPAMT')")
    assert lines.loc[lines["note"].str.contains("restate"), "hour_ending"].tolist() == [10, 10]


def test_an_override_beneath_a_loaded_intermediate_says_that_it_changes_nothing(desk):
    sced(desk)
    desk.load(row("RTRUAWD", 10, period(10, 2), **UNIT), row("RTRUAWD", 10, period(10, 3), **OTHER))
    assert [note.text for note in override(desk, "RTRUAWDS", period(10, 2), 50).notes if note.warns] == [
        "RTRUAWD is loaded for that time, and so is not worked out from RTRUAWDS. Override it too."
    ]
    assert not any(note.warns for note in override(desk, "RTRUAWDS", period(10, 3), 50).notes)


def test_an_exported_correction_still_wins_over_the_original_report(desk):
    desk.load(row("PCRUR", 10, period(10), **UNIT), row("MCPCRU", 90, period(10)))
    header = "DeliveryDate,DeliveryHour,ASType,MCPCOriginal,MCPCCorrected,PriceCorrectionTime,DSTFlag"
    desk.text(f"{header}\n02/03/2026,10,REGUP,90,4,02/05/2026 16:00:00,N\n")
    with desk.exported() as copy:
        copy.data.import_files(desk.folder / "file-1.csv")
        assert copy.settle().query("charge == 'PCRUAMT'")["amount"].tolist() == [-40]
