import sys

import pytest
from windowed import run_without_console

from qse_shadow.cli import main


def without_console(monkeypatch, *arguments):
    """The exit status, and the message boxes shown."""
    shown = []
    with monkeypatch.context() as patch:
        patch.setattr(sys, "argv", ["QSE Shadow.exe", *arguments])
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        status = run_without_console(main, shown.append)
        sys.stdout.close()
    return status, shown


@pytest.mark.parametrize("arguments", [["--help"], ["calendar", "2026-02-03"]])
def test_output_with_no_console_is_no_failure(monkeypatch, arguments):
    assert without_console(monkeypatch, *arguments) == (0, [])


def test_a_refusal_with_no_console_is_shown_in_a_box(monkeypatch, tmp_path):
    status, (text,) = without_console(monkeypatch, "settle", str(tmp_path / "absent.csv"))
    assert status == 2
    assert "absent.csv" in text


def test_no_box_keeps_a_script_waiting(monkeypatch):
    assert without_console(monkeypatch, "demo", "--screenshot") == (2, [])
