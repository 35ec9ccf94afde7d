"""The determinant and statement CSV."""

import pandas as pd
import pytest

from qse_shadow.export import save_table
from qse_shadow.market.resources import ResourceKind, ResourceStatus
from tests.readers.reading import read, saved, table

LONG = "operating_day,hour_ending,qse,resource,determinant,value"
STATEMENT = "operating_day,hour_ending,interval,repeated_hour,qse,statement,version,charge,amount"


def test_long_form_in_any_order_with_every_grain(tmp_path):
    text = table(
        "value,determinant,qse,sced_time,interval,hour_ending,operating_day",
        "0.5,laff,,,,,2026-02-03",
        "7,DARUO,Q,,,10,2026-02-03",
        "8,RTGMQ,Q,,2,10,2026-02-03",
        "9,RTMCPCRUS,,2026-02-03 09:04:00,,,",
    )
    assert read(saved(tmp_path, text)).found() == [
        ("DARUO", "2026-02-03 hour 10", "Q", 7),
        ("LAFF", "2026-02-03", "", 0.5),
        ("RTMCPCRUS", "2026-02-03 09:04:00", "", 9),
        ("RTMGQ", "2026-02-03 hour 10 interval 2", "Q", 8),
    ]


def test_an_unknown_code_gets_a_suggestion(tmp_path):
    problem = read(saved(tmp_path, table(LONG, "2026-02-03,1,Q,U,RTRUAWDSS,1"))).problem
    assert (problem.line, problem.cure) == (2, "Did you mean RTRUAWDS?")


def test_wide_form_gives_each_code_its_own_keys_and_nothing_for_an_empty_cell(tmp_path):
    text = table("sced_time,qse,resource,RTRUAWDS,RTRDAWDS,RTMCPCRUS,RTXXAWDS", "2026-02-03 09:04:00,Q,U,5,,12,1")
    reading = read(saved(tmp_path, text))
    assert [(row.code, row.keys) for row in reading.found()] == [("RTMCPCRUS", ""), ("RTRUAWDS", "Q U")]
    assert reading.noted("RTXXAWDS")


def test_status_and_kind_by_name_or_number(tmp_path):
    rows = ("2026-02-03,1,Q,U,RESSTATUS,offns", "2026-02-03,2,Q,U,RESSTATUS,3", "2026-02-03,,,U,RESKIND,Fast start")
    values = [row.value for row in read(saved(tmp_path, table(LONG, *rows))).found()]
    assert values == [ResourceKind.FAST_START, ResourceStatus.OFFNS, ResourceStatus.ONRUC]
    assert "status" in read(saved(tmp_path, table(LONG, "2026-02-03,1,Q,U,RESSTATUS,99"))).problem.cause


def test_sides_and_runs(tmp_path):
    rows = ("1,,,,a.csv,2", "2,ERCOT,,,a.csv,3", "3,ercot,RTM_FINAL,2,a.csv,4")
    reading = read(
        saved(
            tmp_path,
            table(f"{LONG},side,statement,version,file,line", *(f"2026-02-03,1,Q,,DARUO,{row}" for row in rows)),
        )
    )
    assert [(each.value[0], each.side, each.run) for each in reading.values] == [
        (1, "own", None),
        (2, "ercot", None),
        (3, "ercot", ("RTM_FINAL", 2)),
    ]
    assert reading.notes == []


def test_trades_add_up_over_counterparties_and_equal_rows_are_called_ambiguous(tmp_path):
    row = "2026-02-03,1,Q,,RUTP,10"
    assert read(saved(tmp_path, table(f"{LONG},counterparty", f"{row},A", f"{row},B"))).found()[0].value == 20
    reading = read(saved(tmp_path, table(LONG, row, row)))
    assert reading.found()[0].value == 10
    assert reading.noted("ambiguous")


def test_statement_lines_in_cents(tmp_path):
    rows = ('2026-02-03,10,,N,Q,DAM,,pcruamt,"($1,318.75)"', "2025-11-02,2,4,Y,Q,RTM True-Up,3,RTEIAMT,1.005")
    reading = read(saved(tmp_path, table(STATEMENT, *rows)))
    assert reading.stated == [
        ("2026-02-03 hour 10", "Q", "DAM", 1, "PCRUAMT", -131875),
        ("2025-11-02 hour 2 (repeated) interval 4", "Q", "RTM_TRUEUP", 3, "RTEIAMT", 101),
    ]
    assert reading.noted("fractions of a cent")


@pytest.mark.parametrize(
    ("ending", "column"),
    [("RTM_FINAL,,X,1", "version"), ("DAM,0,X,1", "version"), ("RTM,1,X,1", "statement"), ("DAM,1,X,", "amount")],
)
def test_faulty_statement_lines(tmp_path, ending, column):
    assert read(saved(tmp_path, table(STATEMENT, f"2026-02-03,10,,N,Q,{ending}"))).problem.column == column


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_what_is_exported_imports_unchanged(tmp_path, name):
    names, values = ["=SUM(A1)", "-U", "@U", "U,1"], [-1.234, 0.1, 1e-7, 123456.789012]
    columns = {"sced_time": pd.Timestamp("2026-02-03 09:04:17"), "qse": "Q", "resource": names, "determinant": "BP"}
    save_table(pd.DataFrame({**columns, "value": values}), tmp_path / name)
    expected = [("BP", "2026-02-03 09:04:17", f"Q {each}", value) for each, value in zip(names, values, strict=True)]
    assert read(tmp_path / name).found() == sorted(expected)


def test_energy_and_money_with_no_hour_hold_for_the_whole_day(tmp_path):
    rows = ("2026-03-08,RTAMLTOT,5", "2026-11-01,RTAMLTOT,7", "2026-11-01,FFSSAMTTOT,-3")
    reading = read(saved(tmp_path, table("operating_day,determinant,value", *rows)))
    assert (reading.count("RTAMLTOT"), reading.count("FFSSAMTTOT")) == (92 + 100, 25)
    assert reading.value("RTAMLTOT", "2026-03-08 hour 24 interval 4") == 5
    assert reading.noted("not as a day's total")


def test_markets_are_respelled_and_an_unknown_one_is_named(tmp_path):
    rows = (f"2025-03-04,10,{market},{price}" for price, market in enumerate(("Day-Ahead", "sasm 1", "SAMS2")))
    reading = read(saved(tmp_path, table("operating_day,hour_ending,market,MCPCRU", *rows)))
    assert [(row.keys, row.value) for row in reading.found()] == [("", 0), ("SAMS2", 2), ("SASM1", 1)]
    assert reading.noted("'SAMS2' is not a usual name")
