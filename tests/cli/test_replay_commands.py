import io

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from qse_shadow.cli import main
from qse_shadow.replay.examples import EXAMPLES
from qse_shadow.replay.procedures import PROCEDURES

BIDS, PLAN = EXAMPLES["auction"].files.values()


@pytest.fixture
def run(capsys):
    def command(*words):
        status = main(list(map(str, words)))
        return status, *capsys.readouterr()

    return command


def table(text):
    return pd.read_csv(io.StringIO(text))


@pytest.mark.parametrize("flags", [[], ["--simultaneous"]])
def test_capacity_prints_the_promised_columns(run, flags):
    status, out, err = run("replay", "capacity", BIDS, PLAN, *flags)
    assert (status, err) == (0, "")
    header, first = out.splitlines()[:2]
    assert header.startswith("operating_day,hour_ending,service,qse,bid,awarded_mw,mcpc,outcome,reason,")
    assert first.startswith("2005-07-12,15,REGUP,QSE1,A,5,4.1,accepted,")


def test_a_rejected_bid_and_a_shortfall_are_results(run):
    status, out, err = run("replay", "capacity", *EXAMPLES["capacity"].files.values())
    assert status == 0 and "rejected" in set(table(out).outcome)
    assert "bids.csv, line 17: Rejected. $1,200.00 is over the price cap" in err and "shortfall of 40 MW" in err


@pytest.mark.parametrize("procedure", PROCEDURES.values(), ids=PROCEDURES)
def test_each_procedure_runs_on_its_templates_with_each_option(run, tmp_path, procedure):
    assert run("replay", "template", procedure.name, tmp_path)[0] == 0
    words = []
    for each in procedure.inputs:
        words += [*[f"--{each.name}"] * each.optional, tmp_path / f"{procedure.name}-{each.name}.csv"]
    status, out, _ = run("replay", procedure.name, *words)
    assert status == 0 and table(out).reason.notna().all()
    assert out == run("replay", "example", procedure.name)[1]
    listed = run("replay", procedure.name, "--help")[1]
    assert all(f"--{option.name.replace('_', '-')}" in listed for option in procedure.options)


def test_a_stored_replay_settles_and_compares(run, tmp_path):
    books = tmp_path / "books.qse"
    assert "marked as replayed" in run("replay", "capacity", BIDS, PLAN, "--store", books, "--qse", "QSE4")[2]
    assert table(run("settle", books)[1])[["qse", "charge", "amount"]].values.tolist() == [["QSE4", "PCRUAMT", -12.3]]
    compared = run("replay", "capacity", BIDS, PLAN, "--compare", EXAMPLES["auction"].published_values)[1]
    assert table(compared).status.tolist() == ["match"] * 3


def test_a_workbook_gets_every_table(run, tmp_path):
    assert run("replay", "capacity", BIDS, PLAN, "--output", tmp_path / "out.xlsx")[0] == 0
    assert CalamineWorkbook.from_path(tmp_path / "out.xlsx").sheet_names == [
        "awards",
        "markets",
        "rejected",
        "determinants",
    ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([PLAN, BIDS], "plan.csv, line 1: There is no column for qse and price."),
        ([BIDS, "absent.csv"], "absent.csv: There is no such file."),
        ([BIDS, PLAN, "--table", "cats"], "no table named cats"),
        ([BIDS, PLAN, "--price-cap", "high"], "'high' is not a number"),
    ],
)
def test_a_wrong_call_is_refused_with_its_cause(run, words, message):
    status, out, err = run("replay", "capacity", *words)
    assert (status, out) == (2, "") and message in err


def test_output_never_replaces_an_input(run, tmp_path):
    (bids := tmp_path / "bids.csv").write_bytes(BIDS.read_bytes())
    assert run("replay", "capacity", bids, PLAN, "--output", bids)[0] == 2
    assert bids.read_bytes() == BIDS.read_bytes()


def test_one_command_s_output_is_the_next_one_s_input(run, tmp_path):
    plan, awards, values = (tmp_path / f"{name}.csv" for name in ("plan", "awards", "values"))
    run("replay", "example", "four-qses", "--table", "plan", "--output", plan)
    run("replay", "capacity", BIDS, plan, "--table", "determinants", "--output", values)
    assert table(run("settle", values)[1]).amount.tolist() == [-28.7, -12.3]
    run("replay", "example", "capacity", "--output", awards)
    status, out, err = run("replay", "deployment", awards, EXAMPLES["deployment"].files["calls"])
    assert status == 0 and "Unknown column" not in err
    # 220 MW of RRS were bought, so generation gives 60 MW without an emergency: 70 to 60, as awarded.
    assert table(out).query("service == 'RRS' and interval == 2").deployed_mw.round(2).tolist() == [32.31, 27.69, 0]
