import pandas as pd
import pytest

from qse_shadow.export import save_workbook
from qse_shadow.records import Refusal
from qse_shadow.replay.examples import EXAMPLES
from qse_shadow.replay.procedures import PROCEDURES
from tests.replay.running import per_bid, run, run_example

HEADER = "operating_day,hour_ending,qse,bid,service,mw,price\n"
PLAN = EXAMPLES["auction"].files["plan"]


def saved(tmp_path, text, encoding="utf-8"):
    (tmp_path / "bids.csv").write_bytes(text.encode(encoding))
    return tmp_path / "bids.csv"


def problems(tmp_path, text):
    with pytest.raises(Refusal) as refusal:
        run("capacity", bids=saved(tmp_path, text), plan=PLAN)
    return [(problem.line, problem.column, problem.cause) for problem in refusal.value.problems]


@pytest.mark.parametrize("procedure", PROCEDURES.values(), ids=PROCEDURES)
def test_each_template_has_every_column_and_runs(procedure):
    files = EXAMPLES[procedure.name].files
    assert {t.name: t.headers for t in procedure.inputs} == {n: list(pd.read_csv(path)) for n, path in files.items()}
    assert not [note for note in run_example(procedure.name).notes if "column" in note]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_a_spreadsheet_saves_it_gives_the_same_awards(tmp_path, encoding):
    text = (
        "Bids for the afternoon\r\n\r\nPrice ($/MW);QSE Name;Bid ID;AS Type;Offered MW;Delivery Date;HE\r\n"
        "$ 5,20;QSE4;B;Reg Up;30;07/12/2005;15:00\r\n1,20; qse4 ;A;URS;3;07/12/2005;15:00\r\n"
        "2,10;QSE1;A;reg-up;5;07/12/2005;15:00\r\n4,10;QSE1;B;REGUP;20;07/12/2005;15:00\r\n;;;;;;\r\n"
    )
    found = run("capacity", bids=saved(tmp_path, text, encoding), plan=PLAN)
    pd.testing.assert_frame_equal(found.tables["awards"], run_example("auction").tables["awards"])


def test_one_workbook_may_hold_all_the_tables(tmp_path):
    book = tmp_path / "auction.xlsx"
    save_workbook({name.title(): pd.read_csv(path) for name, path in EXAMPLES["auction"].files.items()}, book)
    found = run("capacity", bids=book, plan=book)
    pd.testing.assert_frame_equal(found.tables["awards"], run_example("auction").tables["awards"])


def test_every_unreadable_cell_is_named(tmp_path):
    rows = "2005-07-12,15,Q,a,REGUP,five,1\n2005-07-12,15,Q,b,SPIN,5,1\n"
    rows += "2005-04-03,3,Q,c,RRS,5,1\n2005-07-12,15,Q,d,RRS,5,\n"
    found = problems(tmp_path, HEADER + rows)
    assert [entry[:2] for entry in found] == [(2, "mw"), (3, "service"), (4, "hour_ending"), (5, "price")]


def test_a_missing_column_is_named(tmp_path):
    assert problems(tmp_path, HEADER.replace(",price", "")) == [(1, "", "There is no column for price.")]


def test_an_empty_or_absent_file_is_refused(tmp_path):
    assert problems(tmp_path, "")[0][2] == "It is empty."
    with pytest.raises(Refusal, match="no such file"):
        run("capacity", bids=tmp_path / "absent.csv", plan=PLAN)


def test_no_bids_at_all_is_a_shortfall(tmp_path):
    found = run("capacity", bids=saved(tmp_path, HEADER), plan=PLAN)
    assert found.tables["awards"].empty and found.tables["markets"].shortfall_mw.tolist() == [10]


def test_exact_repeats_count_once_and_conflicts_are_refused(tmp_path):
    row = "2005-07-12,15,Q,a,REGUP,4,1\n"
    found = run("capacity", bids=saved(tmp_path, HEADER + row * 2), plan=PLAN)
    assert per_bid(found, "awarded_mw") == {"a": 4} and "counted once: line 3" in found.notes[0]
    ((line, _, cause),) = problems(tmp_path, HEADER + row + row.replace(",4,", ",5,"))
    assert line == 3 and cause.startswith("Line 2 has the same")


def test_a_row_with_no_hour_holds_for_each_hour_of_a_long_day():
    bids = "hour_ending,qse,bid,service,mw,price; ,Q,a,RRS,9,1"
    plan = "hour_ending,repeated_hour,service,mw; 2,N,RRS,3; 2,Y,RRS,4"
    awards = run("capacity", "2005-10-30", bids=bids, plan=plan).tables["awards"]
    assert awards[["repeated_hour", "awarded_mw"]].values.tolist() == [["N", 3], ["Y", 4]]
