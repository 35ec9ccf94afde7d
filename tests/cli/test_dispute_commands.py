import csv
import io
import shlex

import pytest

from qse_shadow.api import Shadow
from qse_shadow.cli import main
from tests.disputes.market import Market


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    with Shadow.open(tmp_path / "books.qse", create=True) as shadow:
        Market(shadow, tmp_path).short_award()
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


def rows(result):
    assert result[0] == 0
    return list(csv.DictReader(io.StringIO(result[1])))


def test_calendar_prints_iso_dates_and_follows_a_workspaces_holidays(run):
    def dam_deadline(line):
        return next(row["date"] for row in rows(run(line)) if row["event"] == "dam_dispute_by")

    assert "2026-03-16" in [row["date"] for row in rows(run("holidays books.qse 2026 --add 2026-03-16"))]
    assert dam_deadline("calendar 2026-03-08") == "2026-03-24"
    assert dam_deadline("calendar 2026-03-08 books.qse") == "2026-03-25"


def test_from_a_finding_to_a_packet(run, tmp_path):
    (finding,) = rows(run("findings books.qse"))
    assert rows(run(f"dispute make books.qse {finding['id']}"))[0]["amount"] == "1912.50"
    assert (
        run("dispute update books.qse D-1 --contact 'Our desk' --contact-information 555 --tracking-number T7")[0] == 0
    )
    assert "Contact person:\nOur desk" in run("dispute show books.qse T7")[1]
    assert rows(run("dispute list books.qse"))[0]["status"] == "Not Started"
    saved = run("packet books.qse D-1")[1].split()
    assert [(tmp_path / name).read_bytes()[:2] for name in saved] == [b"%P", b"PK", b"\xef\xbb"]
    assert run("dispute undo books.qse D-1")[0] == 0
    assert rows(run("dispute list books.qse"))[0]["status"] == "Draft"


def test_exceptions_and_requests_for_data_are_recorded(run):
    run(f"dispute make books.qse {rows(run('findings books.qse'))[0]['id']} --on 2025-02-12")
    update = "dispute update books.qse D-1"
    assert "File by 2025-06-05." in run(f"{update} --disclosed 2025-04-06")[2]
    run(f"{update} --contact Desk --contact-information 555 --tracking-number T7 --on 2025-04-07")
    assert "Send the requested data by 2025-04-15." in run(f"{update} --data-requested 2025-04-08")[2]
    run(f"{update} --data-sent 2025-04-09 --resolution 'Granted with Exceptions' --awarded 5 --on 2025-04-21")
    run(f"{update} --exceptions rejected --on 2025-04-22")
    assert rows(run("dispute list books.qse"))[0]["exceptions"] == "rejected"
    run(f"{update} --resolution Denied --status Closed --on 2025-05-01")
    (finding,) = rows(run("findings books.qse"))
    assert (finding["decision"], finding["earlier_decision"], finding["earlier_amount"]) == (
        "Open",
        "Disputed",
        "1912.50",
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("dispute make books.qse F-0", "no finding F-0"),
        ("packet books.qse D-9", "no dispute D-9"),
        ("calendar 2026-02-30", "2026-02-30"),
        ("holidays books.qse 2026 --add 2026-03-14", "Saturday"),
    ],
)
def test_a_wrong_call_gives_2(run, line, message):
    status, out, err = run(line)
    assert (status, out) == (2, "") and message in err
