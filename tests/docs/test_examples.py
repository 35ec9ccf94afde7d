"""Runs the manual's `console` and `python` blocks, each page in a folder with the first reconciliation's files."""

import json
import re
import shlex
import shutil
import textwrap
from types import SimpleNamespace

import pytest

from qse_shadow import api, rules
from qse_shadow.cli import main
from qse_shadow.cli.app import build
from tests.docs.pages import PAGES, RELEASED, ROOT, read, save_examples


def blocks(text, *languages):
    found = re.findall(r"^ *```(\w*)\n(.*?)^ *```", text, re.DOTALL | re.MULTILINE)
    return [(language, textwrap.dedent(body)) for language, body in found if not languages or language in languages]


RUNNABLE = [page for page in (*PAGES, *RELEASED) if blocks(page.read_text(encoding="utf-8"), "console", "python")]
RUNNABLE.remove(ROOT / "docs" / "adding-a-charge.md")  # its blocks are parts of the program, and have their own tests


@pytest.fixture
def folder(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    files = save_examples(tmp_path, page.parent)
    api.import_files("books.qse", list(files.values()))
    (tmp_path / "downloads").mkdir()
    shutil.copy(files["prices.csv"], "downloads")
    return tmp_path


def run_session(session, capsys):
    """Where a command is followed by output, that is what it prints, or with `...` how that starts."""
    for step in session.split("$ qse-shadow ")[1:]:
        command, _, shown = step.partition("\n")
        status, printed = main(shlex.split(command, comments=True)), capsys.readouterr()
        assert status == (1 if command.startswith("reconcile") else 0), f"{command}: {printed.err}"
        if shown.endswith("...\n"):
            assert printed.out.startswith(shown.removesuffix("...\n"))
        elif shown:
            assert printed.out == shown


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: f"{page.parent.name}/{page.name}")
def test_what_a_page_shows_works(page, folder, capsys):
    for language, body in blocks(page.read_text(encoding="utf-8"), "console", "python"):
        capsys.readouterr()
        if language == "python":
            exec(body, {})
        else:
            run_session(body, capsys)


def test_no_command_escapes_being_run():
    others = [body for page in PAGES for kind, body in blocks(page.read_text(encoding="utf-8")) if kind != "console"]
    assert not [body for body in others if re.search(r"^(\$ )?qse-shadow ", body, re.MULTILINE)]


def test_every_command_and_public_method_is_as_listed():
    text = read("commands.md")
    app = build()
    names = [
        each.callback.__name__.replace("_", "-") if each.name is None else each.name
        for each in app.registered_commands
        if not each.hidden
    ]
    assert [name for name in (*names, *(group.name for group in app.registered_groups)) if f"`{name}" not in text] == []
    text += "\n".join(page.read_text(encoding="utf-8") for page in RELEASED)
    with api.Shadow.of([]) as shadow:
        for owner, methods in re.findall(r"^\| `[Ss]hadow\.?(\w*)` \|(.*)", text, re.MULTILINE):
            assert all(hasattr(getattr(shadow, owner, shadow), name) for name in re.findall(r"`(\w+)`", methods))


def test_the_added_charge_settles(tmp_path, monkeypatch):
    exec(blocks(read("adding-a-charge.md"), "python")[0][1], topic := {"__name__": "standby"})
    monkeypatch.setattr(rules, "_TOPICS", (*rules._TOPICS, SimpleNamespace(**topic)))
    monkeypatch.setattr(rules, "_declared", rules.cache(rules._declared.__wrapped__))
    rows = "".join(f"2027-01-04,1,Q,{resource},2.5,1.01\n" for resource in "AB")
    (tmp_path / "standby.csv").write_text(f"operating_day,hour_ending,qse,resource,SBYQ,SBYPR\n{rows}")
    assert api.settle(tmp_path / "standby.csv")[["charge", "amount"]].to_numpy().tolist() == [["SBYAMT", -5.06]]


def test_the_mapping_reads_its_table(tmp_path, capsys):
    ((_, mapping),) = blocks(read("formats.md"), "json")
    (tmp_path / "plant.json").write_text(mapping)
    rows = "".join(f"2026-02-03 15:{minute:02}:00,12000\n" for minute in (5, 10, 15))
    (tmp_path / "plant.csv").write_text(f"{json.loads(mapping)['time']},Net kW\n{rows}")
    assert main(["determinants", str(tmp_path / "plant.csv"), "--mapping", str(tmp_path / "plant.json")]) == 0
    assert capsys.readouterr().out.splitlines()[1:] == ["2026-02-03,10,1,N,,,UNIT1,,,,,,RTMG,3,own,,,,,"]
