import json
import os
import subprocess
import sys
import types

import pytest

from qse_shadow import __version__
from qse_shadow.api.data import Data
from qse_shadow.cli import main, output
from qse_shadow.workspace import Workspace
from tests.api.inputs import AWARDS, CONFLICTING, EVERY_SHAPE, LATER, STATEMENT, save

HEADER = "operating_day,hour_ending,interval,repeated_hour,sced_time,"
HEADER += (
    "qse,resource,point,sink,market,site,bus,determinant,value,side,ruc,start_type,constraint,ers_period,curve_point"
)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command in a folder of input files, and gives its status, output and messages."""
    save(tmp_path, awards=AWARDS, later=LATER, bad=CONFLICTING, statement=STATEMENT)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("QSE_SHADOW_DEBUG", raising=False)
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_import_then_determinants(run):
    status, out, err = run("import books.qse awards.csv later.csv")
    assert (status, out) == (0, "")
    assert "later.csv: Replaces 1 earlier value" in err
    assert run("determinants books.qse --qse qse1 --to 2025-02-05 --code pcrur") == (
        0,
        f"{HEADER}\n2025-02-05,1,,N,,QSE1,UNIT1,,,,,,PCRUR,11,own,,,,,\n"
        "2025-02-05,2,,N,,QSE1,UNIT1,,,,,,PCRUR,20,own,,,,,\n",
        "",
    )
    assert run("determinants books.qse")[1] == run("determinants awards.csv later.csv")[1]
    assert run("statements statement.csv")[1] == STATEMENT


def test_a_refused_file_gives_2_and_good_files_are_stored(run, tmp_path):
    status, _, err = run("import books.qse bad.csv")
    assert (status, list(tmp_path.glob("books*"))) == (2, [])
    assert "bad.csv, line 3: Lines 2 and 3" in err
    assert run("import books.qse bad.csv awards.csv")[0] == 2
    assert len(run("determinants books.qse")[1].splitlines()) == 5


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("import awards.csv later.csv", "its name must end in .qse"),
        ("import books.qse", "Missing argument"),
        ("import books.qse absent.csv", "absent.csv"),
        ("import books.qse awards.csv --mapping absent", "absent"),
        ("determinants absent.qse", "There is no workspace"),
        ("determinants bad.csv", "two different values"),
        ("determinants awards.csv --from 2/5/2025", "YYYY-MM-DD"),
        ("determinants awards.csv --from 2025-02-06 --to 2025-02-05", "comes after"),
        ("determinants awards.csv --output out.txt", "must end in .csv or .xlsx"),
        ("determinants awards.csv --output nowhere/out.csv", "does not exist"),
        ("determinants awards.csv --code XYZ", "XYZ is not a known determinant"),
        ("undo absent.qse 1", "There is no workspace"),
        ("setle awards.csv", "No such command"),
    ],
)
def test_a_wrong_call_gives_2_and_leaves_nothing(run, tmp_path, line, words):
    before = set(tmp_path.iterdir())
    status, out, err = run(line)
    assert (status, out, set(tmp_path.iterdir())) == (2, "", before)
    assert words in err
    assert "fault of its own" not in err


def test_an_unknown_qse_gets_a_note(run):
    assert "The QSEs loaded are: QSE1, QSE2." in run("determinants awards.csv --qse QSE3")[2]


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_output_goes_to_a_file_that_reads_the_same(run, tmp_path, name):
    save(tmp_path, shapes=EVERY_SHAPE)
    status, out, err = run(f"determinants shapes.csv --output {name}")
    assert (status, out, err.splitlines()[-1]) == (0, "", f"Saved 10 rows in {name}.")
    assert run(f"determinants {name}")[1] == EVERY_SHAPE


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_every_template_can_be_saved_and_imported(run, tmp_path, suffix):
    names = [line.split(",")[0] for line in run("template")[1].splitlines()[1:]]
    (tmp_path / "filled").mkdir()
    for name in names:
        Data.save_template(name, f"filled/{name}.{suffix}")
    assert run("import books.qse filled")[2].endswith(f"{len(names)} files stored.\n")
    assert "2026-02-03,10,,N,,QSE1,UNIT1,,,,,,PCRUR,25,own" in run("determinants books.qse")[1]
    assert run("template Awards")[1].splitlines()[1] == "2026-02-03,10,N,,QSE1,UNIT1,DAM,Reg-Up,25"


def test_a_mapping_is_guessed_edited_used_and_remembered(run, tmp_path):
    save(tmp_path, monday="Stamp,GEN.X1\n2025-02-03 10:00:05,88\n", tuesday="Stamp,GEN.X1\n2025-02-04 10:00:05,77\n")
    draft = json.loads(run("mapping monday.csv")[1])
    draft |= {"name": "Plant", "time": "Stamp", "marks": "instant", "values": [{"column": "GEN.X1", "code": "HSL"}]}
    (tmp_path / "plant.json").write_text(json.dumps(draft))
    assert "plant.json: GEN.X1: HSL needs a resource" in run("import books.qse monday.csv --mapping plant.json")[2]
    (tmp_path / "plant.json").write_text(json.dumps(draft | {"constants": {"resource": "UNIT1"}}), encoding="utf-16")
    assert run("import books.qse monday.csv --mapping plant.json")[0] == 0
    for options in ("", "--mapping plant"):
        assert run(f"determinants books.qse tuesday.csv {options}")[1].endswith(
            "10:00:05,,UNIT1,,,,,,HSL,77,own,,,,,\n"
        )
    with Workspace.open("books.qse") as workspace:
        data = Data(workspace)
        assert list(data.mappings()) == ["Plant"]
        data.forget_mapping("Plant")
        assert list(data.mappings()) == []


def test_upkeep(run, tmp_path):
    for line in ("import books.qse awards.csv", "import books.qse later.csv", "backup books.qse saved.qse"):
        assert run(line)[0] == 0
    latest = run("determinants books.qse")[1]
    assert run("undo books.qse 2") == (0, "", "Undone: import 2 (later.csv).\n")
    assert run("determinants books.qse")[1] == run("determinants awards.csv")[1] != latest
    assert run("determinants books.qse --as-of 2")[1] == latest
    assert ",later.csv,Determinant CSV,1,0,0,1,2025-02-05,2025-02-05,Y," in run("history books.qse")[1]
    assert run("audit books.qse")[1].endswith(",undo,import 2 (later.csv)\n")
    assert "books.before-restore.qse" in run("restore saved.qse books.qse")[2]
    assert run("export books.qse all")[0] == 0
    assert run("determinants all/determinants.csv")[1] == latest


def test_a_terminal_gets_a_readable_summary(run, monkeypatch):
    monkeypatch.setattr(output, "on_terminal", lambda: True)
    monkeypatch.setenv("COLUMNS", "120")
    rows = [line.split() for line in run("determinants awards.csv")[1].splitlines()]
    assert ["PCRUR", "own", "3", "2025-02-05", "2025-02-06", "7.5", "20"] in rows
    assert "-42.50" in run("statements statement.csv")[1].split()
    assert run("determinants statement.csv")[1] == "No rows.\n"


def test_a_fault_of_the_program_shows_no_traceback(run, monkeypatch):
    monkeypatch.setattr(Data, "determinant_parts", lambda *_: 1 / 0)
    status, _, err = run("determinants awards.csv")
    assert (status, "ZeroDivisionError" in err, "Traceback" in err) == (2, True, False)


def test_no_command_opens_the_window(run, monkeypatch):
    calls = []
    window = types.SimpleNamespace(run=lambda path: calls.append(path and path.name), run_demo=calls.append)
    monkeypatch.setitem(sys.modules, "qse_shadow.gui.app", window)
    assert [run(line)[0] for line in ("", "Books.QSE", "demo")] == [0, 0, 0]
    assert calls == [None, "Books.QSE", None]
    assert run("--version") == (0, f"QSE Shadow {__version__}\n", "")


def test_a_real_process_writes_utf8_without_qt_and_minds_no_closed_pipe(tmp_path):
    many = "".join(f"2024-11-03,24,,N,,Q,UNIT{number},,,,,,PCRUR,1,own,,,,,,,\n" for number in range(9000))
    (path,) = save(tmp_path, shapes=EVERY_SHAPE + many)
    command = [sys.executable, "-X", "importtime", "-m", "qse_shadow", "determinants", str(path)]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    with (tmp_path / "messages").open("wb") as messages:
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=messages, env=environment)
        start = process.stdout.read(500)
        process.stdout.close()
        assert process.wait() == 0
    assert start == EVERY_SHAPE.encode()[:500]
    lines = (tmp_path / "messages").read_text(encoding="cp1252").splitlines()
    assert [line for line in lines if "PySide6" in line or not line.startswith(("import time:", "Note:"))] == []


@pytest.mark.parametrize(("first", "again"), [("", "--qse QSE1"), ("--qse QSE1", ""), ("--qse QSE1", "--qse QSE2")])
def test_the_same_bytes_change_nothing_where_the_qse_makes_no_difference(run, first, again):
    run(f"import books.qse awards.csv statement.csv later.csv {first}")
    before = run("determinants books.qse")
    assert "2 files already stored" in run(f"import books.qse awards.csv statement.csv {again}")[2]
    assert run("determinants books.qse") == before


def test_a_file_imported_again_with_its_qse_leaves_no_nameless_copy(run, tmp_path):
    save(tmp_path, nameless=STATEMENT.replace("QSE1", ""))
    run("import books.qse nameless.csv")
    assert "Takes the place of import 1" in run("import books.qse nameless.csv --qse QSE1")[2]
    assert run("statements books.qse")[1] == STATEMENT
    assert "already stored" in run("import books.qse nameless.csv")[2]
    run("import books.qse nameless.csv --qse QSE2")
    assert run("statements books.qse --qse QSE2")[1] == STATEMENT.replace("QSE1", "QSE2")


@pytest.mark.parametrize(
    "line", ["settle awards.csv -o ./awards.csv", "determinants -o awards.csv later.csv awards.csv"]
)
def test_the_output_never_replaces_a_source(run, tmp_path, line):
    status, _, err = run(line)
    assert (status, (tmp_path / "awards.csv").read_text()) == (2, AWARDS)
    assert "is one of the sources" in err


def test_a_filter_that_leaves_out_nameless_statements_says_so(run, tmp_path):
    save(tmp_path, nameless=STATEMENT.replace("QSE1", ""))
    run("import books.qse awards.csv nameless.csv")
    assert "Statements that have no QSE are left out" in run("reconcile books.qse --qse QSE1")[2]


def test_a_load_share_in_percent_gets_a_note(run, tmp_path):
    save(tmp_path, shares="operating_day,hour_ending,qse,HLRS\n2025-02-05,1,Q,1\n2025-02-05,2,Q,5\n")
    assert "HLRS is above 1, as on line 3" in run("settle shares.csv")[2]


def test_a_statement_is_named_in_any_case(run):
    assert run("reconcile awards.csv statement.csv --statement dam")[0] < 2
    assert "final is not one of DAM, DAM_RESETTLEMENT," in run("reconcile statement.csv --statement final")[2]


def test_the_views_by_run_month_invoice_and_price(run, tmp_path):
    save(tmp_path, resettled=STATEMENT.replace("DAM,1,PCRUAMT,-42.50", "DAM_RESETTLEMENT,2,PCRUAMT,-40.00"))
    run("import books.qse awards.csv statement.csv resettled.csv")
    assert run("runs books.qse")[1].endswith(",-42.50,-40.00,2.50,1\n")
    _, accruals, notes = run("accruals books.qse --qse QSE1")
    assert ",-40.00,statement,-40.00," in accruals and "is not whole: its rows cover only 1 of " in notes
    assert run("invoices books.qse")[1].endswith("invoiced,expected,variance,status,note\n")
    assert "Nothing was checked. No real-time price is loaded" in run("check-prices books.qse")[2]
